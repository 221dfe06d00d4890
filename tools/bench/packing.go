package main

import (
	"path/filepath"

	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

// packing measures the time to pack documents, and three kinds of text in which words help little.
func (b *bench) packing() {
	f, out := b.focus(), filepath.Join(b.ram, "out")
	b.figure(f.name+": `pack`", func() row {
		return b.race(b.packCommand(f, out), "`xz -9e -T1`", xzCommand(b.tar(f))).within(1, 0.5).drawn(speedPanel, "Pack").
			headline(f.name + ": pack")
	})
	b.releaseFigure(f.name+": `pack`", func() row {
		return b.race(b.packCommand(f, out), releasePeer, b.releasePackCommand(f, out)).within(1, 0)
	})
	b.figure(f.name+": `pack --level fast`", func() row {
		theirs := tarCommand(f, out, "-I", tool("gzip"))
		return b.race(b.packCommand(f, out, "--level", "fast"), "`tar -czf`", theirs).within(2, 1).drawn(speedPanel, "Pack, --level fast")
	})
	b.figure(f.name+": the size of that executable", func() row {
		return compareSizes(b.packed(f, ".run", "--level", "fast"), "`tar -czf`", b.tarGzip(f)).within(1, 0)
	})

	source := synthetic.New(1)
	for _, input := range []struct {
		label    string
		generate func(size int) []byte
	}{
		{"JSON lines with random ids", source.JSONLines},
		{"words that never repeat", source.UniqueWords},
		{"a log with random ids", source.Log},
	} {
		label := "20 MB of " + input.label + ": `pack`"
		b.try(label, func() { b.packHardText(label, input.generate(int(b.scaled(20e6)))) })
	}
}

func (b *bench) packHardText(label string, text []byte) {
	const name, peer = "text.txt", "`xz -6 -T1`"
	f, archive := b.newFolder(name, text), b.fresh("text.sheaf")
	ours, theirs := b.runWithPeak(b.packCommand(f, archive)), b.runWithPeak(cmd(tool("xz"), "-6", "-T1", "-c", f.join(name)))
	b.expectOutput(cmd(b.sheaf, "cat", archive, name), f.join(name))
	b.add(row{figure: label, unit: seconds, value: ours.seconds, peer: peer, peerValue: theirs.seconds,
		cpu: ours.cpu, peerCPU: theirs.cpu}.within(1.25, 0))
	b.add(row{figure: "its peak memory", unit: mebibytes, value: ours.peak, peer: peer, peerValue: theirs.peak}.atMost(512*mib, 0))
	b.add(row{figure: "its size; came back exactly", unit: byteCount, value: sizeOf(archive), peer: peer, peerValue: float64(len(theirs.stdout))})
}
