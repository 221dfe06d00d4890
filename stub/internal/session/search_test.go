package session

import "testing"

func TestMarksAndCompletions(t *testing.T) {
	s, _ := opened(sample())
	for _, c := range []struct {
		request []byte
		want    string
	}{
		{request(opFind, "TWO", "two é two"), success(0, 3, 7, 10)},
		{request(opComplete, "fi", 8), success("fins", "fish")},
	} {
		if got := string(s.Serve(c.request)); got != c.want {
			t.Errorf("%q gives %q, want %q", c.request, got, c.want)
		}
	}
}

func TestSearchGivesARowWithItsPages(t *testing.T) {
	s, _ := opened(sample())
	s.Serve(request(opSearch, "two fish"))
	for complete := false; !complete; {
		complete = s.Serve(request(opStep))[1] == 1
	}
	for _, c := range []struct {
		request []byte
		want    string
	}{
		{request(opTally), success(1, 2, 4, "", "")},
		{request(opResult, 0, 1), success(0, 2, 4, 1, "one fish", "", "", "one ", "fish", "")},
		{request(opResult, 0, 2), refused},
		{request(opResult, 1, 0), refused},
	} {
		if got := string(s.Serve(c.request)); got != c.want {
			t.Errorf("%q gives %q, want %q", c.request, got, c.want)
		}
	}
}
