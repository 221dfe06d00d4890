package format_test

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

// bothKinds returns the names that plain search and ranked search give, with a slash between.
func bothKinds(t *testing.T, a *format.Archive, query string) string {
	t.Helper()
	var names []string
	for hit, err := range a.Search(t.Context(), query) {
		if err != nil {
			t.Fatal(err)
		}
		names = append(names, hit.Name)
	}
	ranking, err := a.Rank(t.Context(), query, 0)
	if err != nil {
		t.Fatal(err)
	}
	names = append(names, "/")
	for _, r := range ranking.Results {
		names = append(names, r.Name)
	}
	return strings.Join(names, " ")
}

func TestLettersThatLookTheSame(t *testing.T) {
	cases := [][2]string{
		{"カタカナです", "かたかな"}, {"がいど", "ガイド"}, {"كتـــاب", "كتاب"}, {"۱۴۰۲", "1402"}, {"٣٥٧", "۳۵۷"},
		{"مكزيك", "مکزیک"}, {"ﺳﻼﻡ", "سلام"}, {"\u095bरूर", "जरूर"}, {"फिल्म", "फ\u093cिल्म"},
		{"max&#8203;Upload&ZeroWidthSpace;Size", "maxUploadSize"}, {"Dvo&rcaron;&aacute;k", "Dvořák"}, {"&ZHcy;&ucy;&kcy;", "жук"},
		{"left&DoubleLongRightArrow;right", "left⟹right"}, {"o&straightphi;is", "oφis"},
		{"<ruby>図<rt>と</rt>書<rp>(<rt>しょ<rp>)</ruby><ruby><rb>館<rt>&#12363;ん</ruby>へ", "図書館へ"},
		{"<ruby>東<rt>とう</rt>京<rt>きょう</rt></ruby>", "とうきょう"},
	}
	files := archivetest.Files{"prose.txt": string(synthetic.New(1).Text(100_000))}
	for i, c := range cases {
		files[fmt.Sprintf("%c.html", 'a'+i)] = "<p>" + c[0]
	}
	a := archivetest.Open(t, archivetest.Pack(t, files.FS(), builder.Options{Level: builder.Fast}))
	for i, c := range cases {
		if got := bothKinds(t, a, c[1]); got != fmt.Sprintf("%c.html / %[1]c.html", 'a'+i) {
			t.Errorf("%q for %q finds %q", c[1], c[0], got)
		}
	}
}

func TestTextAndLocate(t *testing.T) {
	files := archivetest.Files{
		"a b.html": "<title>Knots</title><style>p{}</style>\n<h1 id=top>All\nknots</h1><p>Tie <b>it</b>.<h2 id=loop>Loops</h2><p>A bowline" +
			"<pre>a\n  <i>b</i>\n</pre><table><tr><td>x<td>y</table>",
		"long.html": "<p>one<script>\fhidden</script><p>two",
		"c.md":      "# Hitches\n\n## Quick\n\nA **bowline** is [none](x).\n\n## Slow\n",
		"d.txt":     "\x1b[1mone\x1b[0m\n\fa bowline\n", "e.bin": "\x00\x01",
	}
	a := archivetest.Open(t, archivetest.Pack(t, files.FS(), builder.Options{}))
	for _, c := range []struct {
		name  string
		pages []int
		want  string
	}{
		{"a b.html", nil, "Knots\nAll knots\nTie it.\nLoops\nA bowline\na\n  b\nx\ty\n"},
		{"long.html", []int{2}, "two\n"},
		{"c.md", nil, "Hitches\nQuick\nA bowline is none.\nSlow\n"},
		{"d.txt", []int{1}, "one\n\f"},
	} {
		if got, err := a.Text(c.name, c.pages...); got != c.want || err != nil {
			t.Errorf("%s: %q, %v; want %q", c.name, got, err, c.want)
		}
	}
	for name, page := range map[string]int{"d.txt": 3, "e.bin": 1, "absent": 1} {
		if _, err := a.Text(name, page); !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("%s, page %d: %v", name, page, err)
		}
	}
	want := map[string]string{"a b.html": "Knots|Loops|a%20b.html#loop", "c.md": "Hitches|Quick|c.md", "d.txt": "one||d.txt#page=2"}
	for hit, err := range a.Search(t.Context(), "bowline") {
		r, locateErr := a.Locate(t.Context(), hit)
		if got := r.Title + "|" + r.Heading + "|" + r.Address(); !strings.HasPrefix(got, want[hit.Name]) || errors.Join(err, locateErr) != nil {
			t.Errorf("%s is at %q: %v, %v", hit.Name, got, err, locateErr)
		}
		delete(want, hit.Name)
	}
	if len(want) > 0 {
		t.Errorf("no hits in %v", want)
	}
}

func TestTraitsOpenAndFollowAClone(t *testing.T) {
	frozen, err := os.ReadFile("../testdata/records/search-traits.sheaf")
	if err != nil {
		t.Fatal(err)
	}
	for method, whole := range map[string][]byte{
		"frozen": frozen,
		"whole":  archivetest.Clone(t, frozen, builder.CloneOptions{}),
		"copied": archivetest.Clone(t, frozen, builder.CloneOptions{Names: []string{"de", "draft.txt"}, Copy: true}),
	} {
		a := archivetest.Open(t, whole)
		for query, want := range map[string]string{"Verträge": "/ de", "Dvořák": "de / de", "draft": "/", "doctype": "/"} {
			if got := bothKinds(t, a, query); got != want {
				t.Errorf("%s: %q finds %q, want %q", method, query, got, want)
			}
		}
	}
	rest := string(archivetest.Clone(t, frozen, builder.CloneOptions{Names: []string{"draft.txt"}}))
	if strings.Contains(rest, "rcaron") || strings.Contains(rest, "heit") || !strings.Contains(string(frozen), "heit") {
		t.Error("a clone keeps the rules or the named characters of what it left out")
	}
}
