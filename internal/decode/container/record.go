// Package container reads the records of an archive: its header, its directory, and the pages and
// chunks of its files. docs/format.md is the specification, and package containerenc the writer.
package container

import (
	"github.com/sheaf/sheaf/internal/decode/charset"
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/crc"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// Type is a record's first byte.
type Type uint8

// Types 0 to 7 are the patent's.
const (
	TypeHeader Type = iota
	TypeMainDictionary
	TypeCommonWords
	TypeCrandallList
	TypeSuffixTable
	TypePageStart
	TypePageContinuation
	TypeStored
	TypeZstd
	TypeLZMA
	TypePhraseWords
	TypePhraseBook
	TypeListModel
	TypeCharacterTable
	TypeStyleList
	TypeContents
	TypeDirectory
	TypeTrailer
	TypeCopyRecipes
	TypeStreamRecipes
	TypeJPEG
	TypeAnyStreamRecipes

	lastRequired = TypeAnyStreamRecipes

	// A reader skips a type from here up that it does not know, and refuses one below.
	firstOptional Type = 128
	TypeNameIndex Type = 128
	TypePadding   Type = 129
)

// IsKnown reports whether this version of sheaf writes records of the type.
func (t Type) IsKnown() bool {
	return t <= lastRequired || t == TypeNameIndex || t == TypePadding || TypeSectorParity <= t && t <= TypeBlockSums
}

// TypeName returns what the format's specification calls a type.
func TypeName(t Type) string {
	switch {
	case t <= lastRequired:
		return typeNames[t]
	case t == TypeNameIndex:
		return "name index"
	case t == TypePadding:
		return "padding"
	case t == TypeSectorParity:
		return "sector parity"
	case t == TypeParityBlock:
		return "recovery parity"
	case t == TypeBlockSums:
		return "recovery checksums"
	}
	return typeNumber(t)
}

// typeNumber is for the errors of the stubs, which have no room for the names.
func typeNumber(t Type) string { return "type " + wire.Decimal(int64(t)) }

var typeNames = [...]string{
	"header", "main dictionary", "common-word table", "Crandall list", "suffix table", "page start",
	"page continuation", "stored blob", "zstd blob", "LZMA blob", "phrase words", "phrase book", "list model",
	"character table", "style list", "contents", "directory", "trailer", "copy recipes", "stream recipes",
	"JPEG blob", "any-stream recipes",
}

// Signatures and fixed lengths.
const (
	Magic         = "sheaf\x1a"
	Version       = 1
	ChecksumSize  = 4
	TrailerSize   = 2 + 8 + 8 + len(Magic) + ChecksumSize
	maxRecordHead = 1 + 4
	maxPadding    = 15 // signing tools align what they append
)

// Limits of the container. Those of pages, chunks and dictionaries are in package codec.
const (
	MaxRecord    = codec.MaxDictionary
	MaxHeader    = 1 << 20
	MaxName      = 4096
	MaxEntries   = 1 << 21
	MaxPieces    = 1 << 21
	MaxNameBytes = 128 << 20 // of all names and link targets together
	MaxTables    = 255
	// The entries together come to at most FreeSize, and MaxExpansion more for each byte of the container.
	FreeSize     = 1 << 30
	MaxExpansion = 1 << 16
)

// Record is a record whose checksum has been verified.
type Record struct {
	Type Type
	Body []byte
}

// Optional reports whether a reader may skip the record.
func (r Record) Optional() bool { return r.Type >= firstOptional }

// RecordLength returns the whole length of the record that head starts, or 0 if it cannot be one.
func RecordLength(head []byte) int {
	c := wire.Cursor{Rest: head}
	c.Byte()
	length := c.Count(MaxRecord)
	if length < ChecksumSize {
		return 0
	}
	return len(head) - len(c.Rest) + length
}

// Split takes the first record off b, which lies at the given offset of its file.
func Split(b []byte, offset int64) (record Record, rest []byte, err error) {
	length := RecordLength(b)
	if length == 0 || length > len(b) {
		return record, nil, damagedAt(offset, "has an impossible length")
	}
	covered := b[:length-ChecksumSize]
	if crc.Sum(covered) != wire.Uint32(b[len(covered):]) {
		return record, nil, damagedAt(offset, "fails its checksum")
	}
	c := wire.Cursor{Rest: covered}
	record.Type = Type(c.Byte())
	c.Uint()
	record.Body = c.Rest
	if record.Type > lastRequired && !record.Optional() {
		return record, nil, fault.New(fault.Unsupported, "it has a required record of "+typeNumber(record.Type))
	}
	return record, b[length:], nil
}

//go:noinline
func damagedAt(offset int64, cause string) error {
	return fault.New(fault.Damaged, "the record at byte "+wire.Decimal(offset)+" "+cause)
}

// Flags in the first byte of a part.
const (
	FlagFirst = 0x80 // starts a file. With FlagLast it lets files be told apart when the directory is lost.
	FlagLast  = 0x40

	FlagVerbatim = 0x10 // of a page start: the payloads are the text itself
	FormMask     = 0x0f // of a page start: a charset.Form

	FlagBundle = 0x20 // of a blob: it decodes to records
	FlagInPage = 0x10 // of a blob: it belongs to the page before it
	FilterMask = 0x03 // of a blob: a branch.Filter
)

// Part is the body of a page's text or of a blob: a stretch of a file.
type Part struct {
	Flags   byte
	Table   int // of a page start whose form uses one: which character table of its dictionary
	Size    int // what Payload decodes to
	Payload []byte
}

// Form returns how the text of a page start is turned back into the file's bytes.
func (p *Part) Form() charset.Form { return charset.Form(p.Flags & FormMask) }

// IsPart reports whether the record's body is a Part.
func (r Record) IsPart() bool {
	return TypePageStart <= r.Type && r.Type <= TypeLZMA || r.Type == TypeJPEG
}

// IsDictionary reports whether the record is one of those that pages depend on.
func (r Record) IsDictionary() bool {
	return TypeMainDictionary <= r.Type && r.Type <= TypeSuffixTable ||
		TypePhraseWords <= r.Type && r.Type <= TypeCharacterTable
}

// Part parses the record's body, and reports whether it is a well-formed Part.
func (r Record) Part() (part Part, ok bool) {
	c := wire.Cursor{Rest: r.Body}
	part.Flags = c.Byte()
	if r.Type == TypePageStart && part.Form().UsesTable() {
		part.Table = c.Count(MaxTables)
	}
	part.Size = c.Count(codec.MaxChunk)
	part.Payload = c.Rest
	return part, !c.Bad && r.IsPart()
}
