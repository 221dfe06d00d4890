// Package zstd decodes one Zstandard frame (RFC 8878) that needs no dictionary. Its encoder is zstdenc.
//
// The output is the window, so any offset within it is accepted. A content checksum is skipped,
// because the record that holds the frame has its own.
package zstd

import (
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

const (
	magic    = 0xFD2FB528
	maxBlock = 128 << 10

	// Bits of the frame header descriptor (3.1.1.1.1).
	hasDictionary = 0x03
	hasChecksum   = 0x04
	reservedFlag  = 0x08
	singleSegment = 0x20

	// Types of block (3.1.1.2.2), and of literals section (3.1.1.3.1.1).
	typeRaw        = 0
	typeRun        = 1
	typeCompressed = 2
)

// Decoder implements codec.Blob.
type Decoder struct{ state *state }

// state is what the blocks of a frame share.
type state struct {
	block    block
	literals [maxBlock + wideCopy]byte
	huffman  huffmanTable
	weights  fseTable
	tables   [Fields]fseTable
	current  [Fields]int // the state of each table
	offsets  [3]uint32
	batch    [256]sequence
}

// Decode fills dst from the frame that is all of payload.
func (d *Decoder) Decode(dst, payload []byte) error {
	if d.state == nil {
		d.state = new(state)
	}
	if !d.state.frame(dst, &wire.Cursor{Rest: payload}) {
		return fault.New(fault.Damaged, "bad zstd data")
	}
	return nil
}

func (s *state) frame(dst []byte, in *wire.Cursor) bool {
	flags, ok := readHeader(in, len(dst))
	if !ok {
		return false
	}
	s.offsets = [3]uint32{1, 4, 8}
	s.huffman.ready = false
	for i := range s.tables {
		s.tables[i].ready = false
	}
	done := 0
	for last := false; !last; {
		header := int(number(in, 3))
		kind, size := header>>1&3, header>>3
		last = header&1 != 0
		switch {
		case in.Bad || size > maxBlock || kind > typeCompressed:
			return false
		case kind == typeCompressed:
			done, ok = s.compressedBlock(dst[:min(len(dst), done+maxBlock)], done, in.Take(size))
			if !ok {
				return false
			}
		case size > len(dst)-done:
			return false
		default:
			readPlain(dst[done:done+size], in, kind)
			done += size
		}
	}
	if flags&hasChecksum != 0 {
		in.Take(4)
	}
	return !in.Bad && len(in.Rest) == 0 && done == len(dst)
}

// readHeader reads the frame header, and checks the content size if that is given.
func readHeader(in *wire.Cursor, size int) (flags byte, ok bool) {
	if number(in, 4) != magic {
		return 0, false
	}
	flags = byte(number(in, 1))
	width := 1 << (flags >> 6)
	if flags&singleSegment == 0 {
		in.Take(1)
		width &^= 1
	}
	if width == 2 {
		size -= 256
	}
	dictionary := number(in, 1<<(flags&hasDictionary)>>1)
	return flags, flags&reservedFlag == 0 && dictionary == 0 && (width == 0 || number(in, width) == uint64(size))
}

// compressedBlock decodes body into dst from done on, and returns how far dst is then filled.
func (s *state) compressedBlock(dst []byte, done int, body []byte) (int, bool) {
	in := s.block.load(body)
	literals, ok := s.readLiterals(&in)
	if !ok {
		return 0, false
	}
	return s.readSequences(dst, done, &in, literals)
}

// readPlain fills dst with raw bytes or with a run of one.
//
//go:noinline
func readPlain(dst []byte, in *wire.Cursor, kind int) {
	if kind == typeRaw {
		copy(dst, in.Take(len(dst)))
		return
	}
	for n := copy(dst, in.Take(1)); n > 0 && n < len(dst); n *= 2 {
		copy(dst[n:], dst[:n])
	}
}

// number reads a little-endian number of up to eight bytes.
//
//go:noinline
func number(in *wire.Cursor, width int) (n uint64) {
	for i, b := range in.Take(width) {
		n |= uint64(b) << (8 * i & 63)
	}
	return n
}
