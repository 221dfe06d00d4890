package main

import (
	"bytes"
	"errors"
	"slices"

	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/tools/stubbuild/tighten"
)

// From the WebAssembly specification, "Binary Format".
const (
	wasmHeaderSize    = 8
	wasmCustomSection = 0
	wasmImportSection = 2
	wasmCodeSection   = 10
	wasmDataSection   = 11
	wasmFunctionNames = 1
	wasmI32Const      = 0x41
	wasmEnd           = 0x0b
)

// functionTableMagic starts the linker's table of functions, which only tracebacks and the collector read.
const functionTableMagic = "\xf1\xff\xff\xff\x00\x00"

// Offsets of addresses in Go's moduledata, which starts with that of the function table.
const (
	moduleTableEnd = 8 * 41
	moduleSize     = 8 * 74
)

var errWasmLayout = errors.New("the linker's wasm module is not laid out as expected")

// linkWasm builds the main package in dir as a module that exports memory, _start and what the package
// marks with go:wasmexport. The host calls _start first. A failed check or a lack of memory traps.
func (t *toolchain) linkWasm(dir string, replace map[string]string) (*built, error) {
	linked, err := t.link(program{goos: "wasip1", goarch: "wasm", dir: dir, replace: replace})
	if err == nil {
		linked, err = tighten.Module(linked)
	}
	if err != nil {
		return nil, err
	}
	b := &built{file: slices.Clone(linked[:wasmHeaderSize])}
	var imports int
	var sizes []int
	var code []byte
	for c := (wire.Cursor{Rest: linked[wasmHeaderSize:]}); len(c.Rest) > 0; {
		id, body := c.Byte(), c.Bytes()
		section := wire.Cursor{Rest: body}
		switch id {
		case wasmCustomSection:
			if string(section.Bytes()) == "name" && section.Byte() == wasmFunctionNames {
				b.symbols = wasmSymbols(section.Bytes(), imports, sizes)
			}
			continue
		case wasmImportSection:
			imports = int(section.Uint())
		case wasmCodeSection:
			code = body
			for range section.Uint() {
				sizes = append(sizes, len(section.Bytes()))
			}
		case wasmDataSection:
			if body, err = trimWasmData(section, code); err != nil {
				return nil, err
			}
		}
		b.file = wire.AppendString(append(b.file, id), string(body))
	}
	return b, nil
}

func wasmSymbols(names []byte, imports int, sizes []int) (symbols []symbol) {
	c := wire.Cursor{Rest: names}
	for range c.Uint() {
		if index, name := int(c.Uint()), c.Bytes(); index >= imports {
			symbols = append(symbols, symbol{name: string(name), size: sizes[index-imports]})
		}
	}
	return symbols
}

// trimWasmData writes a data section again, without the function table and the moduledata that points to it.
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
	table := bytes.Index(memory, []byte(functionTableMagic+"\x01\x08"))
	moduledata := -1
	for at := max(table, 0) &^ 7; at+moduleSize <= len(memory) && moduledata < 0; at += 8 {
		if end := int(wire.Uint64(memory[at+moduleTableEnd:])); int(wire.Uint64(memory[at:])) == table && table < end && end <= at {
			moduledata = at
		}
	}
	if c.Bad || table < 0 || moduledata < 0 {
		return nil, errWasmLayout
	}
	tableEnd := int(wire.Uint64(memory[moduledata+moduleTableEnd:]))
	if tableEnd <= table || tableEnd > moduledata {
		return nil, errWasmLayout
	}
	clear(memory[table:tableEnd])
	clearTypes(memory, memory[moduledata:], code)
	clear(memory[moduledata:][:moduleSize])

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
	return append(wire.AppendUint(nil, count), segments...), nil
}
