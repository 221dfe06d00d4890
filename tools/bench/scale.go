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
	b.add(row{figure: label, unit: seconds, value: o.seconds, cpu: o.cpu})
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

// growth takes enough copies for many batches, past which the memory of packing grows no more.
func (b *bench) growth() {
	f := b.focus()
	copies := max(int(b.scaled(20)), 2)
	label := fmt.Sprintf("%d times %s", copies, f.name)
	many, page := b.multiply(f, copies)
	defer os.RemoveAll(many.path) //nolint:errcheck // the run's end removes it too
	archive, packTime := b.roundTrip(label+", "+humanize.Bytes(uint64(many.size)), many, 1536*mib, 128*mib)

	nearlyLinear, target := 1.2*float64(copies), filepath.Join(b.ram, "out")
	b.figure(label+": pack", func() row {
		once := b.medians(func() float64 { return b.run(b.packCommand(f, target)).seconds })[0]
		return row{unit: seconds, value: packTime, peer: f.name, peerValue: once}.within(nearlyLinear, 0)
	})
	b.figure(label+": extract, to a RAM disk", func() row {
		return b.race(extractCommand(archive, target), f.name, extractCommand(b.packed(f, ".run"), target)).within(nearlyLinear, 0)
	})
	b.figure("one page of it: `--cat`", func() row {
		ours := cmd(archive, "--cat", page)
		b.expectOutput(ours, many.join(page))
		return b.race(ours, "the same page in "+f.name, cmd(b.packed(f, ".run"), "--cat", f.page())).within(2, 0)
	})
}

// roundTrip adds the costs of packing a large folder and of getting it back on disk, and returns the executable
// and the seconds that it took to pack.
func (b *bench) roundTrip(label string, f *folder, packLimit, extractLimit float64) (string, float64) {
	archive, target := b.fresh("large.run"), b.fresh("out")
	packing := b.runWithPeak(b.packCommand(f, archive))
	b.addCost(label+": pack", packing, packLimit)
	b.add(row{figure: "size", unit: byteCount, value: sizeOf(archive), peer: "the original", peerValue: float64(f.size)})
	extraction := b.runWithPeak(extractCommand(archive, target))
	f.expectCopy(target)
	b.addCost("extract; came back exactly", extraction, extractLimit)
	return archive, packing.seconds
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
	archive, _ := b.roundTrip(humanize.Bytes(uint64(size))+" in one file, a tenth of it compressible", f, 256*mib, 256*mib)
	check(os.Remove(archive))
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
