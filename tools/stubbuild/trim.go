package main

import (
	"slices"
	"strings"
)

// Trimming clears what only Go's own runtime would read, because zeros cost next to nothing once they are compressed.
// It moves nothing, and writes only where the linker's symbols say that such things lie. Which of them are in use is
// told from words that look like their addresses, so a wrong guess keeps bytes and never loses any.

// What our runtime reads of a type's description (internal/abi.Type).
const (
	sizeField      = 8              // to allocate: the size
	equalField     = 24             // where the function is that compares two values
	compareFields  = equalField + 8 // to compare two interfaces: up to the end of that
	itabTypeOffset = 8
)

// trimTypes clears the descriptions of types, which start at an address, but for the first bytes of some of them.
func trimTypes(types []byte, address int, keep map[int]int) {
	kept := make([]byte, len(types))
	spare := func(at, size int) []byte {
		offset := at - address
		if offset < 0 || offset+size > len(types) || at%8 != 0 {
			return nil
		}
		copy(kept[offset:], types[offset:][:size])
		return kept[offset:][:size]
	}
	for at, size := range keep {
		// The function value that compares a struct lies among the types too.
		if fields := spare(at, size); len(fields) == compareFields {
			spare(int(le.Uint64(fields[equalField:])), 8)
		}
	}
	copy(types, kept)
}

// clearUnused clears the collector's masks, which start at an address, but for the word at each address that is used.
// The linker keeps one copy of short constants that are equal, so the string "\n" may be the mask 0x0a.
func clearUnused(masks []byte, address int, used map[int]bool) {
	const shortConstant = 8
	kept := make([]byte, len(masks))
	for offset := range masks {
		if used[address+offset] {
			copy(kept[offset:], masks[offset:min(offset+shortConstant, len(masks))])
		}
	}
	copy(masks, kept)
}

// addressesIn adds each aligned word of data to found.
func addressesIn(data []byte, found map[int]bool) {
	for word := range slices.Chunk(data, 8) {
		if len(word) == 8 {
			found[int(le.Uint64(word))] = true
		}
	}
}

// trim clears the descriptions of types, the collector's tables, and the functions that only those refer to.
func (im *image) trim() {
	used := im.codeReferences()
	for _, s := range im.symbols {
		switch {
		case strings.HasPrefix(s.name, "go:itab."):
			clear(im.bytes(s.address, s.address+itabTypeOffset)) // the interface's own type
		case s.name == "runtime.firstmoduledata":
			clear(im.bytes(s.address, s.address+s.size))
		}
	}

	// Code passes a type for its size. Data, such as an itab, points to one whose values may be compared.
	keep, inData := make(map[int]int), make(map[int]bool)
	for address := range used {
		keep[address] = sizeField
	}
	addressesIn(im.bytes(roundUp(im.at("go:string.*"), 8), im.at("runtime.etypes")), inData)
	addressesIn(im.between("runtime.noptrdata", "runtime.edata"), inData)
	for address := range inData {
		keep[address], used[address] = compareFields, true
	}
	clearUnused(im.between("runtime.gcbits.*", "runtime.egcbss"), im.at("runtime.gcbits.*"), used)
	types := im.between("type:*", "go:string.*")
	trimTypes(types, im.at("type:*"), keep)

	// Most function values, and most functions that compare, were there for the types that have just gone.
	addressesIn(types, used)
	functionValues := im.between("go:funcdesc", "runtime.gcbits.*")
	called := im.codeReferences()
	addressesIn(types, called)
	for offset := 0; offset+8 <= len(functionValues); offset += 8 {
		if value := functionValues[offset:][:8]; used[im.at("go:funcdesc")+offset] {
			called[int(le.Uint64(value))] = true
		} else {
			clear(value)
		}
	}
	for _, s := range im.symbols {
		if strings.HasPrefix(s.name, "type:.eq.") && !called[s.address] {
			clear(im.bytes(s.address, s.address+s.size))
		}
	}
}

// codeReferences returns every address that the code calls or takes, and many that it only seems to.
func (im *image) codeReferences() map[int]bool {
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
