package phrase

import "math/bits"

// ProbabilityBits is the precision of a table, which deals TableSlots slots to its values.
const (
	ProbabilityBits = 10
	TableSlots      = 1 << ProbabilityBits
)

// A Table is a probability table in Walker's alias form: its slots are cut into equal columns, and a column is shared
// by two values at most. So a value is found with one load and no search, in a table small enough to stay in the cache.
//
// A column has a piece of pieceBits bits for each of its values, the first lowest. A piece is the value, its count of slots
// less one, and what to add to a slot to get its rank among those. The top byte is the low byte of the first value's last slot.
type Table []uint64

const (
	pieceBits     = 8 + 2*ProbabilityBits
	lastSlotShift = 2 * pieceBits
	minColumns    = 8
)

// Columns returns the length of a table in which so many values occur.
func Columns(values int) int { return 1 << bits.Len(uint(values-1)|(minColumns-1)) }

// Decode takes a value from the state: value(row) of "Streams". For a state below TableSlots, what remains is the slot's rank.
func (t Table) Decode(state uint64) (uint64, uint8) {
	column := t[state%TableSlots*uint64(len(t))/TableSlots]
	// No column is wider than 128 slots, so the low bytes tell whether the slot is past the first value's last.
	// The answer is a mask, because a branch on it would be mispredicted often.
	isSecond := uint64(int64(column-state<<lastSlotShift) >> 63)
	piece := column >> (isSecond & pieceBits)
	slots := piece>>8%TableSlots + 1
	rank := (state + piece>>(8+ProbabilityBits)) % TableSlots
	return state/TableSlots*slots + rank, uint8(piece)
}

// share is a value whose slots are being dealt: its piece without the rank, its column, and how many slots it has left.
type share struct {
	piece        uint32
	column, left uint16
}

// Build fills a table from the values that occur, each given as weight<<8|value. It uses them up.
func (t Table) Build(values []uint32) {
	apportion(values)
	width := uint16(TableSlots / len(t))
	// "Tables", steps 2 and 3. The stack of small shares grows from the start of the array, and that of large ones
	// from its end. Each share is written to both and counted on one, which needs no branch.
	var stacks [256]share
	smalls, lastFree := uint(0), uint(len(stacks)-1)
	for i, v := range values {
		s := share{piece: v - 1<<8, column: uint16(i), left: uint16(v >> 8)}
		stacks[uint8(smalls)] = s
		stacks[uint8(lastFree)] = s
		isLarge := uint((width - s.left) >> 15)
		smalls += isLarge ^ 1
		lastFree -= isLarge
	}
	for i := len(values); i < len(t); i++ {
		stacks[uint8(smalls)] = share{column: uint16(i)}
		smalls++
	}
	// Step 4. A large share tops up the columns of small ones, until it is small itself.
	for _, large := range stacks[lastFree+1:] {
		for large.left > width {
			smalls--
			small := &stacks[uint8(smalls)]
			large.left -= width - small.left
			t[small.column] = newColumn(small.column*width, small.left, small.piece, large.piece, large.left)
		}
		stacks[uint8(smalls)] = large
		smalls++
	}
	for _, s := range stacks[:smalls] { // each of which fills its column exactly
		t[s.column] = newColumn(s.column*width, width, s.piece, 0, 0)
	}
}

// newColumn gives so many slots from start on to the first piece, and the rest to the second from a rank on.
func newColumn(start, slots uint16, first, second uint32, rank uint16) uint64 {
	const toRank = 8 + ProbabilityBits
	cut := start + slots
	first |= uint32(-start%TableSlots) << toRank
	second |= uint32((rank-cut)%TableSlots) << toRank
	return uint64(first) | uint64(second)<<pieceBits | uint64(cut-1)<<lastSlotShift
}

// apportion turns each weight into a count of slots: "Tables", step 1. Every value has one, and what a weight
// earns beyond that decides its part of the spare ones.
func apportion(values []uint32) {
	var total, excess, sum, dealt uint64
	for _, v := range values {
		total += uint64(v >> 8)
	}
	for _, v := range values {
		excess += max(uint64(v>>8)*TableSlots, total) - total
	}
	scale := (uint64(TableSlots-len(values))<<48 + excess - 1) / excess
	for i, v := range values {
		sum += max(uint64(v>>8)*TableSlots, total) - total
		due := sum * scale >> 48
		values[i] = uint32(due-dealt+1)<<8 | v&0xff
		dealt = due
	}
}
