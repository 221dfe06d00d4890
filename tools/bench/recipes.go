package main

import (
	"os"
	"path/filepath"
	"slices"
)

// These corpora show what recipes gain. They have sections of their own, and count as no texts.
var (
	withStreams    = []string{"pdf", "books"}
	withNearCopies = []string{"twins", "editions", "syscall"}
)

func (b *bench) named(names []string) []*folder {
	return slices.DeleteFunc(slices.Clone(b.inputs), func(f *folder) bool { return !slices.Contains(names, f.name) })
}

// exactExecutable packs a folder, and checks that the executable gives it back.
func (b *bench) exactExecutable(f *folder) string {
	executable, target := b.packed(f, ".run"), filepath.Join(b.ram, "out")
	b.run(extractCommand(executable, target).clearing(target))
	f.expectCopy(target)
	return executable
}

// streams measures the files whose deflate streams are opened.
func (b *bench) streams() {
	for _, f := range b.named(withStreams) {
		if f.name == "pdf" {
			b.figure("pdf: packing", func() row { return b.racePackingOnce(f) })
		}
		b.figure(f.name+", executable", func() row {
			return compareSizes(b.exactExecutable(f), tarXZ, b.tarXZ(f)).headlineIf(f.name == "pdf", "R's manuals as PDFs: size of the executable")
		})
		b.figure(f.name+": extracting, processor time", func() row {
			defer func(was bool) { b.cpu = was }(b.cpu)
			b.cpu = true
			target := filepath.Join(b.ram, "out")
			return b.race(extractCommand(b.packed(f, ".run"), target).clearing(target), "`xz -d`", cmd(tool("xz"), "-dc", b.tarXZ(f)))
		})
	}
}

// racePackingOnce times one run of each, as they take seconds.
func (b *bench) racePackingOnce(f *folder) row {
	ours, theirs := b.run(b.packCommand(f, b.fresh("packed.run"))), b.run(xzCommand(b.tar(f)))
	return row{unit: seconds, value: ours.seconds, peer: "`xz -9e -T1`", peerValue: theirs.seconds}
}

// nearCopies measures editions within one archive, and the update from one to the next.
func (b *bench) nearCopies() {
	for _, f := range b.named(withNearCopies) {
		if f.name == "syscall" {
			b.figure(f.name, func() row { return compareSizes(b.packed(f, ".sheaf"), tarXZ, b.tarXZ(f)) })
			continue
		}
		b.figure(f.name+", executable", func() row { return compareSizes(b.exactExecutable(f), tarXZ, b.tarXZ(f)) })
		if _, err := os.Stat(f.join("new")); err != nil {
			continue
		}
		older, newer := scanFolder(f.join("old")), scanFolder(f.join("new"))
		b.figure(f.name+", executable", func() row {
			return compareSizes(b.packed(f, ".run"), "the new edition alone", b.packed(newer, ".run"))
		})
		b.figure(f.name+": the update from old to new", func() row {
			return b.update(older, newer).headline("the update from one edition to the next: size")
		})
	}
}

func (b *bench) update(older, newer *folder) row {
	base, target, patch := b.packed(older, ".sheaf", "--level", "fast"), filepath.Join(b.ram, "out"), b.fresh("patch.zst")
	update := b.packed(newer, ".sheaf", "--base", base)
	b.run(cmd(b.sheaf, "extract", update, "--base", base, "--target", target).clearing(target))
	newer.expectCopy(target)
	b.run(cmd(tool("zstd"), "-q", "-19", "--long=27", "--patch-from", b.tar(older), b.tar(newer), "-o", patch))
	return compareSizes(update, "`zstd -19 --long=27 --patch-from`", patch)
}
