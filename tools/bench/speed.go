package main

import (
	"bytes"
	"cmp"
	"maps"
	"path/filepath"
	"slices"
)

func (b *bench) xzTest(f *folder) command { return cmd(tool("xz"), "-t", b.tarXZ(f)) }

func (b *bench) memory() {
	f, out := b.focus(), filepath.Join(b.ram, "out")
	compare := func(ours command, peer string, theirs command) row {
		return row{unit: mebibytes, value: b.runWithPeak(ours).peak, peer: peer, peerValue: b.runWithPeak(theirs).peak}
	}
	b.figure(f.name+": `pack`", func() row {
		return compare(b.packCommand(f, out), "`xz -9e -T1`", xzCommand(b.tar(f))).atMost(512*mib, 0)
	})
	b.releaseFigure(f.name+": `pack`", func() row {
		return compare(b.packCommand(f, out), releasePeer, b.releasePackCommand(f, out))
	})
	b.figure(f.name+": extract all", func() row {
		return compare(extractCommand(b.packed(f, ".run"), out), "7-Zip SFX", b.sevenZipExtract(f, out)).atMost(64*mib, 0)
	})
}

func (b *bench) search() {
	f := b.focus()
	words := wordsByFrequency(f.text())
	expect(len(words) > 0, "%s has no words to search for", f.name)
	for i, word := range []string{words[len(words)/2], words[len(words)/50]} {
		b.figure(f.name+": `sheaf search` for the "+[]string{"rare", "common"}[i]+" word `"+word+"`", func() row {
			r := b.race(cmd(b.sheaf, "search", b.packed(f, ".sheaf"), word), "`xz -dc | grep`", xzGrep(b.tarXZ(f), "-aiw", word))
			if i == 0 {
				r = r.drawn(speedPanel, "Search for a word").headline(f.name + ": search for a rare word")
			}
			return r.within(0.5, 0)
		})
	}
}

// wordsByFrequency returns the words of six or more small letters that stand between spaces, the commonest first.
func wordsByFrequency(text []byte) []string {
	counts := map[string]int{}
	for word := range bytes.FieldsSeq(text) {
		if len(word) >= 6 && isLowerCase(string(word)) {
			counts[string(word)]++
		}
	}
	return slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) })
}
