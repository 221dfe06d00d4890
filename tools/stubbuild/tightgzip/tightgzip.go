// Package tightgzip writes gzip streams that are about 5% smaller than those of the usual encoders, and takes far longer.
// Every HTML file carries the reader in this form, because gzip is all that a browser can inflate by itself.
//
// It finds the cheapest sequence of literals and matches under one set of Huffman codes, makes the codes anew for that
// sequence, and repeats. Sections are those of RFC 1951.
package tightgzip

import (
	"encoding/binary"
	"hash/crc32"
	"math"
	"math/bits"
	"slices"
)

const (
	gzipHeader = "\x1f\x8b\x08\x00\x00\x00\x00\x00\x02\xff"

	minMatch, maxMatch = 3, 258
	window             = 32 << 10
	endOfBlock         = 256
	// Literals and lengths have the first symbols of one table here, and distances the rest.
	firstDistance = 286
	symbols       = firstDistance + 30

	// More of either gains under 0.1%.
	maxChain, rounds = 1024, 8
)

// Compress returns one gzip stream of all the parts. Each gets Huffman codes of its own.
func Compress(parts ...[]byte) []byte {
	data := slices.Concat(parts...)
	matches := findMatches(data)
	w := bitWriter{out: []byte(gzipHeader)}
	for i, part := range parts {
		w.block(bestParse(part, matches[:len(part)]), i == len(parts)-1)
		matches = matches[len(part):]
	}
	out := binary.LittleEndian.AppendUint32(w.out, crc32.ChecksumIEEE(data))
	return binary.LittleEndian.AppendUint32(out, uint32(len(data)))
}

// token is a match, or with a length of 1 the literal that its distance holds.
type token struct{ length, distance int }

// code is a symbol and its extra bits.
type code struct{ symbol, extraBits, extra int }

// lengthCode is from section 3.2.5: past the first eight, four symbols share each number of extra bits.
func lengthCode(length int) code {
	if length == maxMatch {
		return code{symbol: firstDistance - 1}
	}
	n := length - minMatch
	extraBits := max(bits.Len(uint(n))-3, 0)
	return code{endOfBlock + 1 + 4*extraBits + n>>extraBits, extraBits, n & (1<<extraBits - 1)}
}

// distanceCode is the same, with two symbols for each.
func distanceCode(distance int) code {
	n := distance - 1
	extraBits := max(bits.Len(uint(n))-2, 0)
	return code{firstDistance + 2*extraBits + n>>extraBits, extraBits, n & (1<<extraBits - 1)}
}

// findMatches lists, for each place, ever longer matches, each the nearest of its length.
func findMatches(data []byte) [][]token {
	matches, earlier := make([][]token, len(data)), make([]int, len(data))
	latest := map[[minMatch]byte]int{} // one more than the place
	for at := 0; at+minMatch <= len(data); at++ {
		key := [minMatch]byte(data[at:])
		earlier[at] = latest[key] - 1
		latest[key] = at + 1
		longest, limit := minMatch-1, min(maxMatch, len(data)-at)
		for from, tried := earlier[at], 0; from >= max(at-window, 0) && tried < maxChain && longest < limit; from, tried = earlier[from], tried+1 {
			if data[from+longest] != data[at+longest] {
				continue
			}
			length := 0
			for length < limit && data[from+length] == data[at+length] {
				length++
			}
			if length > longest {
				longest = length
				matches[at] = append(matches[at], token{length, at - from})
			}
		}
	}
	return matches
}

// bestParse returns the codes of a block, with its end.
func bestParse(data []byte, matches [][]token) (best []code) {
	var counts [symbols]int
	bestSize := math.MaxInt
	for range rounds {
		codes := cheapestPath(data, matches, pricesOf(&counts))
		counts = countsOf(codes)
		var trial bitWriter
		trial.block(codes, false)
		if len(trial.out) < bestSize {
			best, bestSize = codes, len(trial.out)
		}
	}
	return best
}

func countsOf(codes []code) (counts [symbols]int) {
	for _, c := range codes {
		counts[c.symbol]++
	}
	return counts
}

// pricesOf gives each symbol the length of its code. One that is not in use gets a long code, so that it still may be.
func pricesOf(counts *[symbols]int) []int {
	weights := make([]int, symbols)
	for i, n := range counts {
		weights[i] = 2*n + 1
	}
	return append(codeLengths(weights[:firstDistance], maxCodeLength), codeLengths(weights[firstDistance:], maxCodeLength)...)
}

func cheapestPath(data []byte, matches [][]token, prices []int) []code {
	price := func(c code) int { return prices[c.symbol] + c.extraBits }
	// cost is that of the data from a place on, when it starts with first.
	cost, first := make([]int, len(data)+1), make([]token, len(data))
	for at := len(data) - 1; at >= 0; at-- {
		cost[at], first[at] = prices[data[at]]+cost[at+1], token{1, int(data[at])}
		length := minMatch
		for _, m := range matches[at] {
			for far := price(distanceCode(m.distance)); length <= min(m.length, len(data)-at); length++ {
				if c := far + price(lengthCode(length)) + cost[at+length]; c <= cost[at] {
					cost[at], first[at] = c, token{length, m.distance}
				}
			}
		}
	}
	var codes []code
	for at := 0; at < len(data); at += first[at].length {
		if t := first[at]; t.length == 1 {
			codes = append(codes, code{symbol: t.distance})
		} else {
			codes = append(codes, lengthCode(t.length), distanceCode(t.distance))
		}
	}
	return append(codes, code{symbol: endOfBlock})
}
