package main

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"unsafe"

	"github.com/sheaf/sheaf/internal/decode/lzhuff"
	"github.com/sheaf/sheaf/tools/stubbuild/lzhuffenc"
)

var le = binary.LittleEndian

// image is a linked native program as it lies in memory.
type image struct {
	goarch  string
	address int    // of memory, which starts with the code
	memory  []byte // up to the end of the variables that have values
	entry   int
	symbols []symbol
}

// at returns the address of a symbol that the linker always defines.
func (im *image) at(name string) int {
	i := slices.IndexFunc(im.symbols, func(s symbol) bool { return s.name == name })
	if i < 0 {
		panic("the linker has not defined " + name)
	}
	return im.symbols[i].address
}

func (im *image) bytes(from, to int) []byte { return im.memory[from-im.address : to-im.address] }

func (im *image) between(from, to string) []byte { return im.bytes(im.at(from), im.at(to)) }

func (im *image) alignment() uint32 {
	if im.goarch == "arm64" {
		return 2
	}
	return 0
}

// pack returns an lzhuff.Header and its stream, for the code, the constants and the variables from dataAddress on.
// The loader works in the place of the function table, which is left out.
func (im *image) pack(c *cache, dataAddress int) ([]byte, error) {
	code, data := im.bytes(im.address, im.at("runtime.etypes")), im.memory[dataAddress-im.address:]
	whole := slices.Concat(code, data)
	h := lzhuff.Header{
		Address: uint32(im.address), CodeSize: uint32(im.at("runtime.rodata") - im.address), Entry: uint32(im.entry),
		Size: uint32(len(whole)), DataSize: uint32(len(data)), DataAddress: uint32(dataAddress), Alignment: im.alignment(),
		Scratch: uint32(im.address+len(whole)+64) &^ 7, Heap: uint32(im.at("runtime.end")+7) &^ 7,
	}
	copy(h.NoMemory[:], loaderMessage("no executable memory to unpack into: try sheaf extract"))
	copy(h.CutShort[:], loaderMessage("this executable is cut short: get a fresh copy"))
	if im.address+int(h.Scratch-h.Address)+int(unsafe.Sizeof(lzhuff.Scratch{})) > im.at("runtime.epclntab") {
		return nil, fmt.Errorf("the loader has no room to work in")
	}
	memory := new([1 << 24]byte)
	copy(memory[:], whole)
	for at := h.CodeSize; at > 0; at-- {
		lzhuff.Relocate(memory, at-1, at-1, h.Alignment)
	}
	encode := func() ([]byte, error) { return lzhuffenc.Encode(memory[:len(whole)], h.Alignment), nil }
	stream, err := c.computed(encode, "lzhuff", im.goarch, string(memory[:len(whole)]))
	if err != nil {
		return nil, err
	}
	h.Last = uint32(binary.Size(h) + len(stream) - 1)
	packed, err := binary.Append(nil, le, h)
	if err != nil {
		return nil, err
	}
	packed = append(packed, stream...)

	clear(memory[:])
	lzhuff.Decode((*lzhuff.Header)(unsafe.Pointer(&packed[0])), memory, new(lzhuff.Scratch))
	if !bytes.HasPrefix(memory[:], code) || !bytes.HasPrefix(memory[dataAddress-im.address:], data) {
		return nil, fmt.Errorf("the packed stub does not unpack to itself")
	}
	return packed, nil
}

func loaderMessage(text string) string { return fmt.Sprintf("%-*s\n", lzhuff.MessageSize-1, text) }

// loaderProgram is compiled without bounds checks, which would call the runtime.
func loaderProgram(goos, goarch string) program {
	return program{
		goos: goos, goarch: goarch, dir: "stub/loader",
		compileFlags: []string{"-B"}, linkFlags: []string{"-E", "_rt0_packed", "-funcalign", "4"},
	}
}

// loader returns the code of a linked loaderProgram. It starts at its entry, and what pack returns must follow it.
func (im *image) loader() []byte { return im.bytes(im.entry, im.at("main.main")) }

// shrink takes out what a stub does not need. It may move the code, and with it address, entry and symbols.
func (im *image) shrink() error {
	im.blankUnused()
	if im.goarch != "amd64" {
		return nil
	}
	return im.compact()
}

// blankUnused clears what only Go's own runtime would read. Zeros cost next to nothing once they are packed.
func (im *image) blankUnused() {
	types, typesEnd := im.at("type:*"), im.at("go:string.*")
	kept := make([]byte, typesEnd-types)
	keep := func(address, size int) {
		if address >= types && address < typesEnd && address%8 == 0 {
			copy(kept[address-types:], im.bytes(address, address+size))
		}
	}
	// Code passes a type for its size. An itab points to one whose values may be compared.
	used := im.references()
	for address := range used {
		keep(address, 8)
	}
	for _, s := range im.symbols {
		switch {
		case strings.HasPrefix(s.name, "go:itab."):
			keep(int(le.Uint64(im.bytes(s.address+8, s.address+16))), 32)
			clear(im.bytes(s.address, s.address+8))
		case strings.HasPrefix(s.name, "type:.eq.") && !used[s.address], s.name == "runtime.firstmoduledata":
			clear(im.bytes(s.address, s.address+s.size))
		}
	}
	copy(im.bytes(types, typesEnd), kept)
	clear(im.between("runtime.gcbits.*", "runtime.egcbss"))

	// Most function values are there for the types that have just gone.
	for _, p := range im.pointers(func(int) bool { return true }) {
		used[int(le.Uint64(p))] = true
	}
	for address := im.at("go:funcdesc"); address < im.at("runtime.gcbits.*"); address += 8 {
		if !used[address] {
			clear(im.bytes(address, address+8))
		}
	}
}

// pointers returns the words among the constants and variables whose values are wanted addresses.
func (im *image) pointers(wanted func(address int) bool) (words [][]byte) {
	for _, data := range [][]byte{im.between("runtime.rodata", "runtime.etypes"), im.between("runtime.noptrdata", "runtime.edata")} {
		for word := range slices.Chunk(data, 8) {
			if len(word) == 8 && wanted(int(le.Uint64(word))) {
				words = append(words, word)
			}
		}
	}
	return words
}

// references returns every address that the code calls or takes, and many that it only seems to.
func (im *image) references() map[int]bool {
	found := make(map[int]bool)
	code := im.bytes(im.address, im.at("runtime.etext")+8)
	for at := 0; at+8 <= len(code); at += 1 << im.alignment() {
		pc, word, next := im.address+at, le.Uint32(code[at:]), le.Uint32(code[at+4:])
		switch {
		case im.goarch == "amd64":
			found[pc+4+int(int32(word))] = true
		case word>>26&0x1f == 0x05: // B and BL
			found[pc+int(int32(word<<6)>>4)] = true
		case word&0x9f000000 == 0x90000000: // ADRP, and then ADD
			pages := int(int32(word>>5<<13)>>11) | int(word>>29&3)
			found[pc&^0xfff+pages<<12+int(next>>10&0xfff)] = true
		}
	}
	return found
}
