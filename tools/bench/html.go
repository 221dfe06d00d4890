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
			const perByte, reader = 1.15, 128 * kib
			r := compareSizes(b.packed(f, ".html"), "its container", b.packed(f, ".sheaf"))
			return r.atMost(perByte*r.peerValue+reader, 0)
		})
		b.figure(f.name+": time to the first page, in Chromium", func() row {
			if !f.has("index.html") {
				check(lacking("an index.html"))
			}
			r := b.firstPages(b.packed(f, ".html"), "plain `index.html`", f.join("index.html"))
			if f.name == "pyhtml" {
				return r.within(5, 0)
			}
			return r.within(3, 2).headline(f.name + ": first page of the HTML file, in Chromium")
		})
		if f != b.focus() {
			continue
		}
		b.releaseFigure(f.name+": the same, beside the first release", func() row {
			if !f.has("index.html") {
				check(lacking("an index.html"))
			}
			return b.firstPages(b.packed(f, ".html"), releasePeer, b.releasePacked(f, ".html")).within(0.85, 0)
		})
		b.figure(f.name+": a later search in the reader", func() row { return b.laterSearch(b.packed(f, ".html")).within(0.25, 0) })
	}
}

func (b *bench) firstPages(packed, peer, peerPage string) row {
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
	times := b.medians(open(packed), open(peerPage))
	return row{unit: seconds, value: times[0], peer: peer, peerValue: times[1]}
}

// laterSearch compares the mean of some searches with the one before them, which is the first since the file was opened.
func (b *bench) laterSearch(packed string) row {
	queries := []string{"foreign key", "window function", "vacuum full", "index", "transaction isolation level"}
	browser := must(browsertest.Start(tool(browsertest.Programs...)))
	defer browser.Close()
	var later float64
	first := func() float64 {
		times := must(browser.SearchTimes(browsertest.FileURL(packed), queries...))
		later = 0
		for _, took := range times[1:] {
			later += took.Seconds() / float64(len(times)-1)
		}
		return times[0].Seconds()
	}
	times := b.medians(first, func() float64 { return later })
	return row{unit: seconds, value: times[1], peer: "the first search", peerValue: times[0]}
}
