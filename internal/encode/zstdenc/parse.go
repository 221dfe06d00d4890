package zstdenc

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/sheaf/sheaf/internal/decode/zstd"
	"github.com/sheaf/sheaf/internal/encode/matchtree"
)

const (
	minMatch = 3
	// Offset values up to repeats name a recent offset (3.1.1.5).
	repeats = 3
)

type recentOffsets [repeats]uint32

// named returns the offsets that the values from 1 on stand for, after so many literals.
func (r *recentOffsets) named(literals uint32) recentOffsets {
	if literals == 0 {
		return recentOffsets{r[1], r[2], r[0] - 1}
	}
	return *r
}

// valueOf returns the value that stands for an offset, after so many literals.
func (r *recentOffsets) valueOf(offset, literals uint32) uint32 {
	for which, named := range r.named(literals) {
		if named == offset {
			return uint32(which + 1)
		}
	}
	return offset + repeats
}

// after returns the recent offsets that follow a sequence.
func (r *recentOffsets) after(literals, value uint32) recentOffsets {
	if value > repeats {
		return recentOffsets{value - repeats, r[0], r[1]}
	}
	if literals == 0 {
		value++
	}
	switch value {
	case 1:
		return *r
	case 2:
		return recentOffsets{r[1], r[0], r[2]}
	case 3:
		return recentOffsets{r[2], r[0], r[1]}
	}
	return recentOffsets{r[0] - 1, r[0], r[1]}
}

// arrival is the cheapest known way to a position that ends in a match.
type arrival struct {
	price int32
	// The match has this length and offset value, and so many literals before it.
	length, value, literals uint32
}

// run is a way to the current position: an arrival, and then only literals.
type run struct {
	price    int32 // without that of the literals' count
	literals uint32
	recent   recentOffsets
}

// parser finds the cheapest sequences for a block.
type parser struct {
	prices prices
	good   int
	// The matches of position i of the block are matches[firsts[i]:firsts[i+1]].
	matches []matchtree.Match
	firsts  [maxBlock + 1]uint32

	arrivals [maxBlock + 1]arrival
	recents  [maxBlock + 1]recentOffsets // after each arrival that was used
	parsed   stretch
}

// findMatches gathers those of a block. One of the finder's GoodLength is made as long as it can be, and none start inside it.
func (p *parser) findMatches(finder *matchtree.Finder, data []byte, start, end int) {
	p.matches, p.good = p.matches[:0], min(finder.GoodLength, shortLengths-1)
	for pos := start; pos < end; pos++ {
		p.firsts[pos-start] = uint32(len(p.matches))
		for _, m := range finder.Insert(pos, minMatch-1) {
			length := min(int(m.Length), end-pos)
			if length >= p.good {
				length = matchtree.CommonLength(data, pos-int(m.Distance)-1, pos, length, end-pos)
			}
			p.matches = append(p.matches, matchtree.Match{Length: uint32(length), Distance: m.Distance})
			if length >= p.good {
				p.firsts[pos-start+1] = uint32(len(p.matches))
				// The bytes of a long match are in the trees already. Only its end starts anything new.
				finder.Skip(max(pos+1, pos+length-p.good), pos+length)
				pos += length - 1
				break
			}
		}
	}
	p.firsts[end-start] = uint32(len(p.matches))
}

const unreached = math.MaxInt32

// parse returns the sequences of a block, which last until the next call, and the recent offsets after them.
//
// It follows two runs at a time: the cheapest, and the one that this last overtook. The second may yet win by its recent
// offsets, or because the count of its literals is paid for already.
func (p *parser) parse(data []byte, start, end int, recent recentOffsets) (stretch, recentOffsets) {
	size := end - start
	for i := range p.arrivals[:size+1] {
		p.arrivals[i].price = unreached
	}
	p.recents[0] = recent
	best, second := run{recent: recent}, run{price: unreached}
	for i := 0; ; {
		if a := &p.arrivals[i]; a.price != unreached {
			fresh := run{price: a.price}
			isBest := best.price == unreached || p.withCount(&fresh, 1) < p.withCount(&best, 1)
			if isBest || a.price < second.price {
				fresh.recent = p.recents[i-int(a.length+a.literals)].after(a.literals, a.value)
				p.recents[i], second = fresh.recent, fresh
			}
			if isBest {
				best, second = fresh, best
			}
		}
		if i == size {
			return p.trace(data[start:end], size-int(best.literals)), best.recent
		}
		pos, matches := start+i, p.matches[p.firsts[i]:p.firsts[i+1]]
		if n := len(matches); n > 0 && int(matches[n-1].Length) >= p.good {
			i += p.takeLong(data, pos, i, &best, matches[n-1])
			best.price, second.price = unreached, unreached
			continue
		}
		if limit := min(end-pos, p.good); limit >= minMatch && pos+4 <= len(data) {
			p.offerMatches(i, &best, matches, p.offerRepeats(data, pos, i, limit, &best))
			if second.price != unreached {
				p.offerRepeats(data, pos, i, limit, &second)
			}
		}
		literal := p.prices.literals[data[pos]]
		best.price += literal
		best.literals++
		if second.price != unreached {
			second.price += literal
			second.literals++
		}
		i++
	}
}

