package zstdenc

import (
	"math/bits"

	"github.com/sheaf/sheaf/internal/decode/zstd"
)

const maxSymbols = 53

// sequence has a value for each of the fields of package zstd: so many literals, and then a match.
type sequence [zstd.Fields]uint32

// stretch is a part of the data, parsed. Literals that no sequence takes come last.
type stretch struct {
	sequences []sequence
	literals  []byte
}

// cut parts a stretch after so many sequences.
func (s stretch) cut(count int) (first, second stretch) {
	literals := 0
	for _, q := range s.sequences[:count] {
		literals += int(q[zstd.LiteralLength])
	}
	return stretch{s.sequences[:count], s.literals[:literals]}, stretch{s.sequences[count:], s.literals[literals:]}
}

// Lengths from shortLengths on have a symbol for each power of two, as all offsets have.
const shortLengths = 256

// baselines has the least value of each symbol of each field, and shortSymbols the symbol of each short length.
var baselines, shortSymbols = func() (baselines [zstd.Fields][maxSymbols]uint32, short [zstd.Fields][shortLengths]uint8) {
	for field, a := range zstd.Alphabets {
		value := a.FirstValue
		for symbol, extra := range []byte(a.ExtraBits) {
			baselines[field][symbol] = value
			for v := value - a.FirstValue; v < shortLengths && field != zstd.OffsetValue; v++ {
				short[field][v] = uint8(symbol)
			}
			value += 1 << extra
		}
	}
	return baselines, short
}()

// symbols follows 3.1.1.3.2.1.1.
func (q *sequence) symbols() (literals, offset, length int) {
	return lengthSymbol(zstd.LiteralLength, q[zstd.LiteralLength]), bits.Len32(q[zstd.OffsetValue]) - 1,
		lengthSymbol(zstd.MatchLength, q[zstd.MatchLength]-minMatch)
}

// lengthSymbol is given by how much a length is over its field's least.
func lengthSymbol(field int, value uint32) int {
	if value < shortLengths {
		return int(shortSymbols[field][value])
	}
	return int(shortSymbols[field][shortLengths-1]) + bits.Len32(value/shortLengths)
}

// counts says how often each symbol comes.
type counts struct {
	literals [256]uint32
	fields   [zstd.Fields][maxSymbols]uint32
}

func (c *counts) add(s stretch) {
	for _, b := range s.literals {
		c.literals[b]++
	}
	for i := range s.sequences {
		literals, offset, length := s.sequences[i].symbols()
		c.fields[zstd.LiteralLength][literals]++
		c.fields[zstd.OffsetValue][offset]++
		c.fields[zstd.MatchLength][length]++
	}
}

// merge adds other counts, times 1 or -1.
func (c *counts) merge(other *counts, sign int32) {
	for b, n := range &other.literals {
		c.literals[b] += n * uint32(sign)
	}
	for field := range other.fields {
		for symbol, n := range &other.fields[field] {
			c.fields[field][symbol] += n * uint32(sign)
		}
	}
}

// guess is for a block with none before it. Every byte counts as a literal, and sequences are as the RFC expects them.
func (c *counts) guess(block []byte) {
	c.add(stretch{literals: block})
	for field, a := range zstd.Alphabets {
		for symbol, share := range []byte(a.DefaultShares) {
			c.fields[field][symbol] = 4 * uint32(share-'0')
		}
	}
}

// bit is the price of one bit.
const bit = 256

// log2 returns the binary logarithm of a positive number as a price. It has no floating point, which differs by machine.
func log2(n uint32) int {
	whole := bits.Len32(n) - 1
	x := int(uint64(n)<<16>>whole) - 1<<16
	// A parabola through both ends of the octave is within a hundredth of a bit.
	return whole*bit + (x+x*(1<<16-x)>>16*89>>8)>>8
}

func sum(counts []uint32) (total uint32) {
	for _, n := range counts {
		total += n
	}
	return total
}

// entropy returns about the price of some symbols, with that of their table.
func entropy(counts []uint32, perSymbol int) (price int) {
	all := log2(sum(counts) | 1)
	for _, n := range counts {
		if n > 0 {
			price += int(n)*(all-log2(n)) + perSymbol
		}
	}
	return price
}

// price returns about what a block with these counts takes, apart from the plain bits of its sequences.
func (c *counts) price() int {
	// A block has headers, and its tables take a decoder time to build.
	const perBlock = 40 * 8 * bit
	price := perBlock + entropy(c.literals[:], 3*bit)
	for field := range c.fields {
		price += entropy(c.fields[field][:], 6*bit)
	}
	return price
}

// prices are those of a parse.
type prices struct {
	literals [256]int32
	fields   [zstd.Fields][maxSymbols]int32 // with their plain bits
	short    [zstd.Fields][shortLengths]int32
}

// perSequence is added for each, because it takes a decoder as long as several literals do.
const perSequence = bit

func (p *prices) set(c *counts) {
	const longestCode = 11
	all := log2(2*sum(c.literals[:]) + 256)
	for b, n := range c.literals {
		p.literals[b] = int32(min(max(all-log2(2*n+1), bit), longestCode*bit))
	}
	for field, a := range zstd.Alphabets {
		all = log2(sum(c.fields[field][:]) + maxSymbols)
		for symbol, extra := range []byte(a.ExtraBits) {
			p.fields[field][symbol] = int32(min(all-log2(c.fields[field][symbol]+1), int(a.MaxLog+1)*bit) + int(extra)*bit)
		}
		for value := a.FirstValue; value < shortLengths && field != zstd.OffsetValue; value++ {
			p.short[field][value] = p.ofLong(field, value)
		}
	}
}

// of returns the price of a length.
func (p *prices) of(field int, value uint32) int32 {
	if value < shortLengths {
		return p.short[field][value]
	}
	return p.ofLong(field, value)
}

//go:noinline
func (p *prices) ofLong(field int, value uint32) int32 {
	return p.fields[field][lengthSymbol(field, value-zstd.Alphabets[field].FirstValue)]
}
