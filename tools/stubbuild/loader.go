package main

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"unsafe"

	"github.com/sheaf/sheaf/internal/decode/lzhuff"
	"github.com/sheaf/sheaf/tools/stubbuild/lzhuffenc"
)

// hugePage is the memory that the loader maps for the program.
const hugePage = 2 << 20

// loaderCode returns the code that expands a program. It starts at its entry, and what compress returns must follow it.
func (t *toolchain) loaderCode(goarch string) ([]byte, error) {
	im, err := t.linkELF(program{
		goos: "linux", goarch: goarch, dir: "stub/loader",
		compileFlags: []string{"-B"}, // a bounds check would call the runtime
		linkFlags:    []string{"-E", "_rt0_loader", "-funcalign", "4"},
	})
	if err != nil {
		return nil, err
	}
	start, end := im.entry, im.at("main.main")
	for _, s := range im.symbols {
		if isOutside := s.address < start || s.address >= end; isOutside && s.size > 0 && im.calls(start, end, s.address) {
			return nil, fmt.Errorf("the loader calls %s, which is not part of it", s.name)
		}
	}
	return im.bytes(start, end), nil
}

// calls reports whether the code between two addresses has a direct call of a third.
func (im *image) calls(start, end, callee int) bool {
	const callAMD64, callARM64 = 0xe8, 0x25 << 26
	for at := start; at+4 < end; at += 1 << im.alignment() {
		call := le.AppendUint32([]byte{callAMD64}, uint32(callee-at-5))
		if im.goarch == "arm64" {
			call = le.AppendUint32(nil, callARM64|uint32((callee-at)/4)%(1<<26))
		}
		if bytes.HasPrefix(im.bytes(at, end), call) {
			return true
		}
	}
	return false
}

func loaderMessage(text string) string { return fmt.Sprintf("%-*s\n", lzhuff.MessageSize-1, text) }

// compress returns an lzhuff.Header and its stream, for the code, the constants and the variables.
// The function table, which lies before the variables, is left out. A stored program is only copied.
func (t *toolchain) compress(im *image, stored bool) (_ []byte, err error) {
	dataAddress := im.at("runtime.noptrdata")
	code, data := im.bytes(im.address, im.at("runtime.etypes")), im.memory[dataAddress-im.address:]
	whole := slices.Concat(code, data)
	scratch := roundUp(im.at("runtime.end"), 8)
	heap := scratch + roundUp(int(unsafe.Sizeof(lzhuff.Scratch{})), 8)
	if heap >= im.address+hugePage {
		return nil, errors.New("the program and its variables do not fit in the loader's memory")
	}
	h := lzhuff.Header{
		Address: uint32(im.address), CodeSize: uint32(im.at("runtime.rodata") - im.address), Entry: uint32(im.entry),
		Size: uint32(len(whole)), DataSize: uint32(len(data)), DataAddress: uint32(dataAddress), Alignment: im.alignment(),
		Scratch: uint32(scratch), Heap: uint32(heap),
	}
	copy(h.NoMemory[:], loaderMessage("no executable memory to start in: try sheaf extract"))

	var stream []byte
	if stored {
		h.Stored, stream = 1, lzhuffenc.Store(whole)
	} else {
		stream, err = t.encode(whole, &h)
		if err != nil {
			return nil, err
		}
	}
	compressed, err := binary.Append(nil, le, h)
	if err != nil {
		return nil, err
	}
	compressed = append(compressed, stream...)

	memory := new([1 << 24]byte)
	lzhuff.Decode((*lzhuff.Header)(unsafe.Pointer(&compressed[0])), memory, new(lzhuff.Scratch))
	if !bytes.HasPrefix(memory[:], code) || !bytes.HasPrefix(memory[dataAddress-im.address:], data) {
		return nil, errors.New("the compressed stub does not expand to itself")
	}
	return compressed, nil
}

func (t *toolchain) encode(whole []byte, h *lzhuff.Header) ([]byte, error) {
	memory := new([1 << 24]byte)
	copy(memory[:], whole)
	for at := h.CodeSize; at > 0; at-- {
		lzhuff.Relocate(memory, at-1, at-1, h.Alignment)
	}
	relocated := memory[:len(whole)]
	return t.encoded("lzhuffenc", func() []byte { return lzhuffenc.Encode(relocated, h.Alignment) }, fmt.Sprint(h.Alignment), string(relocated))
}
