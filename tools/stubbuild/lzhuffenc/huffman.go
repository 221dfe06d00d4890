package lzhuffenc

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/sheaf/sheaf/internal/decode/lzhuff"
)

// histogram counts the symbols of one table, and a table's prices are in 1/unit of a bit.
type histogram [lzhuff.Symbols]int

const unit = 64

// log2 uses no floating point, whose last digits would differ between processors.
func log2(n int) int {
	whole := bits.Len(uint(n)) - 1
	log, mantissa := whole*unit, uint64(n)<<30>>whole
	for step := unit / 2; step > 0; step /= 2 {
		mantissa = mantissa * mantissa >> 30
		if mantissa >= 2<<30 {
			log, mantissa = log+step, mantissa/2
		}
	}
	return log
}

func (h *histogram) total() (sum int) {
	for _, n := range h {
		sum += n
	}
	return sum
}

// prices estimates what each symbol costs, also one that has not been seen.
func (h *histogram) prices() (prices histogram) {
	all := log2(4*h.total() + len(h))
	for symbol, n := range h {
		prices[symbol] = max(unit, all-log2(4*n+1))
	}
	return prices
}

// lengths returns the best code of limited length, by package-merge.
func (h *histogram) lengths() (lengths [lzhuff.Symbols]uint) {
	type bundle struct {
		weight  int
		symbols []int
	}
	var leaves []bundle
	for symbol, n := range h {
		if n > 0 {
			leaves = append(leaves, bundle{n, []int{symbol}})
		}
	}
	var row []bundle
	for range lzhuff.MaxCodeLength {
		next := slices.Clone(leaves)
		for ; len(row) >= 2; row = row[2:] {
			next = append(next, bundle{row[0].weight + row[1].weight, slices.Concat(row[0].symbols, row[1].symbols)})
		}
		slices.SortStableFunc(next, func(a, b bundle) int { return cmp.Compare(a.weight, b.weight) })
		row = next
	}
	for _, b := range row[:max(2*len(leaves)-2, min(1, len(leaves)))] {
		for _, symbol := range b.symbols {
			lengths[symbol]++
		}
	}
	return lengths
}

// code is a table as the writer uses it.
type code struct{ lengths, words [lzhuff.Symbols]uint }

func newCode(h *histogram) *code {
	c := &code{lengths: h.lengths()}
	var word uint
	for length := uint(1); length <= lzhuff.MaxCodeLength; length++ {
		for symbol := range c.lengths {
			if c.lengths[symbol] == length {
				c.words[symbol], word = word, lzhuff.NextCode(word, length)
			}
		}
	}
	return c
}

type bitWriter struct {
	bytes []byte
	count uint
}

func (w *bitWriter) bits(value, count uint) {
	for i := range count {
		if w.count%8 == 0 {
			w.bytes = append(w.bytes, 0)
		}
		w.bytes[w.count/8] |= byte(value>>i&1) << (w.count % 8)
		w.count++
	}
}

func (w *bitWriter) symbol(c *code, symbol int) { w.bits(c.words[symbol], c.lengths[symbol]) }

// writeTables writes the lengths of the distance and token tables, after those of the codes that it makes for them.
func (w *bitWriter) writeTables(codes []*code) {
	const lengthCodes = lzhuff.FirstDistanceTable
	var counts [lengthCodes]histogram
	each := func(visit func(before, length uint)) {
		before := new(code)
		for _, c := range codes {
			for symbol, length := range c.lengths {
				visit(before.lengths[symbol], length)
			}
			before = c
		}
	}
	each(func(before, length uint) { counts[before][length]++ })
	var made [lengthCodes]*code
	for i := range made {
		made[i] = newCode(&counts[i])
		for _, length := range made[i].lengths[:lengthCodes] {
			w.bits(length, 4)
		}
	}
	each(func(before, length uint) { w.symbol(made[before], int(length)) })
}
