package session

import (
	"bytes"
	"testing"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
)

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

func TestCloneKeepsJustWhatItsSearchNeeds(t *testing.T) {
	var w containerenc.Writer
	w.Add(container.Entry{Name: "a", Traits: 1 | container.WebPage}, []byte("<p>Kinder, Dvo&rcaron;ak"))
	w.Add(container.Entry{Name: "b", Traits: 2 | container.WebPage}, []byte("<p>&zhcy;"))
	w.Add(container.Entry{Name: "c", Traits: container.Unsearched}, []byte("Kindes"))
	s, _ := opened(w.Finish(&container.Header{Languages: []string{"\x013 ,er,es", "\x023 ,aux"}, Entities: "rcaron;řzhcy;ж"}))
	s.Serve(request(opChoose, 0))
	s.Serve(request(opChoose, 2))
	for range s.entries {
		s.Serve(request(opCopy))
	}
	reply := wire.Cursor{Rest: s.Serve(request(opFinish))[1:]}
	whole := reply.Bytes()
	if bytes.Contains(whole, []byte("aux")) || bytes.Contains(whole, []byte("zhcy")) {
		t.Errorf("the clone tells of what was left out: %q", whole)
	}
	clone, _ := opened(whole)
	clone.Serve(request(opSearch, "Kindes Dvorak"))
	for complete := false; !complete; {
		complete = clone.Serve(request(opStep))[1] == 1
	}
	if got, want := string(clone.Serve(request(opTally))), success(1, 1, 2, "", ""); got != want {
		t.Errorf("its search gives %q, want %q", got, want)
	}
}
