// Package elfobject reads what the dynamic loader reads of an ELF program or library, and works out the writes that give
// one another loader and search path.
//
// Package debug/elf goes by the sections, which the loader ignores and a stripped file may lack. This goes by the segments.
package elfobject

import (
	"bytes"
	"debug/elf"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
)

// ErrOtherKind is the error for any file but a program or a shared library of 64 bits, little end first.
var ErrOtherKind = errors.New("not a 64-bit ELF program or library")

// Sizes of the format's structures.
const (
	headerSize  = 64
	segmentSize = 56
	sectionSize = 64
	dynamicSize = 16
)

const (
	// maxPath is the longest path that Linux takes, with its NUL.
	maxPath = 4096
	// maxDynamic and maxStrings are far above what any linker writes.
	maxDynamic = 4096
	maxStrings = 256 << 20
	// maxAddress keeps sums of addresses from wrapping round.
	maxAddress = 1 << 46
)

var le = binary.LittleEndian

// Object is a program or a shared library.
type Object struct {
	Machine elf.Machine
	// Loader is empty for a static program, and for most libraries.
	Loader string
	// Name is what a library calls itself.
	Name   string
	Needed []string
	// SearchPath lists where Needed is looked for. If IsRunPath, it is a DT_RUNPATH: that serves this object alone,
	// and hides the search paths of those that loaded it.
	SearchPath []string
	IsRunPath  bool
	// Versions are the versions of symbols that it needs, such as GLIBC_2.34.
	Versions []string
	// HasPayload says that the file goes on after all that its headers describe.
	HasPayload bool

	size           int64
	header         elf.Header64
	segments       []elf.Prog64
	dynamic        []elf.Dyn64 // without the one that ends them
	stringsAddress uint64
	mentioned      []string
}

// reader checks each length against the file's size before it allocates.
type reader struct {
	file io.ReaderAt
	*Object
	strings []byte
}

// Read reads the headers of a file. The object's Mentions will know of the given symbols.
func Read(file io.ReaderAt, size int64, symbols ...string) (*Object, error) {
	r := reader{file: file, Object: &Object{size: size}}
	for _, step := range []func() error{r.readHeader, r.readSegments, r.readLoader, r.readDynamic} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	for _, symbol := range symbols {
		if bytes.Contains(r.strings, []byte(symbol+"\x00")) {
			r.mentioned = append(r.mentioned, symbol)
		}
	}
	r.HasPayload = r.Loader != "" && r.describedEnd() < uint64(size)
	return r.Object, nil
}

// Mentions reports whether one of the symbols given to Read is among the object's names for the loader.
func (o *Object) Mentions(symbol string) bool { return slices.Contains(o.mentioned, symbol) }

func (r *reader) bytes(what string, offset, length uint64) ([]byte, error) {
	if size := uint64(r.size); offset > size || length > size-offset {
		return nil, fmt.Errorf("the file ends before its %s", what)
	}
	b := make([]byte, length)
	if n, err := r.file.ReadAt(b, int64(offset)); n < len(b) {
		return nil, err
	}
	return b, nil
}

func table[T any](r *reader, what string, offset uint64, count int) ([]T, error) {
	var one T
	b, err := r.bytes(what, offset, uint64(count*binary.Size(one)))
	if err != nil || count == 0 {
		return nil, err
	}
	all := make([]T, count)
	_, err = binary.Decode(b, le, all)
	return all, err
}

func (r *reader) readHeader() error {
	if r.size < headerSize {
		return ErrOtherKind
	}
	headers, err := table[elf.Header64](r, "header", 0, 1)
	if err != nil {
		return err
	}
	r.header = headers[0]
	r.Machine = elf.Machine(r.header.Machine)
	ident, kind := r.header.Ident, elf.Type(r.header.Type)
	if string(ident[:len(elf.ELFMAG)]) != elf.ELFMAG || elf.Class(ident[elf.EI_CLASS]) != elf.ELFCLASS64 ||
		elf.Data(ident[elf.EI_DATA]) != elf.ELFDATA2LSB || kind != elf.ET_EXEC && kind != elf.ET_DYN {
		return ErrOtherKind
	}
	return nil
}

func (r *reader) readSegments() (err error) {
	if r.header.Phentsize != segmentSize || r.header.Phnum >= math.MaxUint16-1 {
		return errors.New("its table of segments has an impossible size")
	}
	r.segments, err = table[elf.Prog64](r, "table of segments", r.header.Phoff, int(r.header.Phnum))
	for _, s := range r.segments {
		if elf.ProgType(s.Type) == elf.PT_LOAD && max(s.Vaddr, s.Memsz, s.Off, s.Filesz) > maxAddress {
			return errors.New("a segment has an impossible address")
		}
	}
	return err
}

// segment returns the first of a type, or nil. In a file of debugging symbols alone they are all empty, and do not count.
func (o *Object) segment(kind elf.ProgType) *elf.Prog64 {
	for i := range o.segments {
		if s := &o.segments[i]; elf.ProgType(s.Type) == kind && s.Filesz > 0 {
			return s
		}
	}
	return nil
}

