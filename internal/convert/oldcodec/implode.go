package oldcodec

import "io"

// The flags of a zip member that say how it was imploded.
const (
	flagLargeWindow   = 1 << 1
	flagCodedLiterals = 1 << 2
)

// Implode returns a reader of the size bytes that method 6 of a zip file decodes to. See APPNOTE.TXT, section 5.3.
func Implode(source io.ByteReader, flags uint16, size int64) io.Reader {
	const longLength = 63 // is followed by a byte to add
	// A match may reach back before the start, where all is zeros.
	s := &stream{source: source, output: make([]byte, history), unread: history}
	var literals, lengths, distances prefixCode
	lowBits, minLength, codedLiterals := 6, 2, flags&flagCodedLiterals != 0
	if flags&flagLargeWindow != 0 {
		lowBits++
	}
	if codedLiterals {
		minLength++
		s.readTree(&literals, 256)
	}
	s.readTree(&lengths, 64)
	s.readTree(&distances, 64)
	s.step = func() {
		switch isLiteral := s.take(1) == 1; {
		case isLiteral && codedLiterals:
			s.emit(byte(s.symbol(&literals)))
		case isLiteral:
			s.emit(byte(s.take(8)))
		default:
			low := s.take(lowBits)
			distance := s.symbol(&distances)<<lowBits | low
			length := s.symbol(&lengths)
			if length == longLength {
				length += s.take(8)
			}
			s.repeat(1+distance, minLength+length)
		}
	}
	return io.LimitReader(s, size)
}

// readTree reads runs of symbols that have the same length.
func (s *stream) readTree(c *prefixCode, symbols int) {
	var lengths []uint8
	for range s.take(8) + 1 {
		length := s.take(4) + 1
		lengths = append(lengths, run(uint8(length), s.take(4)+1)...)
	}
	if len(lengths) != symbols {
		s.fail(ErrDamaged)
	}
	s.build(c, lengths, true)
}
