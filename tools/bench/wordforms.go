package main

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"unicode"

	"github.com/blevesearch/snowballstem"
	"github.com/blevesearch/snowballstem/dutch"
	"github.com/blevesearch/snowballstem/english"
	"github.com/blevesearch/snowballstem/french"
	"github.com/blevesearch/snowballstem/german"
	"github.com/blevesearch/snowballstem/italian"
	"github.com/blevesearch/snowballstem/portuguese"
	"github.com/blevesearch/snowballstem/russian"
	"github.com/blevesearch/snowballstem/spanish"
	"github.com/blevesearch/snowballstem/swedish"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/search"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
)

const gimpIndex = "gimp-help-index.html"

// stemmers judge which words are forms of one another, in each translation of GIMP's manual that may be among the corpora.
var stemmers = map[string]func(*snowballstem.Env) bool{
	"gimp-de": german.Stem, "gimp-ru": russian.Stem, "gimp-en": english.Stem, "gimp-es": spanish.Stem, "gimp-fr": french.Stem,
	"gimp-it": italian.Stem, "gimp-nl": dutch.Stem, "gimp-pt-br": portuguese.Stem, "gimp-sv": swedish.Stem,
}

// wordForms asks for the one-word entries of a manual's index as they are, and in another form.
func (b *bench) wordForms() {
	for _, f := range b.inputsOf(texts) {
		if stemmer := stemmers[f.name]; stemmer != nil && f.has(gimpIndex) {
			b.try(f.name+": other forms", func() { b.otherForms(f, stemmer) })
		}
	}
}

func (b *bench) otherForms(f *folder, stemmer func(*snowballstem.Env) bool) {
	stem := func(word string) string {
		env := snowballstem.NewEnv(word)
		stemmer(env)
		return env.Current()
	}
	path := f.withoutIndex(b)
	packed := must(os.ReadFile(path))
	opened := must(archive.Open(bytes.NewReader(packed), int64(len(packed))))
	ranker := must(opened.NewRanker(archive.KeptText, archive.ManySearches))
	misses := func(query string, right []string) float64 {
		if b.findsWithin(ranker, judgement{query, right}, 10) {
			return 0
		}
		return 1
	}
	forms := map[string][]string{}
	for _, word := range f.visibleWords() {
		forms[stem(word)] = append(forms[stem(word)], word)
	}
	var entries, missedAsItIs, missedInOtherForm float64
	var timed []string
	for _, j := range readIndex(f.read(gimpIndex)) {
		word := strings.ToLower(j.query)
		others := slices.DeleteFunc(slices.Clone(forms[stem(word)]), func(other string) bool { return other == word })
		if len(others) == 0 || strings.ContainsFunc(word, isNoLetter) {
			continue
		}
		entries++
		missedAsItIs += misses(word, j.right)
		for _, other := range others {
			missedInOtherForm += misses(other, j.right) / float64(len(others))
		}
		timed = append(timed, others[0])
	}
	expect(entries > 0, "%s has no entry of one word with other forms", gimpIndex)
	b.add(row{
		figure: fmt.Sprintf("%s: of %.0f entries in another form, no right page in the first ten", f.name, entries), unit: percent,
		value: missedInOtherForm / entries, peer: "the entry as it is", peerValue: missedAsItIs / entries,
	}.atMost(missedAsItIs/entries+0.06, 0))
	fields := containerenc.AppendSearchFields(nil, &opened.Container().Header, must(opened.Entries()))
	b.add(row{
		figure: f.name + ": what the header keeps for search", unit: byteCount,
		value: float64(len(fields)), peer: "the container", peerValue: float64(len(packed)),
	}.within(0.01, 0))
	query := timed[len(timed)/2]
	b.figure(f.name+": `sheaf search --rank --limit 10` for `"+query+"`", func() row {
		return b.race(cmd(b.sheaf, "search", path, query, "--rank", "--limit", "10"), "`sheaf search`", cmd(b.sheaf, "search", path, query))
	})
}

func isNoLetter(r rune) bool { return !unicode.IsLetter(r) }

// visibleWords returns those of a manual's pages, less its index, in lower case and with the most frequent first.
func (f *folder) visibleWords() []string {
	counts := map[string]int{}
	visible := search.NewVisibleText("")
	for _, file := range f.files {
		if search.IsHTML(file.name) && file.name != gimpIndex {
			text := string(visible.Next(f.read(file.name))) + string(visible.End())
			for word := range strings.FieldsFuncSeq(strings.ToLower(text), isNoLetter) {
				counts[word]++
			}
		}
	}
	return slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], strings.Compare(a, b)) })
}
