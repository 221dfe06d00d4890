package main

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"

	"github.com/sheaf/sheaf/internal/decode/container"
)

// refusals measures how soon a zip file that is too large is turned down.
func (b *bench) refusals() {
	for _, c := range []struct {
		label   string
		members int
		size    uint64
	}{
		{"a zip file of 2,097,153 members", container.MaxEntries + 1, 0},
		{"a zip file that declares 5 PB", 5000, 1e12},
	} {
		b.try(c.label, func() {
			var file bytes.Buffer
			w := zip.NewWriter(&file)
			for i := range c.members {
				must(w.CreateRaw(&zip.FileHeader{Name: fmt.Sprint(i), Method: zip.Deflate, UncompressedSize64: c.size}))
			}
			check(w.Close())
			in, out := b.fresh("large.zip"), b.fresh("large.sheaf")
			writeFile(in, file.Bytes())
			pack := cmd(b.sheaf, "pack", "--unpack", in, "-o", out)
			pack.mayEnd = 1
			refused := b.runWithPeak(pack)
			_, err := os.Stat(out)
			expect(err != nil, "it was not refused")
			b.add(row{figure: c.label + ": time to refuse", unit: seconds, value: refused.seconds}.atMost(5, 0))
			b.add(row{figure: c.label + ": peak memory", unit: mebibytes, value: refused.peak}.atMost(256*mib, 0))
		})
	}
}
