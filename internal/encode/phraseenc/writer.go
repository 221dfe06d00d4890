package phraseenc

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/sheaf/sheaf/internal/decode/phrase"
)

// writer is the entropy coder. Everything is written twice: first to a writer that has only a tally, from which the
// tables are made, and then to one that has the tables.
type writer struct {
	tally  tally
	tables *tables
	// A stream is coded from its end, so its values wait here.
	pending []coded
	words   []uint32
}

// coded is a value of a table, or without a table one of count equals.
type coded struct {
	table        *table
	value, count uint32
}

// finish appends the stream to dst, and starts afresh. It undoes the reads of "Streams", from the last to the first.
func (w *writer) finish(dst []byte) []byte {
	var state uint64
	words := w.words[:0]
	shiftOut := func() {
		words = append(words, uint32(state))
		state >>= phrase.StateBits
	}
	makeRoom := func(slots uint64, bits int) {
		if state>>(64-bits) >= slots {
			shiftOut()
		}
	}
	for _, c := range slices.Backward(w.pending) {
		if c.table != nil {
			slots := c.table.count(uint8(c.value))
			makeRoom(slots, phrase.ProbabilityBits)
			state = state/slots<<phrase.ProbabilityBits + c.table.slot(uint8(c.value), uint16(state%slots))
		} else {
			slots := uint64(1 << phrase.UniformBits / c.count)
			makeRoom(slots, phrase.UniformBits)
			state = state/slots<<phrase.UniformBits + state%slots*uint64(c.count) + uint64(c.value)
		}
	}
	length := (bits.Len64(state) + 7) / 8
	for ; length >= 4; length -= 4 {
		shiftOut()
	}
	dst = slices.Grow(dst, length+4*len(words))
	for i := range length {
		dst = append(dst, byte(state>>(8*i)))
	}
	for _, word := range slices.Backward(words) {
		dst = binary.LittleEndian.AppendUint32(dst, word)
	}
	w.pending = w.pending[:0]
	w.words = words
	return dst
}

func (w *writer) push(c coded) {
	if len(w.pending) == cap(w.pending) {
		w.pending = slices.Grow(w.pending, len(w.pending)) // append would grow by a quarter, and copy more
	}
	w.pending = append(w.pending, c)
}

func (w *writer) uniform(v, n uint32) {
	if w.tally == nil && n > 1 {
		w.push(coded{value: v, count: n})
	}
}

func (w *writer) symbol(row int, v uint32) {
	if w.tally != nil {
		w.tally.add(row, v)
	} else {
		w.push(coded{table: w.tables.rows[row], value: v})
	}
}

func (w *writer) number(row int, n uint32) {
	slot := slotOf(n)
	w.symbol(row, slot)
	base, bits := phrase.SlotRange(slot)
	w.uniform(n-base, 1<<bits)
}
