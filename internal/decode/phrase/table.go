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
// A column's low byte is that of the slot where its second value starts. Each value then has pieceBits bits: the value,
// its count of slots less one, and what to add to a slot to get its rank among those.
type Table []uint64

const (
	pieceBits  = 8 + 2*ProbabilityBits
	minColumns = 8
)

// Columns returns the length of a table in which so many values occur.
func Columns(values int) int { return 1 << bits.Len(uint(values-1)|(minColumns-1)) }

// Decode takes a value from the state: value(row) of "Streams". For a state below TableSlots, what remains is the slot's rank.
func (t Table) Decode(state uint64) (uint64, uint8) {
	column := t[state%TableSlots*uint64(len(t))/TableSlots]
	// No column is wider than 128 slots, so the low bytes tell whether the slot comes before the cut.
	// The answer is a mask, because a branch on it would be mispredicted often.
	beforeCut := uint8(int8(state-column) >> 7)
	piece := column >> ((8 + pieceBits - beforeCut&pieceBits) & 63)
	slots := piece>>8%TableSlots + 1
	rank := (state + piece>>(8+ProbabilityBits)) % TableSlots
	return state/TableSlots*slots + rank, uint8(piece)
}

// Build fills a table from the values that occur, each given as weight<<8|value. It uses them up.
func (t Table) Build(values []uint32) {
	apportion(values)
	// "Tables", steps 2 and 3. Each value is written to both stacks and counted on one, which needs no branch.
	var left [256]uint16
	var pieces [256]uint32
	var small, large [256]uint8
	var smalls, larges uint8
	width := uint16(TableSlots / len(t))
	for i := range t {
		if i < len(values) {
			left[uint8(i)] = uint16(values[i] >> 8)
			pieces[uint8(i)] = values[i] - 1<<8 // a piece has its count of slots less one
		}
		isLarge := uint8((width - left[uint8(i)]) >> 15)
		small[smalls], large[larges] = uint8(i), uint8(i)
		smalls += 1 - isLarge
		larges += isLarge
	}
	// Step 4. A column is opened by a value that has no more than a column's width left, and topped up by one that has more.
	for range t {
		smalls--
		first, second := small[smalls], large[larges-1]
		start := uint16(first) * width
		cut := start + left[first]
		left[second] -= width - left[first]
		t[first] = uint64(uint8(cut)) | piece(pieces[first], -start)<<8 | piece(pieces[second], left[second]-cut)<<(8+pieceBits)
		if larges > 0 && left[second] <= width {
			small[smalls] = second
			smalls++
			larges--
		}
	}
}

func piece(sizeAndValue uint32, toRank uint16) uint64 {
	return uint64(sizeAndValue) | uint64(toRank%TableSlots)<<(8+ProbabilityBits)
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