// withCount returns the price of a run that ends after so many more literals, without those.
func (p *parser) withCount(r *run, more uint32) int32 {
	return r.price + p.prices.of(zstd.LiteralLength, min(r.literals+more, maxBlock-1))
}

func (p *parser) offsetPrice(value uint32) int32 {
	return p.prices.fields[zstd.OffsetValue][bits.Len32(value|1)-1] + perSequence
}

// offer offers a match at each length from shortest to longest.
func (p *parser) offer(i int, price int32, shortest, longest int, value, literals uint32) {
	lengths := &p.prices.short[zstd.MatchLength]
	arrivals := p.arrivals[i:][:longest+1]
	for length := shortest; length < len(arrivals); length++ {
		if total := price + lengths[uint8(length)]; total < arrivals[length].price {
			arrivals[length] = arrival{total, uint32(length), value, literals}
		}
	}
}

// offerRepeats offers the matches at a run's recent offsets, and returns the length of the longest.
func (p *parser) offerRepeats(data []byte, pos, i, limit int, r *run) (longest int) {
	here := binary.LittleEndian.Uint32(data[pos:])
	longest = minMatch - 1
	for which, offset := range r.recent.named(r.literals) {
		from := pos - int(offset)
		if uint(from) >= uint(pos) || (binary.LittleEndian.Uint32(data[from:])^here)<<8 != 0 {
			continue
		}
		length, value := matchtree.CommonLength(data, from, pos, minMatch, limit), uint32(which+1)
		p.offer(i, p.withCount(r, 0)+p.offsetPrice(value), minMatch, length, value, r.literals)
		longest = max(longest, length)
	}
	return longest
}

// offerMatches offers the lengths past covered.
func (p *parser) offerMatches(i int, r *run, matches []matchtree.Match, covered int) {
	if len(matches) == 0 {
		return
	}
	price := p.withCount(r, 0)
	for _, m := range matches {
		if value := m.Distance + 1 + repeats; int(m.Length) > covered {
			p.offer(i, price+p.offsetPrice(value), covered+1, int(m.Length), value, r.literals)
			covered = int(m.Length)
		}
	}
}

// takeLong ends a run with a long match, by a recent offset if one will do, and returns its length.
func (p *parser) takeLong(data []byte, pos, i int, r *run, m matchtree.Match) int {
	length, value := int(m.Length), m.Distance+1+repeats
	for which, offset := range r.recent.named(r.literals) {
		from := pos - int(offset)
		if uint(from) < uint(pos) && matchtree.CommonLength(data, from, pos, 0, length) == length {
			value = uint32(which + 1)
			break
		}
	}
	price := p.withCount(r, 0) + p.offsetPrice(value) + p.prices.of(zstd.MatchLength, m.Length)
	if a := &p.arrivals[i+length]; price < a.price {
		*a = arrival{price, m.Length, value, r.literals}
	}
	return length
}

// trace follows the arrivals back from the last.
func (p *parser) trace(block []byte, last int) stretch {
	sequences, literals := p.parsed.sequences[:0], p.parsed.literals[:0]
	for i := last; i > 0; {
		a := p.arrivals[i]
		sequences = append(sequences, sequence{zstd.LiteralLength: a.literals, zstd.OffsetValue: a.value, zstd.MatchLength: a.length})
		i -= int(a.length + a.literals)
	}
	slices.Reverse(sequences)
	for _, q := range sequences {
		literals = append(literals, block[:q[zstd.LiteralLength]]...)
		block = block[q[zstd.LiteralLength]+q[zstd.MatchLength]:]
	}
	p.parsed = stretch{sequences, append(literals, block...)}
	return p.parsed
}
