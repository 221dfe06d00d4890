package exe

import (
	"bytes"
	"debug/pe"
	"errors"
	"io"
	"slices"
)

// maxResources bounds what is read of a program's resources, and how many of one type.
const maxResources, maxOfOneType = 64 << 20, 1 << 12

// resource is one item of a Windows program, in the first language that it has.
type resource struct {
	id   uint32 // a number, or the place of a name
	data []byte
}

// resources is the resource section of a Windows program. A table or an item that lies outside it counts as missing.
type resources struct {
	section []byte
	address uint32 // of the section in memory
	// subsystem is from the headers, which are read on the way.
	subsystem uint16
}

// readResources returns none for a file that is no Windows program.
func readResources(file io.ReaderAt) (resources, error) {
	magic := make([]byte, 2)
	if _, err := file.ReadAt(magic, 0); err != nil && !errors.Is(err, io.EOF) {
		return resources{}, err
	}
	if string(magic) != "MZ" {
		return resources{}, nil
	}
	program, err := pe.NewFile(file)
	if err != nil {
		return resources{}, nil
	}
	var start uint32
	var subsystem uint16
	switch h := program.OptionalHeader.(type) {
	case *pe.OptionalHeader64:
		start, subsystem = h.DataDirectory[pe.IMAGE_DIRECTORY_ENTRY_RESOURCE].VirtualAddress, h.Subsystem
	case *pe.OptionalHeader32:
		start, subsystem = h.DataDirectory[pe.IMAGE_DIRECTORY_ENTRY_RESOURCE].VirtualAddress, h.Subsystem
	}
	for _, s := range program.Sections {
		if within := start - s.VirtualAddress; start != 0 && start >= s.VirtualAddress && within < s.Size && s.Offset != 0 {
			section, err := io.ReadAll(io.NewSectionReader(s, int64(within), min(int64(s.Size-within), maxResources)))
			return resources{section, start, subsystem}, err
		}
	}
	return resources{subsystem: subsystem}, nil
}

// bytesAt returns nil unless all of them are in the section.
func (r resources) bytesAt(offset, length uint32) []byte {
	if int64(offset)+int64(length) > int64(len(r.section)) {
		return nil
	}
	return r.section[offset:][:length]
}

// tableEntry is a name or a number, and where its table or its leaf is.
type tableEntry struct{ id, offset uint32 }

func (r resources) table(offset uint32) (entries []tableEntry) {
	const namedCount, numberedCount = 12, 14
	offset &^= resourceIsTable
	head := r.bytesAt(offset, resourceTableSize)
	if head == nil {
		return nil
	}
	count := min(uint32(le.Uint16(head[namedCount:]))+uint32(le.Uint16(head[numberedCount:])), maxOfOneType)
	for entry := range slices.Chunk(r.bytesAt(offset+resourceTableSize, count*resourceEntrySize), resourceEntrySize) {
		entries = append(entries, tableEntry{le.Uint32(entry), le.Uint32(entry[4:])})
	}
	return entries
}

// ofType returns the items of one type, in the order in which Windows takes them.
func (r resources) ofType(id uint32) (items []resource) {
	types := r.table(0)
	i := slices.IndexFunc(types, func(t tableEntry) bool { return t.id == id })
	if i < 0 {
		return nil
	}
	for _, item := range r.table(types[i].offset) {
		languages := r.table(item.offset)
		if len(languages) == 0 {
			continue
		}
		if leaf := r.bytesAt(languages[0].offset, resourceLeafSize); leaf != nil {
			items = append(items, resource{item.id, r.bytesAt(le.Uint32(leaf)-r.address, le.Uint32(leaf[4:]))})
		}
	}
	return items
}

// icon returns the first as an .ico file, or nil if there is no sound one.
func (r resources) icon() []byte {
	// The entries of a group end in an image's number, where those of a file have its place.
	const groupEntrySize = iconEntryOffset + 2
	groups, images := r.ofType(resourceIconGroup), r.ofType(resourceIcon)
	if len(groups) == 0 || len(groups[0].data) < iconHeadSize {
		return nil
	}
	head, entries := groups[0].data[:iconHeadSize], groups[0].data[iconHeadSize:]
	count := int(le.Uint16(head[len(iconHead):]))
	if len(entries) < count*groupEntrySize {
		return nil
	}
	file, data := bytes.Clone(head), []byte(nil)
	for entry := range slices.Chunk(entries[:count*groupEntrySize], groupEntrySize) {
		i := slices.IndexFunc(images, func(image resource) bool { return image.id == uint32(le.Uint16(entry[iconEntryOffset:])) })
		if i < 0 || len(data)+len(images[i].data) > maxIcon {
			return nil
		}
		offset := iconHeadSize + count*iconEntrySize + len(data)
		file = appendWords(append(file, entry[:iconEntryLength]...), uint32(len(images[i].data)), uint32(offset))
		data = append(data, images[i].data...)
	}
	file = append(file, data...)
	if _, err := ParseIcon(file); err != nil {
		return nil
	}
	return file
}
