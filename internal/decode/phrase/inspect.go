package phrase

import (
	"github.com/sheaf/sheaf/internal/decode/codec"
)

// A Run is slots in a row that stand for one value, with ranks in a row.
type Run struct {
	Value              uint8
	Slots              uint16 // that the value has in all
	Slot, Rank, Length uint16
}

// Runs yields the runs that a table is made of.
func (t Table) Runs(yield func(Run) bool) {
	width := uint16(TableSlots / len(t))
	run := func(piece uint64, slot, length uint16) bool {
		rank := (slot + uint16(piece>>(8+ProbabilityBits))) % TableSlots
		return length == 0 || yield(Run{uint8(piece), uint16(piece>>8)%TableSlots + 1, slot, rank, length})
	}
	for i, c := range t {
		start := uint16(i) * width
		first := uint16(uint8(c>>lastSlotShift) + 1 - uint8(start))
		if !run(c, start, first) || !run(c>>pieceBits, start+first, width-first) {
			return
		}
	}
}

// Layout is the part of a loaded dictionary that pages are coded against, and that pruning must keep.
type Layout struct {
	Model   []byte   // the page model, as it is stored
	Places  []uint32 // for each bucket, where it starts in the pages' numbering; then the end
	Symbols []uint32 // for each place, its symbol plus one or else zero; empty if symbols and places are the same
	Words   []uint32 // the symbol of each word, in sorted order
	Count   int      // of symbols
}

// Layout describes the loaded dictionary. Its slices last until the next Load.
func (d *Decoder) Layout() Layout {
	return Layout{d.model.body, d.model.usedPlaces(), d.atPlace, d.wordIDs, len(d.entries)}
}

// AppendSymbols appends the symbols of a page.
func (d *Decoder) AppendSymbols(dst []uint32, payload []byte) ([]uint32, error) {
	p, err := d.pageOf(payload, codec.MaxPage)
	if err != nil {
		return dst, err
	}
	if _, problem := d.join(p.steps); problem != sound {
		return dst, problem.err()
	}
	for _, s := range p.steps {
		dst = append(dst, s.id())
	}
	return dst, nil
}

// Word returns the text of a symbol that AppendSymbols gave, or of a part of one, if that is a word.
//
//go:noinline
func (d *Decoder) Word(id uint32) []byte {
	e := d.entries[id]
	return d.cache.text[e.at():][:e.size():e.size()]
}

// Context returns the context of a symbol that states one.
func (d *Decoder) Context(id uint32) uint8 { return d.contexts[id] - 1 }

// AppendParts appends the parts of a symbol that AppendSymbols gave, or of a part of one. A word has none.
func (d *Decoder) AppendParts(dst []uint32, id uint32) []uint32 {
	if d.entries[id]&isWord != 0 {
		return dst
	}
	for at := d.sources[id]; ; at++ {
		dst = append(dst, d.parts[at]&^lastPart)
		if d.parts[at]&lastPart != 0 {
			return dst
		}
	}
}
