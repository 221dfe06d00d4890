package listenc

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/sheaf/sheaf/internal/decode/list"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

const (
	maxRanges = 12
	// wideGap is four first letters: a gap that is worth a range in any block.
	wideGap = 4 << 56
	// boundLetters is how far a bound goes past what both bounds of its range share.
	boundLetters = 2
	// maxShared bounds that shared start, so that a block of one long line has a short summary.
	maxShared = 64
)

// summarize returns the ranges in which a block's entries lie, in the order of their lowered bytes.
// One range does for a block in that order. More leave out the gaps that another order, or a stray entry, opens.
func summarize(block []byte) []byte {
	block = bytes.TrimPrefix(block, []byte("\ufeff"))
	lines := bytes.Split(bytes.TrimSuffix(bytes.ToLower(block), []byte{list.End}), []byte{list.End})
	rows := make([]int, len(lines))
	for i := range rows {
		rows[i] = i
	}
	slices.SortStableFunc(rows, func(a, b int) int { return bytes.Compare(lines[a], lines[b]) })
	keys := make([][]byte, len(lines))
	for i, row := range rows {
		keys[i] = lines[row]
	}

	// Other blocks may fill a gap between keys that are not neighbours in this one.
	// It is worth a range when it is wide beside the span of the block's middle half.
	gap := func(i int) uint64 { return position(keys[i]) - position(keys[i-1]) }
	middle := position(keys[len(keys)*3/4]) - position(keys[len(keys)/4])
	var cuts []int
	for i := 1; i < len(keys); i++ {
		neighbours := rows[i] == rows[i-1]+1 || rows[i] == rows[i-1]-1
		if !neighbours && gap(i) > min(middle, wideGap) {
			cuts = append(cuts, i)
		}
	}
	slices.SortStableFunc(cuts, func(a, b int) int { return cmp.Compare(gap(b), gap(a)) })
	cuts = append(cuts[:min(len(cuts), maxRanges-1)], len(keys))
	slices.Sort(cuts)

	var summary []byte
	from := 0
	for _, to := range cuts {
		low, high := keys[from], keys[to-1]
		shared := min(sharedLength(low, high), maxShared)
		summary = wire.AppendString(summary, string(low[:shared]))
		for _, bound := range [][]byte{low, high} {
			summary = wire.AppendString(summary, string(bound[shared:min(len(bound), shared+boundLetters)]))
		}
		from = to
	}
	return summary
}

// position reads the start of a key as a fraction.
func position(key []byte) uint64 {
	var start [8]byte
	copy(start[:], key)
	return binary.BigEndian.Uint64(start[:])
}
