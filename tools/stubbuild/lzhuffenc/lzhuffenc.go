// Package lzhuffenc writes the stream that package lzhuff reads. It spends a second on the last few bytes.
package lzhuffenc

import (
	"math"
	"math/bits"
	"slices"

	"github.com/sheaf/sheaf/internal/decode/lzhuff"
)

const (
	rounds     = 8
	maxMatch   = 1 << 12
	candidates = 2048 // earlier places that are tried for a match
	wideCopy   = 16   // a match that is nearer than this is slow to copy, so it is made dearer
	longEnough = 128  // a match of this length is tried only whole
)

// token is a byte, or a match. A distance of 0 repeats the last one.
type token struct{ length, distance int }

type encoder struct {
	data      []byte
	alignment uint32
	matches   [][]token // at each position, the nearest one of each length, from the shortest up
	tableOf   [256]int  // by context, from 0
	tokens    [lzhuff.TokenTables]histogram
	distances [lzhuff.DistanceTables]histogram
}

// Encode parses the data at the least price, learns the prices from that parse, and so on in turn.
func Encode(data []byte, alignment uint32) []byte {
	s := &encoder{data: data, alignment: alignment}
	s.findMatches()
	var best []byte
	for range rounds {
		parse := s.parse()
		s.learn(parse)
		if stream := s.write(parse); best == nil || len(stream) < len(best) {
			best = stream
		}
	}
	return best
}

// split returns the symbol for a number, and the count of its bits that follow.
func split(n int) (symbol int, extra uint) {
	extra = uint(max(0, bits.Len(uint(n))-3))
	return n>>extra + 4*int(extra), extra
}

func (s *encoder) context(at int) byte {
	if at == 0 {
		return 0
	}
	return lzhuff.Context(s.data[at-1], at, s.alignment)
}

func (s *encoder) matchLength(at, distance int) (n int) {
	for n < maxMatch && at+n < len(s.data) && s.data[at+n] == s.data[at+n-distance] {
		n++
	}
	return n
}

func (s *encoder) findMatches() {
	s.matches = make([][]token, len(s.data))
	places := make(map[[3]byte][]int)
	for at := range len(s.data) - 1 {
		key := [3]byte{s.data[at], s.data[at+1], byte(at % (1 << s.alignment))}
		earlier, longest := places[key], 0
		for _, from := range slices.Backward(earlier[max(0, len(earlier)-candidates):]) {
			if longest >= longEnough || at+longest == len(s.data) {
				break
			}
			if s.data[from+longest] != s.data[at+longest] {
				continue
			}
			if n := s.matchLength(at, at-from); n > longest {
				s.matches[at], longest = append(s.matches[at], token{n, at - from}), n
			}
		}
		places[key] = append(earlier, at)
	}
}

// parse finds the cheapest path, keeping for each position only the last distance of the best way there.
func (s *encoder) parse() (parse []token) {
	var tokenPrices [lzhuff.TokenTables]histogram
	var distancePrices [lzhuff.DistanceTables]histogram
	for i := range tokenPrices {
		tokenPrices[i] = s.tokens[i].prices()
	}
	for i := range distancePrices {
		distancePrices[i] = s.distances[i].prices()
	}
	type arrival struct {
		price, lastDistance int
		by                  token
	}
	best := slices.Repeat([]arrival{{price: math.MaxInt}}, len(s.data)+1)
	best[0].price = 0
	for at, b := range s.data {
		here, prices := best[at], &tokenPrices[s.tableOf[s.context(at)]]
		try := func(t token, price, lastDistance int) {
			price += here.price
			if price < best[at+t.length].price {
				best[at+t.length] = arrival{price, lastDistance, t}
			}
		}
		tryLengths := func(from, to, coded, distance int) {
			distanceSymbol, distanceExtra := split(coded >> s.alignment)
			for length := from; length <= to; length++ {
				if length > longEnough {
					length = to
				}
				symbol, extra := split(length - lzhuff.MinMatch)
				price := prices[256+symbol] + distancePrices[distanceTable(length)][distanceSymbol] + unit*int(extra+distanceExtra)
				if distance < wideCopy {
					price += length * unit / distance / 8
				}
				try(token{length, coded}, price, distance)
			}
		}
		try(token{length: 1}, prices[b], here.lastDistance)
		if here.lastDistance != 0 {
			tryLengths(lzhuff.MinMatch, s.matchLength(at, here.lastDistance), 0, here.lastDistance)
		}
		from := lzhuff.MinMatch
		for _, m := range s.matches[at] {
			tryLengths(from, m.length, m.distance, m.distance)
			from = m.length + 1
		}
	}
	for at := len(s.data); at > 0; at -= best[at].by.length {
		parse = append(parse, best[at].by)
	}
	slices.Reverse(parse)
	return parse
}

func distanceTable(length int) int { return min(length-lzhuff.MinMatch, lzhuff.DistanceTables-1) }

// learn counts the symbols of a parse, and groups the contexts into tables.
func (s *encoder) learn(parse []token) {
	var byContext [256]histogram
	s.distances = [lzhuff.DistanceTables]histogram{}
	at := 0
	for _, t := range parse {
		symbol := int(s.data[at])
		if t.length > 1 {
			distance, _ := split(t.distance >> s.alignment)
			s.distances[distanceTable(t.length)][distance]++
			symbol, _ = split(t.length - lzhuff.MinMatch)
			symbol += 256
		}
		byContext[s.context(at)][symbol]++
		at += t.length
	}
	s.tableOf, s.tokens = cluster(&byContext)
}

func (s *encoder) write(parse []token) []byte {
	var w bitWriter
	for _, table := range s.tableOf {
		w.bits(uint(table), 4)
	}
	var codes []*code
	for _, h := range slices.Concat(s.distances[:], s.tokens[:]) {
		codes = append(codes, newCode(&h))
	}
	w.writeTables(codes)
	number := func(c *code, first, n int) {
		symbol, extra := split(n)
		w.symbol(c, first+symbol)
		w.bits(uint(n), extra)
	}
	at := 0
	for _, t := range parse {
		if c := codes[lzhuff.DistanceTables+s.tableOf[s.context(at)]]; t.length == 1 {
			w.symbol(c, int(s.data[at]))
		} else {
			number(c, 256, t.length-lzhuff.MinMatch)
			number(codes[distanceTable(t.length)], 0, t.distance>>s.alignment)
		}
		at += t.length
	}
	// The reader looks eight bytes ahead, and the loader tells by the last that the file is whole.
	return append(w.bytes, 1, 1, 1, 1, 1, 1, 1)
}
