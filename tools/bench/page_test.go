package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestPageGetsFreshTablesAndKeepsTheRest(t *testing.T) {
	const head = "| Figure | sheaf | Peer | Peer's figure | Ratio |\n|---|--:|---|--:|--:|\n"
	path := filepath.Join(t.TempDir(), "page.md")
	writeFile(path, []byte("## Results\n\n"+head+"| top | 9 |  |  |  |\n| top too | 8 |  |  |  |\n\n"+
		"## Empty\n\nProse.\n\n## Full\n\nBefore.\n\n"+head+"| stale | 7 |  |  |  |\n\nAfter.\n\n## Last\n"))
	one := row{figure: "one", unit: count, value: 1}
	headlines, rest := splitHeadlines([]row{one.headline("top"), one, one.headline("new")})
	absent, err := updatePage(path, []table{{resultsTitle, headlines}, {"Empty", rest}, {"Full", rest}, {"Last", rest}, {"Other", rest}})
	if err != nil || !slices.Equal(absent, []string{"Other"}) {
		t.Fatal(absent, err)
	}
	fresh := head + "| one | 1 |  |  |  |\n"
	want := "## Results\n\n" + head + "| top | 1 |  |  |  |\n| top too | 8 |  |  |  |\n| new | 1 |  |  |  |\n\n" +
		"## Empty\n\nProse.\n\n" + fresh + "\n## Full\n\nBefore.\n\n" + fresh + "\nAfter.\n\n## Last\n\n" + fresh
	if got := string(must(os.ReadFile(path))); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

// A table under a heading that no section has would never be measured again.
func TestEachTableOfThePerformancePageHasItsSection(t *testing.T) {
	for part := range strings.SplitSeq(string(must(os.ReadFile("../../docs/performance.md"))), "\n## ") {
		title, body, _ := strings.Cut(part, "\n")
		isMeasured := title == resultsTitle || slices.ContainsFunc(sections, func(s section) bool { return s.title == title })
		if strings.Contains(body, "| Figure | sheaf |") && !isMeasured {
			t.Errorf("no section is titled %q", title)
		}
	}
}

func TestReleaseIsComparedOnlyWhenAsked(t *testing.T) {
	for _, c := range []struct {
		options options
		rows    int
	}{{options{}, 0}, {options{history: true}, 1}, {options{releaseProgram: "sheaf"}, 1}} {
		b := &bench{options: c.options, ctx: t.Context(), log: t.Output()}
		b.releaseFigure("figure", func() row { return row{} })
		if len(b.rows) != c.rows {
			t.Errorf("%+v gave %d rows", c.options, len(b.rows))
		}
	}
}
