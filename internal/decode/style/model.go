package style

import (
	"math/bits"

	"github.com/sheaf/sheaf/internal/decode/wire"
)

// Styles mostly follow from the text: a log's ERROR is always red. Written out, their runs would cost more
// than the codes did among the words, so a list may instead code them against this model of the text.

// Coder codes one decision, whose chance of being 1 is given in 65,536ths.
type Coder interface {
	// Bit says whether a run starts at the byte at, if place is Starts, or else gives that bit of its style.
	Bit(chance uint32, at, place int) uint32
}

// Starts is the place of the decision whether a run starts.
const Starts = -1

const (
	slotBits    = 16
	maxContexts = 8
	lookAhead   = 16
)

// slot is what one context has learned: its share of the log odds in 256ths of a bit, and from how many errors.
type slot struct{ weight, errors int16 }

// Model predicts runs from the text around them, by logistic regression over hashed contexts.
type Model struct {
	slots    []slot
	contexts [maxContexts]uint32
	count    int // of contexts in use
}

func mix(hash, n uint32) uint32 { return (hash ^ hash>>15 + n + 1) * 0x2c9277b5 }

// shape is 'a' for a letter or a byte past ASCII, 'A' for a capital, '0' for a digit, and else the byte.
//
//go:noinline
func shape(text []byte, at int) (shape uint32, inWord bool) {
	if uint(at) >= uint(len(text)) {
		return '\n', false
	}
	switch b := text[at]; {
	case b-'a' < 26 || b >= 0x80:
		return 'a', true
	case b-'A' < 26:
		return 'A', true
	case b-'0' < 10:
		return '0', true
	default:
		return uint32(b), false
	}
}

// wordAhead hashes the text from at to the end of its first word or line, with all digits alike.
func wordAhead(text []byte, at int) (hash uint32) {
	for end, seen := at+lookAhead, false; at < end; at++ {
		s, inWord := shape(text, at)
		if s == '\n' || seen && !inWord {
			break
		}
		seen = inWord
		if s != '0' {
			hash = mix(hash, uint32(text[at]))
		}
	}
	return hash
}

// Walk codes every decision about a text whose dictionary has so many styles, and appends the runs.
func (m *Model) Walk(runs []Run, text []byte, styles int, coder Coder) []Run {
	m.slots = wire.Resize(m.slots, 1<<slotBits)
	clear(m.slots)
	var style, earlier, wordBefore, lineShape, opener uint32
	before, afterWord := shape(text, -1)
	for at := 0; at <= len(text); at++ {
		next, inWord := shape(text, at)
		edge := mix(before, next)
		m.contexts[0], m.count = edge, 1
		if !afterWord || !inWord {
			word := wordAhead(text, at)
			if before == '\n' {
				lineShape, opener = 0, next
			}
			m.contexts, m.count = [...]uint32{
				edge, next, word, mix(wordBefore, edge), mix(wordBefore, word),
				mix(earlier, edge), mix(lineShape, next), mix(mix(opener, earlier), next),
			}, maxContexts
			lineShape = mix(lineShape, next)
			if inWord {
				wordBefore = word
			}
		}
		if m.decide(coder, style<<8, at, Starts) != 0 {
			node := uint32(1)
			width := bits.Len(uint(styles - 1))
			for place := width - 1; place >= 0; place-- {
				node = node<<1 | m.decide(coder, mix(style, node), at, place)
			}
			earlier, style = style, node-1<<width
			runs = append(runs, Run{int32(at), int32(style)})
		}
		before, afterWord = next, inWord
	}
	return runs
}

// decide codes one decision, and learns from it.
func (m *Model) decide(coder Coder, question uint32, at, place int) uint32 {
	var used [maxContexts]*slot
	odds := int32(0)
	if place == Starts {
		odds = -4 << 8
	}
	for i, context := range m.contexts[:m.count] {
		used[i] = &m.slots[mix(mix(question+uint32(i), context), 0)>>(32-slotBits)]
		odds += int32(used[i].weight)
	}
	// The chance is 1 / (1 + 2^-odds), with straight lines between the powers of two.
	size := uint32(min(max(odds, -odds), 15<<8))
	chance := 1 << 24 / (256 + (256+size&255)<<(size>>8))
	if odds > 0 {
		chance = 1<<16 - chance
	}
	bit := coder.Bit(chance, at, place)
	miss := int32(bit<<16) - int32(chance)
	for _, s := range used[:m.count] {
		step := miss * (8 + 160/int32(s.errors+4)) / int32(m.count+4) >> 8
		s.weight = int16(min(max(int32(s.weight)+step, -1<<13), 1<<13))
		if max(miss, -miss) > 1<<12 && s.errors < 255 {
			s.errors++
		}
	}
	return bit
}

// bitReader is a binary arithmetic decoder. Past the end of its input it reads zeros.
type bitReader struct {
	rest         []byte
	width, value uint64
}

// MinWidth is the narrowest range that the arithmetic coder splits.
const MinWidth = 1 << 24

func (r *bitReader) Bit(chance uint32, _, _ int) uint32 {
	for r.width = max(r.width, 1); r.width < MinWidth; r.width <<= 8 {
		r.value <<= 8
		if len(r.rest) > 0 {
			r.value |= uint64(r.rest[0])
			r.rest = r.rest[1:]
		}
	}
	split := r.width * uint64(chance) >> 16
	if r.value < split {
		r.width = split
		return 1
	}
	r.value -= split
	r.width -= split
	return 0
}
