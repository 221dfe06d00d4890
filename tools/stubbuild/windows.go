package main

import (
	"bytes"
	"debug/pe"
	"errors"
	"slices"
)

// buildWindows makes an ordinary PE file: the linker's own sections, neither trimmed nor compressed, but for the
// function table. Package exe adds the resources, which depend on the archive.
func (t *toolchain) buildWindows(p program) (*built, error) {
	p.linkFlags = []string{"-funcalign", "4", "-buildmode=pie"}
	if p.window {
		p.linkFlags = append(p.linkFlags, "-H", "windowsgui")
	}
	linked, err := t.link(p)
	if err != nil {
		return nil, err
	}
	file, err := pe.NewFile(bytes.NewReader(linked))
	if err != nil {
		return nil, err
	}
	symbols := peSymbols(file)
	i := slices.IndexFunc(symbols, func(s symbol) bool { return s.name == "runtime.etypes" })
	if i < 0 {
		return nil, errors.New("the linker's PE file does not say where its constants end")
	}
	stub, err := writePE(file, linked, uint32(symbols[i].address))
	return &built{stub, symbols}, err
}

// peSymbols returns the symbols in order, with addresses that count from the image's base.
func peSymbols(file *pe.File) (symbols []symbol) {
	for _, s := range file.Symbols {
		if s.SectionNumber > 0 {
			symbols = append(symbols, symbol{name: s.Name, address: int(file.Sections[s.SectionNumber-1].VirtualAddress + s.Value)})
		}
	}
	slices.SortStableFunc(symbols, func(a, b symbol) int { return a.address - b.address })
	// A PE symbol has no size, so each is taken to reach the next.
	for i := range symbols {
		s := &symbols[i]
		isMark := s.name == "runtime.text" || s.name == "runtime.etext"
		if next := slices.IndexFunc(symbols[i:], func(n symbol) bool { return n.address > s.address }); next > 0 && !isMark {
			s.size = symbols[i+next].address - s.address
		}
	}
	return symbols
}
