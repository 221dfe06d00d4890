package search

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

// scanPages returns each hit as "line:text", with its match in brackets.
func scanPages(q *Query, html bool, pages ...string) (hits []string) {
	s, line := scanner{query: q, html: html}, 1
	found := func(h *Hit) {
		hits = append(hits, fmt.Sprintf("%d:%s[%s]%s", h.Line, h.Text[:h.Start], h.Text[h.Start:h.End], h.Text[h.End:]))
	}
	for i, page := range pages {
		s.add([]byte(page), i+1, line, found)
		line += strings.Count(page, "\n")
	}
	s.flush(found)
	return hits
}

func TestHitsWhereverThePageIsCut(t *testing.T) {
	for _, c := range []struct {
		query, text string
		html        bool
		want        []string
	}{
		{"fox", "\ufeffa fox\r\n\n  Fox <b>foxes\f\n", false, []string{"1:a [fox]", "3:  [Fox] <b>foxes"}},
		{"ete", "é \xc9t\xe9\x85\n", false, []string{"1:é [Été]…"}},
		{"red fox", "a red\nfox and red\n\nfox", false, []string{"1:a [red]", "2:fox and [red]"}},
		{"fox", "<p class=fox\ntitle='a > fox'>A <b>f</b>o<i\n>x</i>\n<td>fox</td><td>y", true, []string{"2:A [fo]", "4:[fox] y"}},
		{"fox", "<!-- > fox\n--><SCRIPT>a<b; fox\n</script ><style>fox{}</STYLE><script src=x />fox", true, []string{"3:[fox]"}},
		{"fox", "<!DOCTYPE fox><?xml fox?>1 < fox &amp;lt; & &fox", true, []string{"1:1 < [fox] &lt; & &fox"}},
		{"creme brulee", "<p>Cr&egrave;me&nbsp;</p>\n<p>br&#251;l&#xE9;e", true, []string{"1:[Crème\u00a0]"}},
	} {
		q := newQuery(t, c.query)
		for cut := range len(c.text) {
			got := scanPages(q, c.html, c.text[:cut], c.text[cut:])
			if !slices.Equal(got, c.want) {
				t.Errorf("%q cut at %d: %q, want %q", c.text, cut, got, c.want)
				break
			}
		}
	}
}

func TestPhraseReachesAcrossAHiddenPage(t *testing.T) {
	got := scanPages(newQuery(t, "red fox"), true, "red <!--\n", "red fox\n", "\n", "-->fox\nred fox")
	if want := []string{"1:[red]", "5:[red fox]"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestLongLineIsClippedAndReportedOnce(t *testing.T) {
	half := strings.Repeat("語", 2000)
	got := scanPages(newQuery(t, "fox"), false, half+"fox"+half, "fox")
	if want := "1:" + half[:2046] + "[fox]" + half[:2043]; len(got) != 1 || got[0] != want {
		t.Errorf("%d hits, the first of %d bytes", len(got), len(got[0]))
	}
}

func FuzzScanner(f *testing.F) {
	f.Add("é b", "<a href='x'>&eacu", "te;<!-", "- -->\xff\nb</p>", true)
	f.Add("한", "한\f", "\x80", "한", false)
	q := new(Query)
	f.Fuzz(func(t *testing.T, query, first, second, third string, html bool) {
		if q.Set(query) != nil {
			return
		}
		hits := scanPages(q, html, first, second, third)
		if all := strings.Join(hits, ""); !utf8.ValidString(all) {
			t.Errorf("%q is not UTF-8", all)
		}
		if lines := strings.Count(first+second+third, "\n") + 1; len(hits) > lines {
			t.Errorf("%d hits in %d lines", len(hits), lines)
		}
	})
}
