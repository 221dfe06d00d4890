package session

import (
	"strings"
	"testing"

	"github.com/sheaf/sheaf/internal/decode/wire"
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

func TestSearchGivesARowForEachPage(t *testing.T) {
	s, _ := opened(sample())
	s.Serve(request(opSearch, "fish"))
	var rows []string
	for done := false; !done; {
		c := wire.Cursor{Rest: s.Serve(request(opStep))[1:]}
		finished, total, _ := c.Uint(), c.Uint(), c.Bytes()
		for done = finished == total; len(c.Rest) > 0; {
			_, page, _, _ := c.Uint(), c.Uint(), c.Uint(), c.Uint()
			rows = append(rows, wire.Decimal(page)+":"+string(c.Bytes())+"<"+string(c.Bytes())+">"+string(c.Bytes()))
		}
	}
	if got := strings.Join(rows, "|"); got != "1:one <fish>|2:two <fish>, two fins" {
		t.Errorf("the rows are %q", got)
	}
}
