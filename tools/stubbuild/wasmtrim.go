package main

import (
	"bytes"
	"errors"
	"slices"

	"github.com/sheaf/sheaf/internal/decode/wire"
)

// A module has no symbols for its data. These start the linker's table of functions, which only tracebacks and the
// collector read, and the runtime's typesEnd.
const (
	functionTableMagic = "\xf1\xff\xff\xff\x00\x00\x01\x08"
	typesEndTag        = "types\xe9\x9d\xd1"
)

// Offsets in Go's moduledata, which starts with the address of the function table.
const (
	moduleTypes     = 8 * 37
	moduleTableEnd  = 8 * 41
	moduleTypeLinks = 8 * 45 // and then their count
	moduleSize      = 8 * 74
)

var errWasmLayout = errors.New("the linker's wasm module is not laid out as expected")

// trimWasmData writes a data section again, without what only Go's own runtime would read.
func trimWasmData(c wire.Cursor, code []byte) ([]byte, error) {
	var memory []byte
	for range c.Uint() {
		c.Take(2) // memory 0, i32.const
		address := int(c.Uint())
		c.Byte() // end
		data := c.Bytes()
		memory = append(memory, make([]byte, max(0, address+len(data)+moduleSize-len(memory)))...)
		copy(memory[address:], data)
	}
	if c.Bad {
		return nil, errWasmLayout
	}
	if err := trimWasmMemory(memory, code); err != nil {
		return nil, err
	}
	return dataSection(memory), nil
}

// only returns where the one occurrence of a mark is, or -1.
func only(memory, mark []byte) int {
	if bytes.Count(memory, mark) != 1 {
		return -1
	}
	return bytes.Index(memory, mark)
}

func trimWasmMemory(memory, code []byte) error {
	word := func(at int) int { return int(le.Uint64(memory[at:])) }
	table, tag := only(memory, []byte(functionTableMagic)), only(memory, []byte(typesEndTag))
	if table < 0 || tag < 0 {
		return errWasmLayout
	}
	// The moduledata starts with the table's address, and goes on with that of the table's first part.
	moduledata := -1
	for at := roundUp(table, 8); at+moduleSize <= len(memory) && moduledata < 0; at += 8 {
		if word(at) == table && table < word(at+8) && word(at+8) < word(at+moduleTableEnd) && word(at+moduleTableEnd) <= at {
			moduledata = at
		}
	}
	if moduledata < 0 {
		return errWasmLayout
	}
	types, typesEnd := word(moduledata+moduleTypes), word(tag+len(typesEndTag))
	if types > typesEnd || typesEnd > table {
		return errWasmLayout
	}
	clear(memory[table:word(moduledata+moduleTableEnd)])
	clear(memory[word(moduledata+moduleTypeLinks):][:4*word(moduledata+moduleTypeLinks+8)])
	clear(memory[moduledata:][:moduleSize])
	trimTypes(memory[types:typesEnd], types, wasmTypesInUse(code, memory[roundUp(typesEnd, 8):]))
	return nil
}

// wasmTypesInUse returns how much to keep at each address that the code or the other data has, or only seems to.
func wasmTypesInUse(code, data []byte) map[int]int {
	keep, inData := make(map[int]int), make(map[int]bool)
	for at, op := range code {
		if op == wasmI32Const || op == wasmI64Const {
			operand := wire.Cursor{Rest: code[at+1:]}
			keep[int(operand.Uint())] = sizeField
		}
	}
	addressesIn(data, inData)
	for address := range inData {
		keep[address] = compareFields
	}
	return keep
}

// dataSection returns segments for all of memory that is not zero.
func dataSection(memory []byte) []byte {
	// A segment costs a few bytes, so only a longer run of zeros ends one.
	gap := make([]byte, 64)
	var segments []byte
	var count int64
	for rest := bytes.TrimLeft(memory, "\x00"); len(rest) > 0; rest = bytes.TrimLeft(rest, "\x00") {
		// The address is signed, so it ends in a zero group lest its top bit be taken for the sign.
		address := wire.AppendUint(nil, int64(len(memory)-len(rest)))
		address[len(address)-1] |= 0x80
		segments = slices.Concat(segments, []byte{0, wasmI32Const}, address, []byte{0, wasmEnd})
		var data []byte
		data, rest, _ = bytes.Cut(rest, gap)
		segments = wire.AppendString(segments, string(data))
		count++
	}
	return append(wire.AppendUint(nil, count), segments...)
}
