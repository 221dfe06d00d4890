package zstdenc

import (
	"math"
	"math/bits"

	"github.com/sheaf/sheaf/internal/decode/zstd"
)

// How a block gives each table (3.1.1.3.2.1).
const (
	modeDefault = iota
	modeOneSymbol
	modeDescribed
	modeRepeat
)

const (
	minLog, maxStates = 5, 512
	// rare is the share that the RFC calls "less than 1". It takes one state.
	rare = -1
)

// bitWriter writes the lowest bit first.
type bitWriter struct {
	out     []byte
	pending uint64
	count   int
}

// hold takes the low count bits of value. At most 56 may be held between two flushes.
func (w *bitWriter) hold(value uint32, count int) {
	w.pending |= uint64(value) & (1<<(count&63) - 1) << (w.count & 63)
	w.count += count
}

func (w *bitWriter) flush() {
	w.out = appendLittle(w.out, w.pending, w.count>>3)
	w.pending >>= w.count & 56
	w.count &= 7
}

func (w *bitWriter) put(value uint32, count int) {
	w.hold(value, count)
	w.flush()
}

func (w *bitWriter) finish() []byte { return appendLittle(w.out, w.pending, (w.count+7)/8) }

// distribution gives each symbol its share of 1<<log states.
type distribution struct {
	shares []int
	log    int
}

func (d distribution) states(symbol int) uint32 {
	return uint32(max(d.shares[symbol], -d.shares[symbol]))
}

// price returns that of coding so many of each symbol.
func (d distribution) price(counts []uint32) (price int) {
	for symbol, n := range counts {
		switch {
		case n == 0:
		case symbol >= len(d.shares) || d.shares[symbol] == 0:
			return math.MaxInt
		default:
			price += int(n) * (d.log*bit - log2(d.states(symbol)))
		}
	}
	return price
}

// fit gives one state to each symbol that comes, and each further state to the symbol that gains most by it.
func fit(counts []uint32, log int) distribution {
	d, left := distribution{make([]int, len(counts)), log}, 1<<log
	total := int(sum(counts))
	for symbol, n := range counts {
		if n > 0 {
			// Most of the states are handed out at once, but never too many.
			d.shares[symbol] = max(1, int(n)*max(0, 1<<log-len(counts))/total)
			left -= d.shares[symbol]
		}
	}
	for ; left > 0; left-- {
		best := len(counts) - 1
		for symbol, n := range counts {
			if int(n)*(2*d.shares[best]+1) > int(counts[best])*(2*d.shares[symbol]+1) {
				best = symbol
			}
		}
		d.shares[best]++
	}
	return d
}

// describe follows 4.1.1.
func (d distribution) describe() []byte {
	var w bitWriter
	w.put(uint32(d.log-minLog), 4)
	for symbol, left := 0, 1<<d.log; left > 0; symbol++ {
		width := bits.Len(uint(left + 1))
		switch value, short := d.shares[symbol]+1, 1<<width-left-2; {
		case value < short:
			w.put(uint32(value), width-1)
		case value < 1<<(width-1):
			w.put(uint32(value), width)
		default:
			w.put(uint32(value+short), width)
		}
		left -= d.shares[symbol]
		if d.shares[symbol] != 0 {
			continue
		}
		zeros := 0
		for ; d.shares[symbol+1] == 0; symbol++ {
			zeros++
		}
		for ; zeros >= 0; zeros -= 3 {
			w.put(uint32(min(zeros, 3)), 2)
		}
	}
	return w.finish()
}

// fseTable codes one field.
type fseTable struct {
	distribution
	// The states of each symbol, in order, are from firsts[symbol] on in bySymbol.
	firsts   [maxSymbols]uint32
	bySymbol [maxStates]uint16
}

// choose makes t the cheapest table for some counts, and appends what a decoder needs to have it.
func (t *fseTable) choose(dst []byte, a *zstd.Alphabet, counts []uint32) (_ []byte, mode byte) {
	for counts[len(counts)-1] == 0 {
		counts = counts[:len(counts)-1]
	}
	best, mode, least := t.distribution, modeRepeat, t.price(counts)
	var description []byte
	try := func(d distribution, m byte, told []byte) {
		if price := d.price(counts); price < least-8*bit*len(told) {
			best, mode, least, description = d, m, price+8*bit*len(told), told
		}
	}
	predefined := distribution{log: int(a.DefaultLog)}
	for _, digit := range []byte(a.DefaultShares) {
		predefined.shares = append(predefined.shares, int(digit)-'1')
	}
	try(predefined, modeDefault, nil)
	if last := len(counts) - 1; counts[last] == sum(counts) {
		try(fit(counts, 0), modeOneSymbol, []byte{byte(last)})
	} else {
		enough := min(max(bits.Len32(sum(counts))-1, bits.Len(uint(len(counts))), minLog), int(a.MaxLog))
		for log := enough; log >= max(enough-2, bits.Len(uint(len(counts))), minLog); log-- {
			d := fit(counts, log)
			try(d, modeDescribed, d.describe())
		}
	}
	t.build(best)
	return append(dst, description...), mode
}

// build spreads the symbols over the states, as 4.1.1 does.
func (t *fseTable) build(d distribution) {
	t.distribution = d
	size := 1 << d.log
	var symbols [maxStates]uint8
	free, first := size, uint32(0)
	for symbol, share := range d.shares {
		t.firsts[symbol] = first
		first += d.states(symbol)
		if share == rare {
			free--
			symbols[free] = uint8(symbol)
		}
	}
	pos := 0
	for symbol, share := range d.shares {
		for range share {
			symbols[pos] = uint8(symbol)
			for again := true; again; again = pos >= free {
				pos = (pos + size>>1 + size>>3 + 3) & (size - 1)
			}
		}
	}
	next := t.firsts
	for state, symbol := range symbols[:size] {
		t.bySymbol[next[symbol]] = uint16(state)
		next[symbol]++
	}
}

func (t *fseTable) anyState(symbol int) uint32 { return uint32(t.bySymbol[t.firsts[symbol]]) }

// stateBefore returns the state of a symbol from which a decoder gets to the given one, and holds the bits that take it there.
func (t *fseTable) stateBefore(w *bitWriter, state uint32, symbol int) uint32 {
	states, x := t.states(symbol), state+1<<t.log
	count := t.log + 1 - bits.Len32(states)
	count += int(int32(x>>(count&31)-states) >> 31)
	w.hold(x, count)
	return uint32(t.bySymbol[t.firsts[symbol]+x>>(count&31)-states])
}
