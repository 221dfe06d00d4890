package main

import (
	"bytes"
	"debug/pe"
	"errors"
	"slices"
	"strings"
)

// protectMark stands in the runtime's _rt0_packed for the place of VirtualProtect's address.
const protectMark = 0x0123456789abcdef

// peImage is a linked Windows program.
type peImage struct {
	*image
	base int
	// imports are the functions of kernel32 whose addresses Windows writes from slots on.
	imports []string
	slots   int
}

// buildWindows makes a PE file of the loader and the packed program.
func (t *toolchain) buildWindows(p program) (*built, error) {
	p.linkFlags = []string{"-funcalign", "4"}
	im, err := t.linkPE(p)
	if err != nil {
		return nil, err
	}
	if err := im.shrink(); err != nil {
		return nil, err
	}
	// The slots lie before the variables, so unpacking leaves them alone.
	variables := im.at("runtime.noptrdata")
	packed, err := im.pack(t.cache, variables)
	if err != nil {
		return nil, err
	}
	loader, err := t.linkPE(loaderProgram(p.goos, p.goarch))
	if err != nil {
		return nil, err
	}
	protect, mark := im.slots+8*len(im.imports), le.AppendUint64(nil, protectMark)
	im.imports = append(im.imports, "VirtualProtect")
	if im.base>>32 != 1 || protect+16 > variables || bytes.Count(loader.loader(), mark) != 1 {
		return nil, errors.New("the linker's PE file is not laid out as expected")
	}
	code := append(bytes.Replace(loader.loader(), mark, le.AppendUint64(nil, uint64(protect)), 1), packed...)
	file, err := writePE(im, code)
	return &built{file, im.symbols}, err
}

func (t *toolchain) linkPE(p program) (*peImage, error) {
	linked, err := t.link(p)
	if err != nil {
		return nil, err
	}
	file, err := pe.NewFile(bytes.NewReader(linked))
	if err != nil {
		return nil, err
	}
	header := file.OptionalHeader.(*pe.OptionalHeader64)
	base := int(header.ImageBase)
	im := &peImage{
		image: &image{goarch: p.goarch, address: base + int(header.BaseOfCode), entry: base + int(header.AddressOfEntryPoint)},
		base:  base, slots: base + int(header.DataDirectory[pe.IMAGE_DIRECTORY_ENTRY_IAT].VirtualAddress),
	}
	for _, name := range []string{".text", ".rdata", ".data"} {
		s := file.Section(name)
		im.memory = append(im.memory, make([]byte, base+int(s.VirtualAddress)-im.address-len(im.memory))...)
		im.memory = append(im.memory, linked[s.Offset:][:min(s.Size, s.VirtualSize)]...)
	}
	for _, s := range file.Symbols {
		if s.SectionNumber > 0 {
			im.symbols = append(im.symbols, symbol{name: s.Name, address: base + int(file.Sections[s.SectionNumber-1].VirtualAddress+s.Value)})
		}
	}
	// A PE symbol has no size, so each is taken to reach the next.
	isMark := func(s symbol) bool { return s.name == "runtime.text" || s.name == "runtime.etext" }
	slices.SortStableFunc(im.symbols, func(a, b symbol) int { return a.address - b.address })
	for i := range im.symbols {
		s := &im.symbols[i]
		if next := slices.IndexFunc(im.symbols[i:], func(n symbol) bool { return n.address > s.address }); next > 0 && !isMark(*s) {
			s.size = im.symbols[i+next].address - s.address
		}
	}
	imports, err := file.ImportedSymbols()
	for _, name := range imports {
		im.imports = append(im.imports, strings.TrimSuffix(name, ":kernel32.dll"))
	}
	return im, err
}
