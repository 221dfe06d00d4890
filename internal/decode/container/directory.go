package container

import (
	"github.com/sheaf/sheaf/internal/decode/bytemodel"
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// BlockEntries is the number of entries in each directory block but the last.
const BlockEntries = 512

// The fields of a directory block that go through the adaptive coder.
const (
	FieldShared = iota
	FieldName
	FieldKind
	FieldMode
	FieldSeconds
	FieldNanos
	FieldPieces
	FieldOffset
	FieldBundle
	FieldSkip
	FieldDictionary
	FieldNumber
)

// Following returns where a piece is expected to lie when p was the last one of its kind.
// Its length is left to be filled in.
func (p *Piece) Following() Piece {
	next := Piece{Span: p.Span, Dictionary: p.Dictionary}
	if p.Inner != 0 {
		next.Skip = p.Skip + p.Inner
	} else {
		next.Span = Span{Offset: p.Offset + int64(p.Length)}
	}
	return next
}

// blockReader decodes directory blocks, and counts what they hold against the limits.
type blockReader struct {
	buf, name         []byte
	coder             bytemodel.Coder
	numbers           wire.Cursor
	last              [2]Piece // by Kind
	traits            traitsReader
	nameBytes, pieces int
	size              int64
}

// Entries returns the whole directory, sorted by name.
func (a *Archive) Entries() ([]Entry, error) { return a.BlockRange(0, len(a.blocks)-1) }

// BlockRange returns the entries of the directory blocks from first up to but not including end.
func (a *Archive) BlockRange(first, end int) ([]Entry, error) {
	var r blockReader
	// A block takes at least a few bytes, which keeps a false count from sizing this.
	entries := make([]Entry, 0, min(int64(min(a.Count, (end-first)*BlockEntries)), 4*(a.blocks[end]-a.blocks[first])))
	for i := first; i < end; i++ {
		var err error
		entries, err = r.appendBlock(entries, a, i, "")
		if err != nil {
			return nil, err
		}
	}
	return entries, nil
}

// appendBlock decodes a block. Given a name, it stops at the first entry that does not sort before it.
func (r *blockReader) appendBlock(entries []Entry, a *Archive, block int, until string) ([]Entry, error) {
	offset := a.blocks[block]
	record, _, err := a.ReadRecord(&r.buf, offset)
	if err != nil {
		return nil, err
	}
	body := wire.Cursor{Rest: record.Body}
	r.numbers = wire.Cursor{Rest: body.Bytes(), Bad: body.Bad || record.Type != TypeDirectory}
	r.coder.StartReading(body.Rest)
	r.name, r.last = r.name[:0], [2]Piece{}
	if r.traits.end == 0 {
		r.traits.runs.Rest = a.traits
	}
	var seconds int64
	for i := range min(BlockEntries, a.Count-block*BlockEntries) {
		var e Entry
		r.name = r.text(r.name[:r.field(FieldShared, len(r.name))])
		e.Name = string(r.name)
		e.Kind = Kind(r.field(FieldKind, int(Link)))
		e.Traits = r.traits.at(block*BlockEntries + i).Of(e.Kind)
		e.Mode = uint16(r.field(FieldMode, 0o777))
		seconds += wire.Unzigzag(r.coder.Uint(FieldSeconds, 0))
		e.Seconds, e.Nanos = seconds, uint32(r.field(FieldNanos, 999_999_999))
		switch e.Kind {
		case Link:
			e.Target = string(r.text(nil))
		case Text, Binary:
			r.readPieces(&e)
		}
		r.nameBytes += len(e.Name) + len(e.Target)
		if r.nameBytes > MaxNameBytes || r.pieces > MaxPieces {
			return nil, fault.New(fault.TooLarge, "its directory has over 128 MiB of names or 2097152 pieces")
		}
		r.size += e.Size
		if (r.size-FreeSize)/MaxExpansion > a.End-a.Start {
			return nil, fault.New(fault.TooLarge, "it expands more than 65536 times")
		}
		if r.coder.Bad || r.numbers.Bad || e.Name == "" || len(entries) > 0 && e.Name <= entries[len(entries)-1].Name {
			return nil, damagedAt(offset, "is not a directory block within the format's limits")
		}
		entries = append(entries, e)
		if until != "" && e.Name >= until {
			break
		}
	}
	return entries, nil
}

//go:noinline
func (r *blockReader) field(field, limit int) int {
	n := r.coder.Uint(field, 0)
	if n > int64(limit) {
		r.coder.Bad = true
		return 0
	}
	return int(n)
}

// text reads the rest of a name. Only the first byte of a whole name, that of a view, may be NUL.
func (r *blockReader) text(name []byte) []byte {
	r.coder.Follow(FieldName, name)
	for !r.coder.Bad {
		b := r.coder.Byte(FieldName, 0)
		if b == 0 && len(name) > 0 {
			break
		}
		name = append(name, b)
		r.coder.Bad = r.coder.Bad || len(name) > MaxName
	}
	return name
}

func (r *blockReader) readPieces(e *Entry) {
	count := r.field(FieldPieces, len(r.numbers.Rest)/2)
	r.pieces += count
	if r.pieces > MaxPieces {
		return
	}
	e.Pieces = make([]Piece, count)
	last := &r.last[e.Kind]
	number, line := 0, 1
	for i := range e.Pieces {
		p := last.Following()
		length := r.numbers.Count(2*MaxRecord + 1)
		if length&1 != 0 {
			p.Offset += wire.Unzigzag(r.coder.Uint(FieldOffset, 0))
			p.Length = r.field(FieldBundle, MaxRecord)
			p.Skip = r.field(FieldSkip, codec.MaxChunk)
			p.Dictionary.Offset += wire.Unzigzag(r.coder.Uint(FieldDictionary, 0))
			p.Dictionary.Length += int(wire.Unzigzag(int64(r.field(FieldDictionary, 2*codec.MaxDictionary))))
			number += r.field(FieldNumber, max(0, 1<<30-number))
		}
		if p.Length == 0 {
			p.Length = length >> 1
		} else {
			p.Inner = length >> 1
		}
		p.Size = r.numbers.Count(codec.MaxChunk)
		if e.Kind == Text {
			if i > 0 {
				line += r.numbers.Count(codec.MaxPage)
			}
			number++
			p.Number, p.Line = number, line
		}
		e.Size += int64(p.Size)
		e.Pieces[i], *last = p, p
	}
}
