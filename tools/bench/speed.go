package main

import (
	"bytes"
	"cmp"
	"maps"
	"path/filepath"
	"slices"
)

func (b *bench) speed() {
	f, out := b.focus(), filepath.Join(b.ram, "out")
	b.figure(f.name+": extract all, to a RAM disk", func() row {
		ours, theirs := extractCommand(b.packed(f, ".run"), out), b.sevenZipExtract(f, out)
		for _, c := range []command{ours, theirs} {
			b.run(c)
			f.expectCopy(out)
		}
		return b.race(ours, "7-Zip SFX", theirs).within(0.5, 0).drawn(speedPanel, "Extract "+f.title())
	})
	b.figure(f.name+": extract all, to a RAM disk", func() row {
		plain := cmd(tool("tar"), "-xf", b.tar(f), "--one-top-level="+out).clearing(out)
		return b.race(extractCommand(b.packed(f, ".run"), out), "plain `tar -x`", plain).within(0, 1.5)
	})
	b.figure(f.name+": `--check`", func() row {
		return b.race(cmd(b.packed(f, ".run"), "--check"), "`xz -t`", b.xzTest(f)).within(0.5, 0.25).drawn(speedPanel, "Check it")
	})
	b.figure(f.name+": `--cat "+f.page()+"`", func() row {
		ours, theirs := cmd(b.packed(f, ".run"), "--cat", f.page()), cmd(tool("zimdump"), "show", "--url="+f.page(), b.zim(f))
		b.expectOutput(ours, f.join(f.page()))
		expect(len(b.run(theirs).stdout) > 0, "zimdump did not find the page")
		return b.race(ours, "`zimdump`", theirs).within(1, 0.3).drawn(speedPanel, "Open one page")
	})
	b.figure(f.name+": `pack`", func() row {
		return b.race(b.packCommand(f, out), "`xz -9e -T1`", xzCommand(b.tar(f))).within(1, 0.5).drawn(speedPanel, "Pack")
	})
	b.figure(f.name+": `pack --level fast`", func() row {
		theirs := tarCommand(f, out, "-I", tool("gzip"))
		return b.race(b.packCommand(f, out, "--level", "fast"), "`tar -czf`", theirs).within(2, 1).drawn(speedPanel, "Pack, --level fast")
	})
	b.figure(f.name+": the size of that executable", func() row {
		return compareSizes(b.packed(f, ".run", "--level", "fast"), "`tar -czf`", b.tarGzip(f)).within(1, 0)
	})
}

func (b *bench) xzTest(f *folder) command { return cmd(tool("xz"), "-t", b.tarXZ(f)) }

func (b *bench) memory() {
	f, out := b.focus(), filepath.Join(b.ram, "out")
	compare := func(ours command, peer string, theirs command) row {
		return row{unit: mebibytes, value: b.runWithPeak(ours).peak, peer: peer, peerValue: b.runWithPeak(theirs).peak}
	}
	b.figure(f.name+": `pack`", func() row {
		return compare(b.packCommand(f, out), "`xz -9e -T1`", xzCommand(b.tar(f))).atMost(512*mib, 0)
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
				r = r.drawn(speedPanel, "Search for a word")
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