func (r *reader) offsetOf(what string, address uint64) (uint64, error) {
	for _, s := range r.segments {
		if elf.ProgType(s.Type) == elf.PT_LOAD && address >= s.Vaddr && address-s.Vaddr < s.Filesz {
			return address - s.Vaddr + s.Off, nil
		}
	}
	return 0, fmt.Errorf("no segment holds its %s", what)
}

func (r *reader) readLoader() error {
	s := r.segment(elf.PT_INTERP)
	if s == nil {
		return nil
	}
	path, err := r.bytes("loader's path", s.Off, min(s.Filesz, maxPath))
	r.Loader, _, _ = strings.Cut(string(path), "\x00")
	return err
}

func (r *reader) value(tag elf.DynTag) (value uint64, found bool) {
	for _, d := range r.dynamic {
		if elf.DynTag(d.Tag) == tag {
			value, found = d.Val, true // for the loader too, the last counts
		}
	}
	return value, found
}

func (r *reader) readDynamic() (err error) {
	s := r.segment(elf.PT_DYNAMIC)
	if s == nil {
		r.Loader = "" // it would find nothing to do
		return nil
	}
	r.dynamic, err = table[elf.Dyn64](r, "dynamic section", s.Off, int(min(s.Filesz/dynamicSize, maxDynamic)))
	if err != nil {
		return err
	}
	end := slices.IndexFunc(r.dynamic, func(d elf.Dyn64) bool { return elf.DynTag(d.Tag) == elf.DT_NULL })
	if end < 0 {
		return errors.New("its dynamic section has no end")
	}
	r.dynamic = r.dynamic[:end]
	if err := r.readStrings(); err != nil {
		return err
	}
	if err := r.readNames(); err != nil {
		return err
	}
	return r.readVersions()
}

func (r *reader) readStrings() error {
	const what = "table of strings"
	r.stringsAddress, _ = r.value(elf.DT_STRTAB)
	size, _ := r.value(elf.DT_STRSZ)
	offset, err := r.offsetOf(what, r.stringsAddress)
	if err == nil {
		r.strings, err = r.bytes(what, offset, min(size, maxStrings))
	}
	return err
}

// text also finds a string that lies past the table, as Relink leaves them. The loader does not mind either.
func (r *reader) text(index uint64) (string, error) {
	const what, longest = "names", 4 * maxPath
	rest := r.strings[min(index, uint64(len(r.strings))):]
	if len(rest) == 0 {
		offset, err := r.offsetOf(what, r.stringsAddress+index)
		if err != nil {
			return "", err
		}
		rest, err = r.bytes(what, offset, min(longest, uint64(r.size)-offset))
		if err != nil {
			return "", err
		}
	}
	text, _, ended := bytes.Cut(rest[:min(len(rest), longest)], []byte{0})
	if !ended {
		return "", errors.New("a name in it has no end")
	}
	return string(text), nil
}

func (r *reader) readNames() error {
	_, r.IsRunPath = r.value(elf.DT_RUNPATH)
	for _, d := range r.dynamic {
		tag := elf.DynTag(d.Tag)
		isSearchPath := tag == elf.DT_RUNPATH || tag == elf.DT_RPATH && !r.IsRunPath
		if tag != elf.DT_NEEDED && tag != elf.DT_SONAME && !isSearchPath {
			continue
		}
		text, err := r.text(d.Val)
		switch {
		case err != nil:
			return err
		case isSearchPath:
			r.SearchPath = strings.FieldsFunc(text, func(c rune) bool { return c == ':' })
		case tag == elf.DT_SONAME:
			r.Name = text
		default:
			r.Needed = append(r.Needed, text)
		}
	}
	return nil
}

// readVersions follows a list of libraries, each with a list of versions. Both kinds of link have four words, the last
// of which is the distance to the next.
func (r *reader) readVersions() error {
	const what = "list of versions"
	type link struct{ _, _, Value, Next uint32 }
	address, found := r.value(elf.DT_VERNEED)
	if !found {
		return nil
	}
	first, err := r.offsetOf(what, address)
	if err != nil {
		return err
	}
	steps := 0
	follow := func(at uint64, visit func(at uint64, value uint32) error) error {
		for ; steps < maxDynamic; steps++ {
			links, err := table[link](r, what, at, 1)
			if err == nil {
				err = visit(at, links[0].Value)
			}
			if err != nil || links[0].Next == 0 {
				return err
			}
			at += uint64(links[0].Next)
		}
		return errors.New("its list of versions has no end")
	}
	return follow(first, func(library uint64, distance uint32) error {
		return follow(library+uint64(distance), func(_ uint64, name uint32) error {
			version, err := r.text(uint64(name))
			r.Versions = append(r.Versions, version)
			return err
		})
	})
}

// describedEnd returns the end of the last segment or section. It is the file's if the sections cannot be read.
func (r *reader) describedEnd() uint64 {
	sections, err := table[elf.Section64](r, "sections", r.header.Shoff, int(r.header.Shnum))
	if err != nil {
		return uint64(r.size)
	}
	end := r.header.Shoff + uint64(len(sections))*sectionSize
	for _, s := range sections {
		if elf.SectionType(s.Type) != elf.SHT_NOBITS {
			end = max(end, s.Off+s.Size)
		}
	}
	for _, s := range r.segments {
		end = max(end, s.Off+s.Filesz)
	}
	const padding = 16
	return end + padding
}
