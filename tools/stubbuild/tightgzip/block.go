package tightgzip

import (
	"cmp"
	"math/bits"
	"slices"
)

// From section 3.2.7.
const (
	dynamicBlock                      = 2
	maxCodeLength, maxLengthOfLengths = 15, 7
	repeatLast, fewZeros, manyZeros   = 16, 17, 18
)

var orderOfLengths = [...]int{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15}

type bitWriter struct {
	out  []byte
	used int // bits of the last byte, or 0 if it is full
}

func (w *bitWriter) put(value, count int) {
	for i := range count {
		if w.used == 0 {
			w.out = append(w.out, 0)
		}
		w.out[len(w.out)-1] |= byte(value>>i&1) << w.used
		w.used = (w.used + 1) % 8
	}
}

func (w *bitWriter) putCodes(codes []code, lengths, values []int) {
	for _, c := range codes {
		w.put(values[c.symbol], lengths[c.symbol])
		w.put(c.extra, c.extraBits)
	}
}

func (w *bitWriter) block(codes []code, isLast bool) {
	counts := countsOf(codes)
	literals, distances := codeLengths(counts[:firstDistance], maxCodeLength), codeLengths(counts[firstDistance:], maxCodeLength)
	lengths := slices.Concat(literals, distances)
	header := runsOf(lengths)
	headerCounts := countsOf(header)
	headerLengths := codeLengths(headerCounts[:len(orderOfLengths)], maxLengthOfLengths)

	if isLast {
		w.put(1, 1)
	} else {
		w.put(0, 1)
	}
	w.put(dynamicBlock, 2)
	w.put(len(literals)-(endOfBlock+1), 5)
	w.put(len(distances)-1, 5)
	w.put(len(orderOfLengths)-4, 4)
	for _, symbol := range orderOfLengths {
		w.put(headerLengths[symbol], 3)
	}
	w.putCodes(header, headerLengths, canonical(headerLengths))
	w.putCodes(codes, lengths, slices.Concat(canonical(literals), canonical(distances)))
}

// runsOf spells code lengths, with the three symbols for runs.
func runsOf(lengths []int) (codes []code) {
	for at := 0; at < len(lengths); {
		run := 1
		for at+run < len(lengths) && lengths[at+run] == lengths[at] {
			run++
		}
		var c code
		switch {
		case lengths[at] == 0 && run >= 11:
			run = min(run, 138)
			c = code{manyZeros, 7, run - 11}
		case lengths[at] == 0 && run >= 3:
			c = code{fewZeros, 3, run - 3}
		case at > 0 && lengths[at-1] == lengths[at] && run >= 3:
			run = min(run, 6)
			c = code{repeatLast, 2, run - 3}
		default:
			run, c = 1, code{symbol: lengths[at]}
		}
		codes = append(codes, c)
		at += run
	}
	return codes
}

// codeLengths returns the best lengths that do not pass a limit, by the package-merge method of Larmore and Hirschberg.
func codeLengths(counts []int, limit int) []int {
	type item struct {
		weight  int
		symbols []int
	}
	var leaves []item
	for symbol, n := range counts {
		// The first two always get a code, since not every decoder takes a table of fewer.
		if n > 0 || symbol < 2 {
			leaves = append(leaves, item{n, []int{symbol}})
		}
	}
	var level []item
	for range limit {
		merged := slices.Clone(leaves)
		for pair := range slices.Chunk(level[:len(level)&^1], 2) {
			merged = append(merged, item{pair[0].weight + pair[1].weight, slices.Concat(pair[0].symbols, pair[1].symbols)})
		}
		slices.SortStableFunc(merged, func(a, b item) int { return cmp.Compare(a.weight, b.weight) })
		level = merged
	}
	lengths := make([]int, len(counts))
	for _, chosen := range level[:2*len(leaves)-2] {
		for _, symbol := range chosen.symbols {
			lengths[symbol]++
		}
	}
	return lengths
}

// canonical returns the codes of section 3.2.2, each reversed, since the stream is written from the lowest bit up.
func canonical(lengths []int) []int {
	values, next := make([]int, len(lengths)), 0
	for length := 1; length <= maxCodeLength; length++ {
		next <<= 1
		for symbol := range lengths {
			if lengths[symbol] == length {
				values[symbol] = int(bits.Reverse16(uint16(next)) >> (16 - length))
				next++
			}
		}
	}
	return values
}
