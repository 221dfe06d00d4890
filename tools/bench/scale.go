package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/dustin/go-humanize"

	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

// addCost adds the time and the peak memory of one run. A limit of zero is none.
func (b *bench) addCost(label string, o outcome, memoryLimit float64) {
	b.add(row{figure: label, unit: seconds, value: o.seconds})
	b.add(row{figure: "its peak memory", unit: mebibytes, value: o.peak}.atMost(memoryLimit, 0))
}

// multiply makes a folder of n copies of f. All but the middle one have their letters a to z shuffled,
// so that each is as hard to compress as f, and no help with another.
func (b *bench) multiply(f *folder, n int) (all *folder, page string) {
	dir, source := b.fresh("copies"), synthetic.New(1)
	for i := range n {
		letters := source.Perm(26)
		for _, file := range f.files {
			data := f.read(file.name)
			for at, c := range data {
				if i != n/2 && c-'a' < 26 {
					data[at] = 'a' + byte(letters[c-'a'])
				}
			}
			writeFile(fmt.Sprintf("%s/%05d/%s", dir, i, file.name), data)
		}
	}
	return scanFolder(dir), fmt.Sprintf("%05d/%s", n/2, f.page())
}

func (b *bench) growth() {
	f := b.focus()
	b.try("ten times the text", func() {
		ten, _ := b.multiply(f, 10)
		defer os.RemoveAll(ten.path) //nolint:errcheck // the run's end removes it too
		archive, target := b.fresh("ten.run"), filepath.Join(b.ram, "out")
		once := b.medians(func() float64 { return b.run(b.packCommand(f, target)).seconds })[0]
		b.add(row{figure: "ten times " + f.name + ": pack", unit: seconds, value: b.run(b.packCommand(ten, archive)).seconds,
			peer: f.name, peerValue: once}.within(12, 0))
		b.figure("ten times "+f.name+": extract", func() row {
			return b.race(extractCommand(archive, target), f.name, extractCommand(b.packed(f, ".run"), target)).within(12, 0)
		})
	})
	b.try("1 GB of text", func() {
		huge, page := b.multiply(f, int((b.scaled(1e9)+f.size-1)/f.size))
		defer os.RemoveAll(huge.path) //nolint:errcheck // the run's end removes it too
		archive := b.roundTrip(humanize.Bytes(uint64(huge.size))+" of text", huge, 1536*mib, 128*mib)
		b.figure("one page of it: `--cat`", func() row {
			ours := cmd(archive, "--cat", page)
			b.expectOutput(ours, huge.join(page))
			return b.race(ours, "the same page in "+f.name, cmd(b.packed(f, ".run"), "--cat", f.page())).within(2, 0)
		})
	})
}

// roundTrip adds the costs of packing a large folder and of getting it back on disk, and returns the executable.
func (b *bench) roundTrip(label string, f *folder, packLimit, extractLimit float64) string {
	archive, target := b.fresh("large.run"), b.fresh("out")
	b.addCost(label+": pack", b.runWithPeak(b.packCommand(f, archive)), packLimit)
	b.add(row{figure: "size", unit: byteCount, value: sizeOf(archive), peer: "the original", peerValue: float64(f.size)})
	extraction := b.runWithPeak(extractCommand(archive, target))
	f.expectCopy(target)
	b.addCost("extract; came back exactly", extraction, extractLimit)
	return archive
}

func (b *bench) blob() {
	source := synthetic.New(1)
	b.figure(humanize.Bytes(uint64(b.scaled(256e6)))+" of noise: pack", func() row {
		f, out := b.newFolder("noise", source.Noise(int(b.scaled(256e6)))), filepath.Join(b.ram, "out")
		defer os.RemoveAll(out) //nolint:errcheck // the run's end removes it too
		return b.race(b.packCommand(f, out), "plain `tar -c`", tarCommand(f, out))
	})

	size := b.scaled(5e9)
	f := b.writeBlob(source, size)
	check(os.Remove(b.roundTrip(humanize.Bytes(uint64(size))+" in one file, a tenth of it compressible", f, 256*mib, 256*mib)))
	b.try("repair", func() { b.repairAtScale(f) })
	if b.shrink > 1 {
		return // any target can hold it
	}
	for _, target := range []string{"html", "windows/amd64"} {
		b.figure("refusing it for "+target, func() row {
			out := b.fresh("refused")
			refusal := b.packCommand(f, out, "--for", target)
			refusal.mayEnd = 1
			took := b.run(refusal).seconds
			_, err := os.Stat(out)
			expect(err != nil, "it was not refused")
			return row{unit: seconds, value: took}.atMost(5, 0)
		})
	}
}

// writeBlob makes a folder of one file, in which every tenth stretch can be compressed, the first included.
func (b *bench) writeBlob(source *synthetic.Source, size int64) *folder {
	dir, stretch := b.newFolder("blob", nil).path, int(b.scaled(20e6))
	mixed := append(make([]byte, 16), source.Mixed(stretch)...)[:stretch]
	file := must(os.OpenFile(filepath.Join(dir, "blob"), os.O_WRONLY, 0))
	for i := 0; size > 0; i, size = i+1, size-int64(stretch) {
		var next io.Reader = source
		if i%10 == 0 {
			next = bytes.NewReader(mixed)
		}
		must(io.CopyN(file, next, min(size, int64(stretch))))
	}
	check(file.Close())
	return scanFolder(dir)
}
