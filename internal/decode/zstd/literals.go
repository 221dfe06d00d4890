package zstd

import (
	"math/bits"

	"github.com/sheaf/sheaf/internal/decode/wire"
)

const (
	maxCodeBits = 11
	// codesPerWindow of the longest codes fit in the bits that block.before returns.
	codesPerWindow = 5
)

// huffmanTable maps the next maxCodeBits of a stream to a symbol (high byte) and its code's length (low byte).
type huffmanTable struct {
	codes [1 << maxCodeBits]uint16
	ready bool
}

var weightAlphabet = Alphabet{ExtraBits: "\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00", MaxLog: 6}

// readLiterals decodes the literals section (3.1.1.3.1) into s.literals, and returns their count.
func (s *state) readLiterals(in *wire.Cursor) (int, bool) {
	kind, format := s.block.field(0, 2), s.block.field(2, 2)
	if kind < typeCompressed {
		width := int("\x05\x0c\x05\x14"[format&3])
		count := s.block.field(3+format&1, width)
		in.Take((width + 4) >> 3)
		if count > maxBlock {
			return 0, false
		}
		readPlain(s.literals[:count], in, kind)
		return count, !in.Bad
	}
	width := int("\x0a\x0a\x0e\x12"[format&3])
	count, size := s.block.field(4, width), s.block.field(4+width, width)
	in.Take((width + 2) >> 2)
	after := len(in.Rest) - size
	if count > maxBlock || after < 0 || kind == typeCompressed && !s.readHuffman(in) || !s.huffman.ready {
		return 0, false
	}

	var streams [4]stream
	last, each, done := 0, count, 0
	if format != 0 {
		last, each = 3, (count+3)>>2
		sizes := number(in, 6)
		for i := range last {
			streams[i] = s.block.takeStream(in, int(uint16(sizes)))
			sizes >>= 16
		}
	}
	streams[last] = s.block.takeStream(in, len(in.Rest)-after)
	if in.Bad || last*each > count {
		return 0, false
	}
	if format != 0 {
		done = s.decodeInterleaved(&streams, each, count-last*each)
	}
	for i, from := range streams[:last+1] {
		for at := i*each + done; at < min(count, (i+1)*each); at++ {
			code := s.huffman.codes[s.block.before(from.pos)>>(64-maxCodeBits)]
			s.literals[at] = byte(code >> 8)
			from.pos -= int(uint8(code))
		}
		if from.pos != from.end {
			return 0, false
		}
	}
	return count, true
}

// decodeInterleaved decodes up to limit literals from each stream, in step so that their lookups overlap.
// It returns how many that was.
func (s *state) decodeInterleaved(streams *[4]stream, each, limit int) (done int) {
	const index, mask = 64 - maxCodeBits, maxBlock - 1
	for done+codesPerWindow <= limit {
		// The low bit moves up as codes are shifted out, and so counts them.
		w0, w1 := s.block.before(streams[0].pos)|1, s.block.before(streams[1].pos)|1
		w2, w3 := s.block.before(streams[2].pos)|1, s.block.before(streams[3].pos)|1
		for end := done + codesPerWindow; done < end; done++ {
			code := s.huffman.codes[w0>>index]
			w0 <<= code & 63
			s.literals[done&mask] = byte(code >> 8)
			code = s.huffman.codes[w1>>index]
			w1 <<= code & 63
			s.literals[(done+each)&mask] = byte(code >> 8)
			code = s.huffman.codes[w2>>index]
			w2 <<= code & 63
			s.literals[(done+2*each)&mask] = byte(code >> 8)
			code = s.huffman.codes[w3>>index]
			w3 <<= code & 63
			s.literals[(done+3*each)&mask] = byte(code >> 8)
		}
		streams[0].pos -= bits.TrailingZeros64(w0)
		streams[1].pos -= bits.TrailingZeros64(w1)
		streams[2].pos -= bits.TrailingZeros64(w2)
		streams[3].pos -= bits.TrailingZeros64(w3)
	}
	return done
}

// readHuffman reads a tree's description (4.2.1) and builds its table.
func (s *state) readHuffman(in *wire.Cursor) bool {
	var weights [256]uint8
	count := s.readWeights(in, &weights)
	total := 0
	for _, weight := range weights[:count] {
		total += 1 << (weight & 15) >> 1
	}
	depth := bits.Len(uint(total))
	rest := 1<<(depth&31) - total
	if in.Bad || total == 0 || depth > maxCodeBits || rest&(rest-1) != 0 {
		return false
	}
	weights[count] = uint8(bits.Len(uint(rest)))
	codes := s.huffman.codes[:]
	for length := depth; length > 0; length-- {
		for symbol, weight := range weights[:count+1] {
			if int(weight) == depth+1-length {
				span := codes[:len(s.huffman.codes)>>(length&15)]
				for i := range span {
					span[i] = uint16(symbol<<8 | length)
				}
				codes = codes[len(span):]
			}
		}
	}
	s.huffman.ready = true
	return true
}

// readWeights reads the weights of all symbols but the last, and returns their count, or zero if they are bad.
func (s *state) readWeights(in *wire.Cursor, weights *[256]uint8) int {
	header := int(number(in, 1))
	if header >= 128 {
		count, start := header-127, s.block.position(in)
		for i := range count {
			weights[i] = uint8(s.block.field(start+4*(i^1), 4))
		}
		in.Take((count + 1) >> 1)
		return count
	}
	after := len(in.Rest) - header
	if !s.block.readTable(&s.weights, &weightAlphabet, in) {
		return 0
	}
	from := s.block.takeStream(in, len(in.Rest)-after)
	current := s.block.read(&from, s.weights.log)
	other := s.block.read(&from, s.weights.log)
	for i := range len(weights) - 1 {
		state := &s.weights.states[current&(maxStates-1)]
		weights[i] = uint8(state.value)
		if from.pos < from.end {
			return i + 1
		}
		current, other = other, int(state.next)+s.block.read(&from, state.nextBits)
	}
	return 0
}
