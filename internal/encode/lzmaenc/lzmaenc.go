// Package lzmaenc writes what package lzma reads. It finds matches in a binary tree, and takes the cheapest
// way through them at the model's current prices, where a greedy encoder takes the longest.
package lzmaenc

import "github.com/sheaf/sheaf/internal/encode/matchtree"

// Properties say which bits of context the model uses. The specification calls them lc, lp and pb.
type Properties struct {
	PreviousBits        uint32 // of the byte before a literal
	LiteralPositionBits uint32
	PositionBits        uint32
}

// Encoder keeps its tables from call to call. Its zero value is ready.
type Encoder struct {
	data    []byte
	finder  *matchtree.Finder
	writer  packetWriter
	prices  prices
	lattice lattice
}

// Append appends the properties byte and the stream for data, with no end marker. It uses the tables of finder.
// The GoodLength of the effort must be from 18 to lzma.MaxLength.
func (e *Encoder) Append(dst, data []byte, p Properties, finder *matchtree.Finder, effort matchtree.Effort) []byte {
	fillChancePrices()
	e.data, e.finder = data, finder
	finder.Reset(data, effort)
	defer finder.Release()
	e.writer.reset(append(dst, byte((p.PositionBits*5+p.LiteralPositionBits)*9+p.PreviousBits)), data, p)
	for e.writer.pos < len(data) {
		if e.writer.pos == 0 || e.writer.copies >= copiesPerRefresh {
			e.prices.refresh(&e.writer.model, p, effort.GoodLength)
			e.writer.copies = 0
		}
		for _, next := range e.parse() {
			e.writer.write(next)
		}
	}
	dst = e.writer.finish()
	e.data, e.finder, e.writer.data, e.writer.out = nil, nil, nil, nil
	return dst
}
