package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/dustin/go-humanize"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
)

const sector = 4096

// damage loses one sector at a time, at places that are spread over an executable from its first byte to its last.
func (b *bench) damage() {
	f, places := b.focus(), max(b.scaled(21), 2)
	plain, recoverable := b.packed(f, ".run"), b.packed(f, ".run", "--recovery", "3")
	eachLoss := func(path string, try func(damaged string)) {
		whole, damaged := must(os.ReadFile(path)), b.fresh("damaged")
		for i := range places {
			writeFile(damaged, whole)
			loseBytes(damaged, int64(len(whole)-sector)*i/(places-1), sector)
			try(damaged)
		}
	}
	b.figure(f.name+": sector parity", func() row {
		whole := must(os.ReadFile(plain))
		c := must(archive.Open(bytes.NewReader(whole), int64(len(whole)))).Container()
		var tally container.Tally
		check(c.CheckRecords(&tally))
		parity := float64(tally[container.TypeSectorParity].Bytes)
		return row{unit: byteCount, value: parity, peer: "its container", peerValue: float64(c.End - c.Start)}.within(0.01, 0)
	})
	b.figure(fmt.Sprintf("%s: files that salvage loses with one sector, at the worst of %d places", f.name, places), func() row {
		worst, target := 0, filepath.Join(b.ram, "salvaged")
		defer os.RemoveAll(target) //nolint:errcheck // the run's end removes it too
		eachLoss(plain, func(damaged string) {
			salvage := cmd(b.sheaf, "extract", damaged, "--salvage", "--target", target).clearing(target)
			salvage.mayEnd = 1
			b.run(salvage)
			worst = max(worst, f.missingFrom(target))
		})
		return row{unit: count, value: float64(worst), peer: "all files", peerValue: float64(len(f.files))}.within(0.5/float64(len(f.files)), 0) // so not one
	})
	b.figure(fmt.Sprintf("%s: with `--recovery 3`, repaired exactly at the same %d places", f.name, places), func() row {
		mended := b.fresh("mended")
		eachLoss(recoverable, func(damaged string) {
			b.run(cmd(b.sheaf, "repair", damaged, "-o", mended).clearing(mended))
			expect(digest(mended) == digest(recoverable), "a repair differs from what was packed")
		})
		return compareSizes(recoverable, "without it", plain).within(1.04, 0)
	})
}

// missingFrom counts the folder's files that dir does not have exactly.
func (f *folder) missingFrom(dir string) (missing int) {
	for _, file := range f.files {
		if data, err := os.ReadFile(filepath.Join(dir, file.name)); err != nil || !bytes.Equal(data, f.read(file.name)) {
			missing++
		}
	}
	return missing
}

func loseBytes(path string, offset, length int64) {
	file := must(os.OpenFile(path, os.O_WRONLY, 0))
	_, err := file.WriteAt(make([]byte, length), offset)
	check(errors.Join(err, file.Close()))
}

// repairAtScale loses a run of a hundredth of a large archive.
func (b *bench) repairAtScale(f *folder) {
	packed, mended := b.fresh("recoverable.run"), b.fresh("mended.run")
	label := humanize.Bytes(uint64(f.size)) + " with `--recovery 3`: pack"
	b.addCost(label, b.runWithPeak(b.packCommand(f, packed, "--recovery", "3")), 256*mib)
	want, size := digest(packed), int64(sizeOf(packed))
	loseBytes(packed, size/3, size/100)
	repair := b.runWithPeak(cmd(b.sheaf, "repair", packed, "-o", mended))
	expect(digest(mended) == want, "the repair differs from what was packed")
	check(errors.Join(os.Remove(packed), os.Remove(mended)))
	b.addCost("repair a run of 1%; came back exactly", repair, 256*mib)
}
