package main

import (
	"bytes"
	"encoding/binary"
	"math/bits"

	"github.com/sheaf/sheaf/internal/decode/wire"
)

// Offsets in Go's moduledata, and in a type's descriptor (internal/abi.Type).
const (
	moduleTypes, moduleTypesEnd = 8 * 37, 8 * 38
	moduleTypeLinks             = 8 * 45

	typeHash, typeFlags, typeAlign, typeKind = 16, 20, 21, 23
	typeEqual, typeName, typeSize            = 24, 40, 48
	typeSpacing, lastKind                    = 32, 26
	wasmI64Const                             = 0x42
)

// clearTypes clears what describes types for reflection and the collector. Of the descriptors that code or an
// itab points to, it keeps what our runtime reads: the size, the flags and the function that compares.
func clearTypes(memory, moduledata, code []byte) {
	field := func(offset int) int { return int(wire.Uint64(moduledata[offset:])) }
	clear(memory[field(moduleTypeLinks):][:4*field(moduleTypeLinks+8)])

	// The names come first, then the descriptors, then strings. Only their shape tells where descriptors end.
	start := field(moduleTypes)
	var found []int
	for at := start; at+typeSize <= field(moduleTypesEnd); at += typeSpacing {
		t, names := memory[at:], at-start
		if len(found) > 0 {
			names = found[0] - start
		}
		align, kind, name := t[typeAlign], t[typeKind], int(wire.Uint32(t[typeName:]))
		if bits.OnesCount8(align) == 1 && align <= 8 && t[typeAlign+1] == align && 0 < kind && kind <= lastKind &&
			wire.Uint32(t[typeHash:]) != 0 && wire.Uint64(t) < 1<<32 && 0 < name && name < names {
			found = append(found, at)
		}
	}
	if len(found) == 0 {
		return
	}
	end := found[len(found)-1]
	original := bytes.Clone(memory[:end])
	clear(memory[start:end])
	for _, at := range found[:len(found)-1] {
		// A constant is signed, so one whose last group has its top bit set goes on with a zero group.
		constant := wire.AppendUint([]byte{wasmI64Const}, int64(at))
		if last := len(constant) - 1; constant[last] >= 0x40 {
			constant = append(constant[:last], constant[last]|0x80, 0)
		}
		if bytes.Contains(code, constant) || bytes.Contains(memory[end:], binary.LittleEndian.AppendUint64(nil, uint64(at))) {
			copy(memory[at:][:8], original[at:])
			memory[at+typeFlags] = original[at+typeFlags]
			copy(memory[at+typeEqual:][:8], original[at+typeEqual:])
		}
	}
}
