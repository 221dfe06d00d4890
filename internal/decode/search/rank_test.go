package search_test

import (
	"bytes"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/search"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

// shelf ranks in an archive with one thread, as the reader does.
type shelf struct {
	entries []container.Entry
	library *search.Library
	ranker  *search.Ranker
	ranking search.Ranking
}

func newShelf(reader *container.Reader, entries []container.Entry, keep int64) *shelf {
	library := search.NewLibrary(&reader.Archive().Header, entries, keep)
	library.ReadAll = keep > 0
	return &shelf{entries: entries, library: library, ranker: search.NewRanker(library, reader)}
}

func shelfOf(t *testing.T, files archivetest.Files) *shelf {
	reader, entries, _ := open(t, files, builder.Phrase)
	return newShelf(reader, entries, 0)
}

func (s *shelf) rank(query string) (results []search.Result) {
	if s.ranking.Start(s.library, query) != nil {
		return nil
	}
	for !s.ranker.Step(&s.ranking) {
	}
	for row := range s.ranking.Rows {
		var r search.Result
		s.ranker.Describe(&s.ranking, row, 0, &r)
		results = append(results, r)
	}
	return results
}

func (s *shelf) names(query string) string {
	var names []string
	for _, r := range s.rank(query) {
		names = append(names, s.entries[r.Entry].Name)
	}
	return strings.Join(names, " ")
}

// In each case, the order of the names would give another answer.
func TestOrder(t *testing.T) {
	type files = archivetest.Files
	for _, c := range []struct {
		rule                   string
		files                  files
		query, want, corrected string
	}{
		{"any order, none required", files{"a": "a rope", "b": "a knot in the rope", "c": "sail"}, "rope knot", "b a", ""},
		{"rare words", files{"a": "x common", "b": "x common", "c": "x scarce"}, "common scarce", "c a b", ""},
		{"titles, headings, text, links", files{
			"a.html": "<p>On <a href=x>knot</a>", "b.html": "<p>On <a name=x>knot</a>", "c.html": "<h2>On knot</h2>", "d.html": "<title>On knot</title>",
		}, "knot", "d.html c.html b.html a.html", ""},
		{"contents sink", files{"a.html": strings.Repeat("<dt><a href=x>A knot</a></dt>", 4), "b.html": "<p>A knot holds a rope fast."}, "knot", "b.html a.html", ""},
		{"Markdown", files{"a.md": "See [knot](x).", "b.md": "See knot (x).", "c.md": "## On knot", "d.md": "[x](knot)"}, "knot", "c.md b.md a.md", ""},
		{"one row a document", files{"a.md": "knot\fknot", "b.txt": "knot\fknot\fknot"}, "knot", "a.md b.txt", ""},
		{"ties go by name", files{"b": "x knot", "a/z": "x knot", "c": "x knot"}, "knot", "a/z b c", ""},
		{"endings", files{"a": "the index", "b": "the indexes", "c": "the indexing", "d": "the indeed"}, "indexes", "b a c", ""},
		{"a short word keeps its e", files{"a": "the not", "b": "the noting"}, "notes", "b", ""},
		{"other languages", files{"a": "en mai, en mai, en mai, en mai, en mai", "b": "oui mais il pleut toujours sur la ville"}, "mais", "b a", ""},
		{"only the last word is a prefix", files{"a": "x catalog", "b": "x dogma", "c": "x cat"}, "cat dog", "c b", ""},
		{"the words in a row", files{"a": "x key, a foreign", "b": "x a foreign\n key"}, "foreign key", "b a", ""},
		{"a phrase", files{"a": "beta alpha", "b": "alpha betas", "c": "Alpha,\nbeta"}, "“alpha beta”", "c", ""},
		{"a phrase comes first", files{"a": "rope rope\n====", "b": "x alpha beta"}, `rope "alpha beta`, "b a", ""},
		{"a phrase is not corrected", files{"a": "vacuum"}, `"vacum"`, "", ""},
		{"underscores", files{"a": "pg dump", "b": "x pg_dumpall", "c": "x pg_dump"}, "pg_dump", "c b", ""},
		{"signs", files{"a": "c c c", "b": "C++"}, "c++", "b", ""},
		{"a hyphen", files{"a": "ahead write", "b": "write ahead"}, "write-ahead", "b", ""},
		{"a question", files{"a": "x knot"}, "(knot)?", "a", ""},
		{"no spaces", files{"a": "地下の道", "b": "地下鉄の路線図"}, "鉄の路", "b", ""},
		{"no spaces, not word for word", files{"a": "路線", "b": "地下鉄の路線図", "c": "空港"}, "地下鉄路線", "b a", ""},
		{"a slip", files{"a": "x full", "b": "x vacuum full"}, "vacum full", "b a", "vacuum full"},
		{"two letters swapped", files{"a": "größere Häuser"}, "Huaser", "a", "häuser"},
		{"the commoner suggestion", files{"a": "x bolt", "b": "x boat", "c": "x boat"}, "bozt", "b c", "boat"},
		{"markup is no word", files{"a.html": "<table>x"}, "tabke", "", ""},
		{"a name that is nowhere", files{"a": "x dump"}, "my_dupm", "a", "my dump"},
		{"numbers are not corrected", files{"a": "12345"}, "12346", "", ""},
		{"many terms", files{"a": "x w39"}, strings.Repeat("w1 ", 40) + "w39", "a", ""},
	} {
		s := shelfOf(t, c.files)
		if got := s.names(c.query); got != c.want || s.ranking.Corrected() != c.corrected {
			t.Errorf("%s: %q gives %q, corrected to %q; want %q, %q", c.rule, c.query, got, s.ranking.Corrected(), c.want, c.corrected)
		}
	}
}

func TestResult(t *testing.T) {
	filler := strings.Repeat("Ropes are laid from three strands. ", 10)
	s := shelfOf(t, archivetest.Files{
		"a.html": `<title>Ropes &amp;
			knots</title><nav><h2>Menu</h2><a href=#b>Bowline</a></nav><h1 id=top>Ropes</h1><p>` + filler + `A bowline is below.
			<section id="b&amp;c"><span id=old></span><h2>The bowline<a href="#b">¶</a></h2><p>It is old. A bowline makes a fixed
			loop (or eye) at the end of a line, and it neither slips nor jams, however hard it has been pulled. ` + filler +
			`<dl><dt id=hitch>hitch()<dd>Ties on.</dl><svg><title>Drawing</title></svg>`,
		"b.txt": "Sails\n=====\nA jib.\fA jib, and a spinnaker.\fNo sail.",
		"c.md":  "```\n# comment\n```\n# Anchors\n\n## Kinds\nSee the [grapnel](g.html).",
		"d.txt": strings.Repeat("word ", 100) + "caf\xe9\tcapstan " + strings.Repeat("word ", 100),
	})
	for query, want := range map[string]string{
		"bowlines":      "Ropes & knots|0|The bowline|b&c|A [bowline] makes a fixed loop (or eye) at the end of a line, and it neither slips nor jams, however hard it has been pulled.",
		"hitch":         "Ropes & knots|0|hitch()|hitch|[hitch]() Ties on. Drawing",
		"spinnaker jib": "Sails|2|||A [jib], and a [spinnaker].",
		"grap":          "Anchors|0|Kinds||See the [grapnel].",
		"capstan":       "|1|||…" + strings.Repeat("word ", 10) + "café [capstan]" + strings.Repeat(" word", 43) + "…",
	} {
		r := s.rank(query)[0]
		snippet := string(r.Snippet)
		for _, m := range slices.Backward(r.Marks) {
			snippet = snippet[:m.Start] + "[" + snippet[m.Start:m.End] + "]" + snippet[m.End:]
		}
		if got := fmt.Sprintf("%s|%d|%s|%s|%s", r.Title, r.Page, r.Heading, r.Anchor, snippet); got != want {
			t.Errorf("%q:\n got %s\nwant %s", query, got, want)
		}
	}
	var second search.Result
	s.rank("spinnaker jib")
	s.ranker.Describe(&s.ranking, 0, 1, &second)
	if row := s.ranking.Rows[0]; row.Pages != 2 || row.Matches != 3 || second.Page != 1 {
		t.Errorf("the row is %+v, and its second best page %d", row, second.Page)
	}
}

func TestKeptTextOfADocument(t *testing.T) {
	reader, entries, _ := open(t, archivetest.Files{"a": "Knots\nfor all\fa rope\fand a bowline", "book.pdf": "\x00"}, builder.Phrase)
	view := &entries[0]
	view.Name = container.TextViewPrefix + "book.pdf"
	view.Pieces[1].Number, view.Pieces[2].Number = container.FirstPieceNumber(7), container.FirstPieceNumber(7)+1

	results := newShelf(reader, entries, 0).rank("rope bowline")
	if len(results) != 1 || results[0].Entry != 1 || results[0].Page != 7 || string(results[0].Title) != "Knots" {
		t.Errorf("ranked search gives %v", results)
	}
	if name, page := (&search.Hit{Page: view.Pieces[2].Number, Line: 2}).Place(view); name != "book.pdf" || page != 7 {
		t.Errorf("plain search prints %s:%d", name, page)
	}
	if order := container.SearchOrder(entries); !slices.Contains(order, 0) {
		t.Errorf("the view is not among %v", order)
	}
}

// A later part of a huge page starts inside a script.
func TestHugePageIsReadInParts(t *testing.T) {
	s := shelfOf(t, archivetest.Files{
		"a.html": "<title>Huge</title><script>" + strings.Repeat("var unseen = 1234567890;\n", 200_000) + "</script><p>the knot",
	})
	if results := s.rank("knot"); s.library.Parts() < 2 || len(results) != 1 || string(results[0].Title) != "Huge" || s.names("unseen") != "" {
		t.Errorf("%d parts give %v", s.library.Parts(), results)
	}
}

func TestKeptTextAndTheSieveSaveWorkAndChangeNothing(t *testing.T) {
	files := site()
	words := strings.Fields(files["book.txt"])
	for _, kind := range []builder.Codec{builder.Phrase, builder.Classic} {
		reader, entries, sifting := open(t, files, kind)
		sifted := newShelf(reader, entries, 0)
		reader, _, keeping := open(t, files, kind)
		kept := newShelf(reader, entries, 1<<30)
		reader, _, _ = open(t, files, kind)
		half := newShelf(reader, entries, 160_000)

		if names := sifted.names("quaggas quadru"); names != "7.html book.txt" || sifting.built > 10 {
			t.Errorf("%s: found %q, and built %d pages of 40", kind, names, sifting.built)
		}
		source := synthetic.New(2)
		for range 25 {
			word := words[source.IntN(len(words))]
			query := words[source.IntN(len(words))] + "s " + word[:len(word)-source.IntN(2)]
			want := kept.rank(query)
			if !reflect.DeepEqual(sifted.rank(query), want) || !reflect.DeepEqual(half.rank(query), want) {
				t.Errorf("%s: the results of %q depend on what is kept", kind, query)
			}
		}
		if keeping.built != 40 {
			t.Errorf("%s: built %d pages, want each of the 40 once", kind, keeping.built)
		}
	}
}

func FuzzRank(f *testing.F) {
	f.Add("<title>T</title><div id=a><h2>Knots<a href=#a>#</a></h2>&amp;<script>x</script><dt><a name='b'>knot", "knots t")
	f.Add("# A [b](c)\n\ntitle\n===\n```\f地下鉄 \xff", `"a b" 地鉄下 titel`)
	f.Fuzz(func(t *testing.T, text, query string) {
		var w containerenc.Writer
		for _, name := range []string{"a.html", "a.md", "a.txt"} {
			w.Add(container.Entry{Name: name}, []byte(text[:len(text)/2]), []byte(text[len(text)/2:]))
		}
		whole := w.Finish(new(container.Header))
		a, err := container.Open(bytes.NewReader(whole), int64(len(whole)))
		if err != nil {
			t.Fatal(err)
		}
		entries, _ := a.Entries()
		s := newShelf(container.NewReader(a, container.Codecs{}), entries, 0)
		for _, r := range s.rank(query) {
			if line := string(r.Title) + string(r.Heading) + string(r.Snippet); !utf8.ValidString(line) || strings.ContainsAny(line, "\t\n") {
				t.Errorf("%q is not one field of UTF-8", line)
			}
			for _, m := range r.Marks {
				if m.Start >= m.End || m.End > len(r.Snippet) {
					t.Errorf("%v is not in %q", m, r.Snippet)
				}
			}
		}
	})
}
