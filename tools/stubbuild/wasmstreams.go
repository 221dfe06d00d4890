package main

import (
	"bytes"
	"encoding/binary"
	"slices"

	"github.com/sheaf/sheaf/internal/decode/wire"
)

// The streams that a module is split into. Opcodes repeat far more than their operands do, so apart they compress
// about a fifth better. stub/web/shared/module.js joins them again.
const (
	beforeCode = iota
	afterCode
	opcodes
	locals
	constants
	calls
	offsets
	// These three have one byte for each offset, which counts words.
	stackLoads
	wordLoads
	wordStores
	streamCount
)

// Opcodes, from the WebAssembly specification.
const (
	opCall                  = 0x10
	opLocalGet, opLocalTee  = 0x20, 0x22
	firstAccess, lastAccess = 0x28, 0x3e
)

// Most of Go's code moves words to and from its stack. So these runs have opcodes of our own, from firstShorthand on.
// The first three go on with an offset, in the streams from stackLoads on.
var shorthands = [...]string{
	"\x20\x00\x29\x03", // local.get of the stack pointer, i64.load
	"\x29\x03",         // i64.load
	"\x37\x03",         // i64.store
	"\x20\x00",         // local.get of the stack pointer
}

const (
	firstShorthand = 0xf0
	// escapeByte goes before a byte of the code that would be taken for one of our own.
	escapeByte = firstShorthand + byte(len(shorthands))
	wordSize   = 8
)

// splitter moves bytes from the rest of a module to the streams.
type splitter struct {
	rest    []byte
	streams [streamCount][]byte
}

// splitModule returns the streams. The first starts with the length of the module and of each stream, in four bytes each.
//
// It does not parse the code exactly. A byte that only looks like an opcode moves the number after it to
// another stream, from where it comes back all the same.
func splitModule(module []byte) [][]byte {
	c := wire.Cursor{Rest: module[wasmHeaderSize:]}
	for c.Byte() != wasmCodeSection {
		c.Bytes()
	}
	codeSize := int(c.Uint())
	s := splitter{rest: c.Rest}
	s.streams[beforeCode] = module[:len(module)-len(c.Rest)]
	for len(s.rest) > len(c.Rest)-codeSize {
		if !s.moveShorthand() {
			s.moveInstruction()
		}
	}
	s.streams[afterCode] = s.rest

	header := binary.LittleEndian.AppendUint32(nil, uint32(len(module)))
	for _, stream := range s.streams {
		header = binary.LittleEndian.AppendUint32(header, uint32(len(stream)))
	}
	s.streams[beforeCode] = slices.Concat(header, s.streams[beforeCode])
	return s.streams[:]
}

func (s *splitter) put(stream int, b byte) { s.streams[stream] = append(s.streams[stream], b) }

func (s *splitter) move(stream int) byte {
	b := s.rest[0]
	s.put(stream, b)
	s.rest = s.rest[1:]
	return b
}

func (s *splitter) moveNumber(stream int) {
	for more := true; more; {
		more = s.move(stream) >= 0x80
	}
}

func (s *splitter) moveShorthand() bool {
	for i, run := range shorthands {
		rest, found := bytes.CutPrefix(s.rest, []byte(run))
		if stream := stackLoads + i; found && stream < streamCount {
			offset, _ := binary.Uvarint(rest)
			words := byte(offset / wordSize)
			rest, found = bytes.CutPrefix(rest, binary.AppendUvarint(nil, uint64(words)*wordSize))
			if found {
				s.put(stream, words)
			}
		}
		if found {
			s.put(opcodes, firstShorthand+byte(i))
			s.rest = rest
			return true
		}
	}
	return false
}

func (s *splitter) moveInstruction() {
	if op := s.rest[0]; firstShorthand <= op && op <= escapeByte {
		s.put(opcodes, escapeByte)
	}
	switch op := s.move(opcodes); {
	case opLocalGet <= op && op <= opLocalTee:
		s.moveNumber(locals)
	case op == wasmI32Const || op == wasmI64Const:
		s.moveNumber(constants)
	case op == opCall:
		s.moveNumber(calls)
	case firstAccess <= op && op <= lastAccess:
		s.move(opcodes) // the alignment
		s.moveNumber(offsets)
	}
}
