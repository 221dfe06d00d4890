package exe

import (
	"bytes"
	"debug/pe"
	"encoding/binary"
	"errors"
	"slices"
)

// Values from Microsoft's "PE Format", under "The .rsrc Section", and the types of resource from <winuser.h>.
const (
	resourceTableSize, resourceEntrySize, resourceLeafSize = 16, 8, 16

	resourceIsTable = 1 << 31
	languageEnglish = 0x409

	resourceIcon, resourceIconGroup, resourceVersion, resourceManifest = 3, 14, 16, 24
)

// resourceType has the resources of one type, which are numbered from 1.
type resourceType struct {
	id    uint32
	items [][]byte
}

// Describe returns a stub for target with what its system shows of a program. Only Windows has a place for that.
func Describe(target string, stub []byte, look Look) ([]byte, error) {
	if systemOf(target) != "windows" {
		return stub, nil
	}
	var types []resourceType // in the order of their numbers, which Windows searches by halves
	if look.Icon != nil {
		icon, err := ParseIcon(look.Icon)
		if err != nil {
			return nil, err
		}
		types = []resourceType{{resourceIcon, icon.images}, {resourceIconGroup, [][]byte{icon.group}}}
	}
	types = append(types, resourceType{resourceVersion, [][]byte{versionResource(look)}}, resourceType{resourceManifest, [][]byte{look.manifest()}})
	return addResources(stub, types)
}

// addResources adds a section after the stub's last, for whose header the stub has left room.
func addResources(stub []byte, types []resourceType) ([]byte, error) {
	at, err := peHeadersIn(stub)
	if err != nil {
		return nil, err
	}
	var h struct {
		Magic    [len(peMagic)]byte
		File     pe.FileHeader
		Optional pe.OptionalHeader64
	}
	size, err := binary.Decode(stub[at:], le, &h)
	o, sectionSize := &h.Optional, binary.Size(pe.SectionHeader32{})
	free := at + size + int(h.File.NumberOfSections)*sectionSize
	if err != nil || free+sectionSize > min(int(o.SizeOfHeaders), len(stub)) {
		return nil, errors.New("the stub has no room for resources")
	}

	data := resourceSection(types, o.SizeOfImage)
	section := pe.SectionHeader32{
		Name: [8]byte{'.', 'r', 's', 'r', 'c'}, VirtualAddress: o.SizeOfImage, VirtualSize: uint32(len(data)),
		PointerToRawData: uint32(len(stub)), SizeOfRawData: roundUp(uint32(len(data)), o.FileAlignment),
		Characteristics: pe.IMAGE_SCN_CNT_INITIALIZED_DATA | pe.IMAGE_SCN_MEM_READ,
	}
	h.File.NumberOfSections++
	o.DataDirectory[pe.IMAGE_DIRECTORY_ENTRY_RESOURCE] = pe.DataDirectory{VirtualAddress: section.VirtualAddress, Size: section.VirtualSize}
	o.SizeOfImage += roundUp(section.VirtualSize, o.SectionAlignment)
	o.SizeOfInitializedData += section.SizeOfRawData

	file := slices.Concat(stub, padded(data, o.FileAlignment))
	_, headersErr := binary.Encode(file[at:], le, h)
	_, sectionErr := binary.Encode(file[free:], le, section)
	return file, errors.Join(headersErr, sectionErr)
}

// resourceSection returns a tree with three levels of tables, by type, number and language, then its leaves, and then
// their data. Tables point into the section, and leaves to memory, where the section lies at the given address.
func resourceSection(types []resourceType, address uint32) []byte {
	tableSize := func(entries int) uint32 { return uint32(resourceTableSize + entries*resourceEntrySize) }
	newTable := func(entries int) []byte { return appendWords(nil, 0, 0, 0, uint32(entries)<<16) } // none is named

	numbersAt := tableSize(len(types))
	languagesAt, count := numbersAt, uint32(0)
	for _, t := range types {
		languagesAt, count = languagesAt+tableSize(len(t.items)), count+uint32(len(t.items))
	}
	leavesAt := languagesAt + count*tableSize(1)
	dataAt := leavesAt + count*resourceLeafSize

	byType := newTable(len(types))
	var numbers, languages, leaves, data []byte
	end := func(start uint32, part []byte) uint32 { return start + uint32(len(part)) }
	for _, t := range types {
		byType = appendWords(byType, t.id, resourceIsTable|end(numbersAt, numbers))
		numbers = append(numbers, newTable(len(t.items))...)
		for i, item := range t.items {
			numbers = appendWords(numbers, uint32(i+1), resourceIsTable|end(languagesAt, languages))
			languages = appendWords(append(languages, newTable(1)...), languageEnglish, end(leavesAt, leaves))
			leaves = appendWords(leaves, address+end(dataAt, data), uint32(len(item)), 0, 0)
			data = padded(append(data, item...), 8)
		}
	}
	return bytes.Join([][]byte{byType, numbers, languages, leaves, data}, nil)
}

func appendWords(b []byte, words ...uint32) []byte {
	for _, word := range words {
		b = le.AppendUint32(b, word)
	}
	return b
}

// padded adds zeros to b, up to a multiple of unit.
func padded(b []byte, unit uint32) []byte {
	return append(b, make([]byte, int(roundUp(uint32(len(b)), unit))-len(b))...)
}
