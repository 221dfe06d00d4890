package main

import (
	"bytes"
	"fmt"
	"maps"
	"os"
	"path"
	"slices"
	"strings"

	"golang.org/x/net/html"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/search"
)

// A manual's own index is a set of judgements by its authors: an entry is a query, and the pages that it points to
// are right. The formula was tuned on the index of pg, and on no other.
type judgement struct {
	query string
	right []string
}

const (
	docBookIndex, sphinxIndex = "bookindex.html", "genindex-all.html"
	judgedQueries             = 200
)

// ranking measures ranked search: its order on each manual that has an index, and its time beside plain search.
func (b *bench) ranking() {
	for _, f := range b.inputsOf(texts) {
		for _, index := range []string{docBookIndex, sphinxIndex} {
			if f.has(index) {
				b.try(f.name+": relevance", func() { b.relevance(f, index) })
			}
		}
	}
	f := b.focus()
	words := wordsByFrequency(f.text())
	expect(len(words) > 0, "%s has no words to search for", f.name)
	rare, common := words[len(words)/2], words[len(words)/50]
	for _, query := range []string{rare, common, words[0], words[0] + " " + common} {
		b.figure(f.name+": `sheaf search --rank` for `"+query+"`", func() row {
			plain := cmd(b.sheaf, "search", b.packed(f, ".sheaf"), query)
			plain.mayEnd = 1 // Two words need not be a phrase.
			return b.race(cmd(slices.Concat(plain.args, []string{"--rank"})...), "`sheaf search`", plain).within(2, 0)
		})
	}
}

// relevance packs a manual without its index, and asks for entries that are spread evenly over that index.
func (b *bench) relevance(f *folder, index string) {
	all := readIndex(f.read(index))
	expect(len(all) > 0, "%s has no entries", index)
	packed := must(os.ReadFile(f.withoutIndex(b)))
	opened := must(archive.Open(bytes.NewReader(packed), int64(len(packed))))
	ranker := must(opened.NewRanker(archive.KeptText, archive.ManySearches))
	queries := min(len(all), int(b.scaled(judgedQueries)))
	var wrong, empty float64
	for i := range queries {
		j := all[i*len(all)/queries]
		if !b.findsWithin(ranker, j, 3) {
			wrong++
		}
		if len(must(ranker.Rank(b.ctx, j.query)).Rows) == 0 {
			empty++
		}
	}
	rows := []row{
		{figure: fmt.Sprintf("%s: of %d entries of its index, no right page in the first three", f.name, queries), unit: percent, value: wrong / float64(queries)},
		{figure: f.name + ": of those, no result at all", unit: percent, value: empty / float64(queries)},
	}
	if f.name == "pg" {
		rows[0], rows[1] = rows[0].atMost(0.13, 0), rows[1].atMost(0.02, 0)
	}
	b.rows = append(b.rows, rows...)
}

// findsWithin reports whether a right page is among so many first rows.
func (b *bench) findsWithin(ranker *archive.Ranker, j judgement, rows int) bool {
	ranking := must(ranker.Rank(b.ctx, j.query))
	return slices.ContainsFunc(ranking.Rows[:min(rows, len(ranking.Rows))], func(r search.Row) bool {
		return slices.Contains(j.right, ranking.Entry(r.Entry).Name)
	})
}

// withoutIndex returns the path of a container of the manual, less the files that would give the answers away.
func (f *folder) withoutIndex(b *bench) string {
	manual := b.fresh(f.name)
	for _, file := range f.files {
		if file.name != docBookIndex && file.name != gimpIndex && !strings.HasPrefix(file.name, "genindex") && file.name != "searchindex.js" {
			writeFile(path.Join(manual, file.name), f.read(file.name))
		}
	}
	return b.packed(scanFolder(manual), ".sheaf")
}

// readIndex returns the main entries of an index by DocBook or Sphinx, in order. The pages of their sub-entries count.
func readIndex(page []byte) []judgement {
	pages := map[string][]string{}
	for n := range must(html.Parse(bytes.NewReader(page))).Descendants() {
		if n.Type != html.ElementNode || n.Parent.Parent == nil {
			continue
		}
		var right []string
		switch outer := n.Parent.Parent.Data; {
		case n.Data == "dt" && outer != "dd":
			right = linkedPages(n)
			if next := n.NextSibling; next != nil && next.Data == "dd" {
				right = append(right, linkedPages(next)...)
			}
		case n.Data == "li" && outer == "td":
			right = linkedPages(n)
		}
		if query := entryText(n); len(right) > 0 && query != "" {
			pages[query] = append(pages[query], right...)
		}
	}
	var all []judgement
	for _, query := range slices.Sorted(maps.Keys(pages)) {
		all = append(all, judgement{query, pages[query]})
	}
	return all
}

// entryText returns an entry's first text, without a remark such as "(in module os)".
func entryText(entry *html.Node) string {
	for n := range entry.Descendants() {
		if text := strings.TrimSpace(n.Data); n.Type == html.TextNode && text != "" {
			text, _, _ = strings.Cut(text, " (")
			return strings.TrimSuffix(text, ",")
		}
	}
	return ""
}

func linkedPages(under *html.Node) (pages []string) {
	for n := range under.Descendants() {
		for _, attribute := range n.Attr {
			if page, _, _ := strings.Cut(attribute.Val, "#"); attribute.Key == "href" && page != "" && page != docBookIndex && page != gimpIndex {
				pages = append(pages, page)
			}
		}
	}
	return pages
}
