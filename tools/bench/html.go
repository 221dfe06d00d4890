package main

import (
	"fmt"

	"github.com/sheaf/sheaf/tools/browsertest"
)

func (b *bench) html() {
	for _, f := range b.inputsOf(texts) {
		if f != b.focus() && f.name != "pyhtml" {
			continue
		}
		b.figure(f.name+": size", func() row {
			const perByte, reader = 1.15, 96 * kib
			r := compareSizes(b.packed(f, ".html"), "its container", b.packed(f, ".sheaf"))
			return r.atMost(perByte*r.peerValue+reader, 0)
		})
		b.figure(f.name+": time to the first page, in Chromium", func() row {
			if !f.has("index.html") {
				check(lacking("an index.html"))
			}
			r := b.firstPages(b.packed(f, ".html"), f.join("index.html"))
			if f.name == "pyhtml" {
				return r.within(5, 0)
			}
			return r.within(3, 0)
		})
	}
}

func (b *bench) firstPages(packed, plain string) row {
	browser := must(browsertest.Start(tool(browsertest.Programs...)))
	defer browser.Close()
	open := func(path string) func() float64 {
		measure := func() float64 {
			took, err := browser.FirstPage(browsertest.FileURL(path))
			if err != nil {
				check(fmt.Errorf("in Chromium: %w", err))
			}
			return took.Seconds()
		}
		measure() // the browser's first tabs also load its fonts
		return measure
	}
	times := b.medians(open(packed), open(plain))
	return row{unit: seconds, value: times[0], peer: "plain `index.html`", peerValue: times[1]}
}
