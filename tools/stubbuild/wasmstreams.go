package main

import (
	"encoding/binary"
	"slices"

	"github.com/sheaf/sheaf/internal/decode/wire"
)

// The streams that a module is split into. Opcodes repeat far more than their operands do, so apart they compress
// about a sixth better. stub/web/shared/module.js joins them again.
const (
	beforeCode = iota
	afterCode
	opcodes
	locals
	constants
	calls
	stackLoads
	otherLoads
	stores
	streamCount
)

// Opcodes, from the WebAssembly specification.
const (
	opCall                             = 0x10
	opLocalGet, opLocalTee             = 0x20, 0x22
	firstLoad, firstStore, lastStore   = 0x28, 0x36, 0x3e
	firstConstant, lastIntegerConstant = 0x41, 0x42
)

// splitModule returns a header, which has the length of each stream in four bytes, and the streams.
//
// It does not parse the code exactly. A byte that only looks like an opcode moves the number after it to
// another stream, from where it comes back all the same.
func splitModule(module []byte) [][]byte {
	c := wire.Cursor{Rest: module[wasmHeaderSize:]}
	for c.Byte() != wasmCodeSection {
		c.Bytes()
	}
	codeSize := int(c.Uint())
	at := len(module) - len(c.Rest)
	end := at + codeSize

	streams := make([][]byte, streamCount)
	move := func(stream int) byte {
		streams[stream] = append(streams[stream], module[at])
		at++
		return module[at-1]
	}
	streams[beforeCode] = module[:at]
	for afterStackPointer := false; at < end; {
		op, stream, isStackPointer := move(opcodes), opcodes, false
		switch {
		case op == opLocalGet && module[at] == 0:
			// Nearly half of all locals are the stack pointer, so this one stays among the opcodes.
			move(opcodes)
			isStackPointer = true
		case op == opLocalGet:
			streams[opcodes] = append(streams[opcodes], 1)
			stream = locals
		case op > opLocalGet && op <= opLocalTee:
			stream = locals
		case op == opCall:
			stream = calls
		case op == firstConstant || op == lastIntegerConstant:
			stream = constants
		case op >= firstLoad && op <= lastStore:
			move(opcodes) // the alignment
			stream = accessStream(op, afterStackPointer)
		}
		for more := stream != opcodes; more; {
			more = move(stream) >= 0x80
		}
		afterStackPointer = isStackPointer
	}
	streams[afterCode] = module[at:]

	var header []byte
	for _, stream := range streams {
		header = binary.LittleEndian.AppendUint32(header, uint32(len(stream)))
	}
	streams[beforeCode] = slices.Concat(header, streams[beforeCode])
	return streams
}

func accessStream(op byte, afterStackPointer bool) int {
	switch {
	case op >= firstStore:
		return stores
	case afterStackPointer:
		return stackLoads
	}
	return otherLoads
}
