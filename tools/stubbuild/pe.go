package main

import (
	"debug/pe"
	"encoding/binary"
	"slices"
)

// Values from Microsoft's "PE Format".
const (
	pePage     = 4096
	peSector   = 512
	peHeadSize = 2 * peSector // with room for the resources' section, and others that a tool may add

	relocationBlockHead = 8
	relocationOffset    = pePage - 1 // the bits of an entry that are not its type
)

// peStackSize is committed at once, because Go's large frames would step over a guard page.
const peStackSize = 2 << 20

// dosProgram prints the customary line under DOS: push cs; pop ds; mov dx,14; mov ah,9; int 21h; mov ax,4c01h; int 21h.
const dosProgram = "\x0e\x1f\xba\x0e\x00\xb4\x09\xcd\x21\xb8\x01\x4c\xcd\x21This program cannot be run in DOS mode.\r\r\n$"

type peHeaders struct {
	dos      [32]uint16
	program  [64]byte
	magic    [4]byte
	file     pe.FileHeader
	optional pe.OptionalHeader64
}

// writePE writes the linker's file again without its symbols, and without the function table, which fills the
// constants' section from constantsEnd on. Every address stays as it is.
func writePE(from *pe.File, linked []byte, constantsEnd uint32) ([]byte, error) {
	h := peHeaders{file: from.FileHeader, optional: *from.OptionalHeader.(*pe.OptionalHeader64), magic: [4]byte{'P', 'E'}}
	o := &h.optional
	o.SizeOfCode, o.SizeOfInitializedData = 0, 0
	file := make([]byte, peHeadSize)
	var sections []pe.SectionHeader32
	constants := from.Section(".rdata")
	for _, s := range from.Sections {
		header := pe.SectionHeader32{VirtualAddress: s.VirtualAddress, VirtualSize: s.VirtualSize, Characteristics: s.Characteristics}
		copy(header.Name[:], s.Name)
		data := linked[s.Offset:][:min(s.Size, s.VirtualSize)]
		switch s.Name {
		case ".symtab":
			continue
		case ".rdata":
			data = data[:constantsEnd-s.VirtualAddress]
		case ".reloc":
			relocations := &o.DataDirectory[pe.IMAGE_DIRECTORY_ENTRY_BASERELOC]
			data = relocationsOutside(data[:relocations.Size], constantsEnd, constants.VirtualAddress+constants.VirtualSize)
			relocations.Size, header.VirtualSize = uint32(len(data)), uint32(len(data))
		}
		header.PointerToRawData, header.SizeOfRawData = uint32(len(file)), uint32(roundUp(len(data), peSector))
		file = slices.Concat(file, data, make([]byte, int(header.SizeOfRawData)-len(data)))
		if s.Characteristics&pe.IMAGE_SCN_CNT_CODE != 0 {
			o.SizeOfCode += header.SizeOfRawData
		} else {
			o.SizeOfInitializedData += header.SizeOfRawData
		}
		o.SizeOfImage = uint32(roundUp(int(header.VirtualAddress+header.VirtualSize), pePage))
		sections = append(sections, header)
	}

	// The DOS header gives that program's length, its stack, and at the end where the PE headers are.
	h.dos = [32]uint16{'M' | 'Z'<<8, 128, 1, 0, 4, 0, 0xffff, 0, 0xb8, 12: 64, 30: 128}
	copy(h.program[:], dosProgram)
	h.file.NumberOfSections, h.file.PointerToSymbolTable, h.file.NumberOfSymbols = uint16(len(sections)), 0, 0
	o.SizeOfHeaders, o.SizeOfStackReserve, o.SizeOfStackCommit = peHeadSize, 2*peStackSize, peStackSize
	n, err := binary.Encode(file[:peHeadSize], le, h)
	if err != nil {
		return nil, err
	}
	_, err = binary.Encode(file[n:peHeadSize], le, sections)
	return file, err
}

// relocationsOutside returns a table of base relocations without those for the addresses from start up to end.
func relocationsOutside(table []byte, start, end uint32) (kept []byte) {
	for len(table) > 0 {
		page, size := le.Uint32(table), le.Uint32(table[4:])
		var entries []byte
		for entry := range slices.Chunk(table[relocationBlockHead:size], 2) {
			address, isPadding := page+uint32(le.Uint16(entry)&relocationOffset), le.Uint16(entry) == 0
			if !isPadding && (address < start || address >= end) {
				entries = append(entries, entry...)
			}
		}
		if len(entries) > 0 {
			entries = append(entries, make([]byte, len(entries)%4)...) // each block starts on a 32-bit boundary
			kept = append(le.AppendUint32(le.AppendUint32(kept, page), uint32(relocationBlockHead+len(entries))), entries...)
		}
		table = table[size:]
	}
	return kept
}
