// Package oldcodec decodes the methods that unzip and tar still read, and that no well-kept Go library has:
// Deflate64, Implode and Shrink of PKWARE's APPNOTE.TXT, and the LZW of the compress program.
package oldcodec

import (
	"errors"
	"io"
	"math/bits"
)

// ErrDamaged means that the input is not what the method writes.
var ErrDamaged = errors.New("its compressed data is damaged")

// history is the furthest that any of the methods reaches back, and also how much is decoded at a time.
const history = 64 << 10

// stream is the part that the decoders share. It makes an io.Reader of a function that decodes one more symbol.
type stream struct {
	source io.ByteReader
	bits   uint64 // the next one lowest
	count  int    // of those bits
	ended  error  // why the source gave no more

	step   func()
	output []byte // history, and then what is unread
	unread int    // where that starts
	err    error
}

func (s *stream) Read(p []byte) (int, error) {
	if s.unread == len(s.output) && s.err == nil {
		if s.unread > 2*history {
			s.output = append(s.output[:0], s.output[s.unread-history:]...)
			s.unread = history
		}
		for s.err == nil && len(s.output)-s.unread < history {
			s.step()
		}
	}
	n := copy(p, s.output[s.unread:])
	// An error waits for a call of its own. A method with no end mark meets one just past the bytes that are wanted.
	s.unread += n
	if n > 0 || len(p) == 0 {
		return n, nil
	}
	return n, s.err
}

// fail keeps the first error. After it the bits are zeros, so a step need not check each one that it takes.
func (s *stream) fail(err error) {
	if s.err == nil {
		s.err = err
	}
}

// has reports whether n more bits are there.
func (s *stream) has(n int) bool {
	for s.count < n && s.ended == nil {
		var b byte
		b, s.ended = s.source.ReadByte()
		if s.ended == nil {
			s.bits |= uint64(b) << s.count
			s.count += 8
		}
	}
	return s.count >= n
}

func (s *stream) take(n int) int {
	if !s.has(n) {
		if errors.Is(s.ended, io.EOF) {
			s.fail(io.ErrUnexpectedEOF)
		}
		s.fail(s.ended)
		return 0
	}
	value := s.bits & (1<<n - 1)
	s.bits >>= n
	s.count -= n
	return int(value)
}

func (s *stream) emit(b ...byte) {
	if s.err == nil {
		s.output = append(s.output, b...)
	}
}

// repeat copies earlier output, which may overlap the copy.
func (s *stream) repeat(distance, length int) {
	if distance > len(s.output) {
		s.fail(ErrDamaged)
	}
	for from := len(s.output) - distance; length > 0 && s.err == nil; {
		n := min(length, len(s.output)-from)
		s.emit(s.output[from : from+n]...)
		length -= n
	}
}

// prefixCode is a canonical Huffman code, as a table by the next bits of the input.
type prefixCode struct {
	table []codeword
	width int
}

type codeword struct {
	symbol uint16
	length uint8 // 0 where no codeword starts so
}

// build makes the code in which each symbol has the given length, of up to 16 bits.
// Implode writes each bit inverted.
func (s *stream) build(c *prefixCode, lengths []uint8, inverted bool) {
	c.width = 0
	for _, length := range lengths {
		c.width = max(c.width, int(length))
	}
	c.table = append(c.table[:0], make([]codeword, 1<<c.width)...)
	next := 0
	for length := 1; length <= c.width; length++ {
		next <<= 1
		for symbol := range lengths {
			if int(lengths[symbol]) != length {
				continue
			}
			if next >= 1<<length {
				s.fail(ErrDamaged)
				return
			}
			first := int(bits.Reverse16(uint16(next)) >> (16 - length))
			next++
			if inverted {
				first ^= 1<<length - 1
			}
			for i := first; i < len(c.table); i += 1 << length {
				c.table[i] = codeword{uint16(symbol), uint8(length)}
			}
		}
	}
}

func (s *stream) symbol(c *prefixCode) int {
	s.has(c.width) // the last codeword may be shorter than the longest
	word := c.table[s.bits&(1<<c.width-1)]
	if word.length == 0 {
		s.fail(ErrDamaged)
	}
	s.take(int(word.length))
	return int(word.symbol)
}
