package main

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/sheaf/sheaf/internal/testkit/synthetic"
	"github.com/sheaf/sheaf/internal/words/spelling"
)

// list returns the path of a word list, which is its folder's one file.
func (f *folder) list() string { return f.join(f.files[0].name) }

func (b *bench) words() {
	for _, f := range b.inputsOf(wordList) {
		b.figure(f.name, func() row {
			b.expectOutput(cmd(b.sheaf, "cat", b.packed(f, ".sheaf"), f.files[0].name), f.list())
			r := compareSizes(b.packed(f, ".sheaf"), "`xz -9e`", b.xz(f.list()))
			if f.name == "web2" {
				return r.atMost(450_000, 361_765) // the goal is zpaq's size
			}
			return r.within(0.6, 0)
		})
	}
	f := b.preferred("web2", wordList)
	entries := strings.Fields(string(f.text()))
	prefix := fmt.Sprintf("%.3s", entries[len(entries)*2/3])
	b.figure(f.name+": `sheaf words` with the prefix `"+prefix+"`", func() row {
		ours := cmd(b.sheaf, "words", b.packed(f, ".sheaf"), prefix)
		return b.race(ours, "`xz -dc | grep`", xzGrep(b.xz(f.list()), "-i", "^"+prefix)).within(0.2, 0)
	})
}

func isLowerCase(word string) bool {
	return !strings.ContainsFunc(word, func(r rune) bool { return r < 'a' || r > 'z' })
}

func (b *bench) spelling() {
	list, source := b.preferred("american", wordList), synthetic.New(1)
	words := slices.DeleteFunc(strings.Fields(string(list.text())), func(word string) bool { return !isLowerCase(word) })
	source.Shuffle(len(words), func(i, j int) { words[i], words[j] = words[j], words[i] })
	b.hashedList(words[:min(len(words), 30_000)])

	// flagged compares the shares of some distinct words that sheaf and aspell do not accept.
	flagged := func(against string, words []string) row {
		input := b.newFolder("words.txt", []byte(strings.Join(words, "\n")+"\n")).list()
		share := func(c command) float64 {
			return float64(bytes.Count(b.run(c).stdout, []byte("\n"))) / float64(len(words))
		}
		return row{
			unit: percent, value: share(command{args: []string{b.sheaf, "spell", input, "--list", against}, mayEnd: 1}),
			peer: "`aspell`", peerValue: share(command{args: []string{tool("aspell"), "--lang=en_US", "--mode=none", "list"}, stdin: input}),
		}
	}
	hashed := b.fresh("hashed")
	b.figure(list.name+", by `--compile`", func() row {
		b.run(cmd(b.sheaf, "spell", "--list", list.list(), "--compile", "-o", hashed))
		return compareSizes(hashed, "`xz -9e` of the list", b.xz(list.list()))
	})
	slips := makeSlips(source, words, int(b.scaled(20_000)))
	for i, against := range []string{list.list(), hashed} {
		b.figure(fmt.Sprintf("%s one-letter slips: not flagged, with the %s list", count(float64(len(slips))), []string{"plain", "hashed"}[i]), func() row {
			r := flagged(against, slips)
			r.value, r.peerValue = 1-r.value, 1-r.peerValue
			return r.atMost(0.1, 0)
		})
	}
	for _, f := range b.inputsOf(texts) {
		if f.name == "kjv" || f.name == "pysrc" || f == b.focus() {
			b.try(f.name+": false alarms", func() {
				prose := proseWords(f)
				r := flagged(list.list(), prose)
				r.figure = fmt.Sprintf("%s: flagged, of its %s distinct words in small letters", f.name, count(float64(len(prose))))
				b.add(r)
			})
		}
	}
}

// hashedList compares McIlroy's two codings of a set, by size and by the non-words that they accept.
func (b *bench) hashedList(words []string) {
	const peer = "Bloom filter"
	keys := spelling.Plain{}
	for _, word := range words {
		keys.Add(word)
	}
	hashed, bloom, n := spelling.NewHashed(keys), spelling.NewBloom(keys), float64(len(keys))
	b.add(row{figure: "a hashed list of " + count(n) + " words: size of a word", unit: bitCount, value: 8 * float64(len(hashed.Bytes())) / n,
		peer: peer, peerValue: 8 * float64(bloom.Size()) / n}.atMost(14, 0))
	trials := b.scaled(4e6)
	accepted := func(set spelling.Set) (share float64) {
		for i := range trials {
			if set.Has(fmt.Sprint(words[i%int64(len(words))], i)) {
				share += 1 / float64(trials)
			}
		}
		return share
	}
	b.add(row{figure: "non-words that it accepts", unit: percent, value: accepted(hashed), peer: peer, peerValue: accepted(bloom)}.atMost(1.0/4000, 0))
}

// makeSlips drops, adds or changes one letter in each of up to n words of five letters or more.
// A slip that happens to be another word is kept, though no list can catch it.
func makeSlips(source *synthetic.Source, words []string, n int) []string {
	slips := map[string]bool{}
	for _, word := range words {
		if len(word) < 5 || len(slips) == n {
			continue
		}
		at, letter := source.IntN(len(word)), string(rune('a'+source.IntN(26)))
		if slip := word[:at] + [...]string{"", letter + word[at:at+1], letter}[source.IntN(3)] + word[at+1:]; slip != word {
			slips[slip] = true
		}
	}
	return slices.Sorted(maps.Keys(slips))
}

// proseWords returns a folder's distinct words in small letters, without markup and code, so that both checkers see the same.
// They are taken to be spelled right.
func proseWords(f *folder) []string {
	words := map[string]bool{}
	for _, file := range f.files {
		if !spelling.IsDocument(file.name) {
			continue
		}
		err := spelling.ReadProse(file.name, bytes.NewReader(f.read(file.name)), func(_ int, line string) {
			for word := range spelling.Words(line) {
				if isLowerCase(word) {
					words[word] = true
				}
			}
		})
		if !errors.Is(err, spelling.ErrNotText) {
			check(err)
		}
	}
	return slices.Sorted(maps.Keys(words))
}
