// Package elftest makes ELF files that have the loader's headers and no code.
package elftest

import (
	"cmp"
	"debug/elf"
	"encoding/binary"
	"slices"
)

// Object describes a program, if it has a Loader, or else a library. It is for amd64 unless it names a Machine.
type Object struct {
	Machine                      elf.Machine
	Loader, Name, RPath, RunPath string
	Needed, Versions, Symbols    []string
}

func encode(values ...any) (all []byte) {
	for _, value := range values {
		all, _ = binary.Append(all, binary.LittleEndian, value) // each has a fixed size
	}
	return all
}

// Bytes returns the file: its headers, its strings, its versions and its dynamic section, all in one segment.
func (o Object) Bytes() []byte {
	const base, headerSize, segmentSize, stringsAt, zeroedMemory = 0x400000, 64, 56, 64 + 3*56, 200_000
	strings := []byte{0}
	add := func(text string) uint64 {
		strings = append(append(strings, text...), 0)
		return uint64(len(strings) - len(text) - 1)
	}
	var dynamic []elf.Dyn64
	set := func(tag elf.DynTag, value uint64) { dynamic = append(dynamic, elf.Dyn64{Tag: int64(tag), Val: value}) }
	setTexts := func(tag elf.DynTag, texts ...string) {
		for _, text := range texts {
			if text != "" {
				set(tag, add(text))
			}
		}
	}
	setTexts(elf.DT_NEEDED, o.Needed...)
	setTexts(elf.DT_SONAME, o.Name)
	setTexts(elf.DT_RPATH, o.RPath)
	setTexts(elf.DT_RUNPATH, o.RunPath)
	for _, symbol := range o.Symbols {
		add(symbol)
	}
	var versions []byte
	for i, version := range o.Versions {
		next := uint32(32)
		if i == len(o.Versions)-1 {
			next = 0
		}
		versions = append(versions, encode([]uint32{1<<16 | 1, 0, 16, next, 0, 0, uint32(add(version)), 0})...)
	}
	loader := elf.Prog64{Type: uint32(elf.PT_NULL)}
	if o.Loader != "" {
		loader = elf.Prog64{Type: uint32(elf.PT_INTERP), Off: stringsAt + add(o.Loader), Filesz: uint64(len(o.Loader) + 1)}
	}
	set(elf.DT_STRTAB, base+stringsAt)
	set(elf.DT_STRSZ, uint64(len(strings)))
	if versions != nil {
		set(elf.DT_VERNEED, base+stringsAt+uint64(len(strings)))
	}
	set(elf.DT_NULL, 0)
	dynamicAt, dynamicSize := uint64(stringsAt+len(strings)+len(versions)), uint64(binary.Size(dynamic))
	header := elf.Header64{
		Ident: [16]byte{0x7f, 'E', 'L', 'F', 2, 1, 1}, Type: uint16(elf.ET_DYN), Machine: uint16(cmp.Or(o.Machine, elf.EM_X86_64)), Version: 1,
		Phoff: headerSize, Ehsize: headerSize, Phentsize: segmentSize, Phnum: 3,
	}
	size := dynamicAt + dynamicSize
	return slices.Concat(encode(header, loader,
		elf.Prog64{Type: uint32(elf.PT_LOAD), Vaddr: base, Filesz: size, Memsz: size + zeroedMemory, Align: 4096},
		elf.Prog64{Type: uint32(elf.PT_DYNAMIC), Off: dynamicAt, Filesz: dynamicSize},
	), strings, versions, encode(dynamic))
}
