package zstd

import (
	"math/bits"

	"github.com/sheaf/sheaf/internal/decode/wire"
)

const (
	maxStates  = 512
	maxSymbols = 53
)

// fseState is one row of a decoding table (4.1.1), with the meaning of its symbol folded in.
type fseState struct {
	value     uint32 // the symbol's baseline
	extraBits uint8  // to read and add to value
	nextBits  uint8  // to read and add to next
	next      uint16
}

type fseTable struct {
	states [maxStates]fseState
	log    uint8
	ready  bool
}

// Alphabet describes the symbols of one kind of table.
type Alphabet struct {
	// ExtraBits has a byte for each symbol. Each baseline follows on from the range of the one before.
	ExtraBits  string
	FirstValue uint32
	MaxLog     uint8
	// DefaultShares is the predefined distribution, as digits that are one too high.
	DefaultShares string
	DefaultLog    uint8
}

// shares holds each symbol's probability plus one, so that zero stands for "less than one".
type shares [maxSymbols]uint16

// readTable reads a table's description (4.1.1) and builds it.
func (b *block) readTable(t *fseTable, a *Alphabet, in *wire.Cursor) bool {
	start := b.position(in)
	log := b.field(start, 4) + 5
	if log > int(a.MaxLog) {
		return false
	}
	var all shares
	pos, count := start+4, 0
	for left := 1 << log; left > 0; {
		width := bits.Len(uint(left + 1))
		half, short := 1<<(width-1), 1<<width-left-2
		share := b.field(pos, width)
		pos += width
		if share&(half-1) < short {
			share &= half - 1
			pos--
		} else if share >= half {
			share -= short
		}
		left -= max(share-1, 1-share)
		repeat := 1
		for more := share == 1; more && repeat <= maxSymbols; pos += 2 {
			n := b.field(pos, 2)
			repeat += n
			more = n == 3
		}
		if count+repeat > len(a.ExtraBits) {
			return false
		}
		for range repeat {
			all[count] = uint16(share)
			count++
		}
	}
	in.Take((pos - start + 7) >> 3)
	t.build(a, all[:count], uint8(log))
	return !in.Bad
}

// build lays out a table whose probabilities add up to 1<<log. It uses all as scratch.
func (t *fseTable) build(a *Alphabet, all []uint16, log uint8) {
	t.log, t.ready = log, true
	size := 1 << log
	var symbols [maxStates]uint8
	free := size
	for symbol, share := range all {
		if share == 0 {
			free--
			symbols[free%maxStates] = uint8(symbol)
		}
	}
	var values [maxSymbols]uint32
	pos, value := 0, a.FirstValue
	for symbol, share := range all {
		values[symbol] = value
		value += 1 << (a.ExtraBits[symbol] & 31)
		all[symbol] = max(share, 2) - 1
		for ; share > 1; share-- {
			symbols[pos%maxStates] = uint8(symbol)
			for again := true; again; again = pos >= free {
				pos = (pos + size>>1 + size>>3 + 3) & (size - 1)
			}
		}
	}
	for i, symbol := range symbols[:size] {
		rank := all[symbol]
		all[symbol]++
		n := log + 1 - uint8(bits.Len16(rank))
		t.states[i] = fseState{values[symbol], a.ExtraBits[symbol], n, rank<<(n&15) - uint16(size)}
	}
}
