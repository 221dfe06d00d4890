package elfobject

import (
	"debug/elf"
	"encoding/binary"
	"errors"
	"slices"
	"strings"

	"github.com/sheaf/sheaf/internal/decode/patch"
)

// Linking is what an object is to ask of the loader.
type Linking struct {
	// Loader, unless it is empty, is the loader's path after that of the app's folder.
	Loader string
	// SearchPath becomes the DT_RPATH, which also serves all that the object loads.
	SearchPath []string
	// Needed holds a name in place of each of the object's own.
	Needed []string
}

// largestPage is that of any processor that sheaf has a target for.
const largestPage = 64 << 10

// Offsets of fields in the file's header.
const tableField, countField = 32, 56

// Relink returns the writes that make the object link in another way. They add one segment at the file's end:
//
//	the table of segments, with one more
//	the dynamic section
//	room for the loader's path
//	the new names
//
// Of the old bytes only the header's two fields for that table change. The table of strings stays where it is: a name is
// a distance from its start, and no loader minds one that is past its end.
func (o *Object) Relink(l Linking) ([]patch.Write, error) {
	first := o.segment(elf.PT_LOAD)
	if first == nil || o.segment(elf.PT_DYNAMIC) == nil || first.Off > first.Vaddr || len(l.Needed) != len(o.Needed) {
		return nil, errors.New("it cannot be given other libraries")
	}
	// Linux before 5.18 takes the table's address to be as far from the first segment as its offset is. So the new segment
	// lies past the end of both the file and the memory, and the file may get a hole.
	base := first.Vaddr - first.Off
	offset := uint64(o.size)
	for _, s := range o.segments {
		if end := s.Vaddr + s.Memsz; elf.ProgType(s.Type) == elf.PT_LOAD && end > base {
			offset = max(offset, end-base)
		}
	}
	offset = (offset + largestPage - 1) &^ (largestPage - 1)

	const addedEntries = 2 // the search path, and the end
	tableAt := span{offset, uint64(len(o.segments)+1) * segmentSize}
	dynamicAt := span{tableAt.end(), uint64(len(o.dynamic)+addedEntries) * dynamicSize}
	loaderAt := span{dynamicAt.end(), 0}
	if l.Loader != "" {
		loaderAt.size = maxPath
	}
	dynamic, names := o.newDynamic(l, base+loaderAt.end())
	whole := span{offset, loaderAt.end() + uint64(len(names)) - offset}

	segments := slices.Clone(o.segments)
	lastLoad := 0
	for i := range segments {
		switch s := &segments[i]; elf.ProgType(s.Type) {
		case elf.PT_LOAD:
			lastLoad = i
		case elf.PT_PHDR:
			tableAt.place(s, base)
		case elf.PT_DYNAMIC:
			dynamicAt.place(s, base)
		case elf.PT_INTERP:
			if l.Loader != "" {
				loaderAt.place(s, base)
			}
		}
	}
	// The loader writes into the dynamic section.
	added := elf.Prog64{Type: uint32(elf.PT_LOAD), Flags: uint32(elf.PF_R | elf.PF_W), Align: first.Align}
	whole.place(&added, base)
	segments = slices.Insert(segments, lastLoad+1, added)

	tables, err := binary.Append(nil, le, segments)
	if err == nil {
		tables, err = binary.Append(tables, le, dynamic)
	}
	writes := []patch.Write{
		{Offset: tableField, Bytes: le.AppendUint64(nil, offset)},
		{Offset: countField, Bytes: le.AppendUint16(nil, uint16(len(segments)))},
		{Offset: int64(offset), Bytes: tables},
	}
	if l.Loader != "" {
		writes = append(writes, patch.Write{Offset: int64(loaderAt.offset), InFolder: true, Bytes: []byte(l.Loader)})
	}
	return append(writes, patch.Write{Offset: int64(loaderAt.end()), Bytes: names}), err
}

// newDynamic returns the dynamic section, and the names that it expects at an address.
func (o *Object) newDynamic(l Linking, address uint64) (dynamic []elf.Dyn64, names []byte) {
	names = []byte{0}
	add := func(name string) uint64 {
		index := address + uint64(len(names)) - o.stringsAddress
		names = append(append(names, name...), 0)
		return index
	}
	needed := 0
	for _, d := range o.dynamic {
		switch elf.DynTag(d.Tag) {
		case elf.DT_RPATH, elf.DT_RUNPATH:
			continue
		case elf.DT_NEEDED:
			if name := l.Needed[needed]; name != o.Needed[needed] {
				d.Val = add(name)
			}
			needed++
		}
		dynamic = append(dynamic, d)
	}
	if len(l.SearchPath) > 0 {
		dynamic = append(dynamic, elf.Dyn64{Tag: int64(elf.DT_RPATH), Val: add(strings.Join(l.SearchPath, ":"))})
	}
	return append(dynamic, elf.Dyn64{}), names
}

// span is a stretch of the file.
type span struct{ offset, size uint64 }

func (s span) end() uint64 { return s.offset + s.size }

func (s span) place(segment *elf.Prog64, base uint64) {
	segment.Off, segment.Vaddr, segment.Paddr = s.offset, base+s.offset, base+s.offset
	segment.Filesz, segment.Memsz = s.size, s.size
}
