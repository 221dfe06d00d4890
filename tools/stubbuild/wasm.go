package main

import (
	"slices"

	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/tools/stubbuild/restructure"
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
	wasmI64Const      = 0x42
	wasmEnd           = 0x0b
)

// linkWasm builds the main package in dir as a module that exports memory, _start and what the package
// marks with go:wasmexport. The host calls _start first. A failed check or a lack of memory traps.
func (t *toolchain) linkWasm(dir string, replace map[string]string) (*built, error) {
	linked, err := t.link(program{goos: "wasip1", goarch: "wasm", dir: dir, replace: replace})
	if err == nil {
		linked, err = restructure.Module(linked)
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
			body, err = trimWasmData(section, code)
			if err != nil {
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
