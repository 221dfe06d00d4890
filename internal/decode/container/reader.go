package container

import (
	"github.com/sheaf/sheaf/internal/decode/branch"
	"github.com/sheaf/sheaf/internal/decode/charset"
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// Reader decodes pieces. It belongs to one thread, keeps the last dictionary and bundle that it used,
// and reuses its buffers: what a method returns lasts until the next call.
type Reader struct {
	archive *Archive
	codecs  Codecs

	dictionary      Dictionary
	dictionarySpan  Span
	dictionaryBytes []byte
	loaded          codec.Text

	// chunk holds a decoded bundle if bundleSpan is not empty. A large chunk of one file shares its memory.
	chunk      []byte
	bundleSpan Span

	page                     Page
	stored, styled, original []byte
}

// Page is a page's text as it is stored and searched, with what turns it back into the file's bytes.
type Page struct {
	Text   []byte
	Styles []byte // a style list, or empty
	Form   charset.Form
	Table  []byte // the character table, if Form uses one
}

// UnknownSize is the Size of a piece that was found without the directory.
const UnknownSize = -1

// NewReader returns a Reader that decodes with codecs that nothing else uses.
func NewReader(a *Archive, c Codecs) *Reader { return &Reader{archive: a, codecs: c} }

// Archive returns what the Reader reads.
func (r *Reader) Archive() *Archive { return r.archive }

func (r *Reader) offset(p *Piece) int64 { return r.archive.Content + p.Offset }

func (r *Reader) readSpan(buf *[]byte, s Span) (b []byte, err error) {
	a := r.archive
	if s.Offset < 0 || uint(s.Length) > MaxRecord || s.Offset > a.End-a.Content-int64(s.Length) {
		return nil, cutShort(a.Content + max(0, s.Offset+int64(s.Length)))
	}
	*buf, err = a.read(*buf, a.Content+s.Offset, s.Length)
	return *buf, err
}

// Records returns the records of a piece, still coded and not yet verified.
func (r *Reader) Records(p *Piece) ([]byte, error) {
	if p.Inner == 0 {
		return r.readSpan(&r.stored, p.Span)
	}
	bundle, err := r.Bundle(p.Span)
	if err != nil {
		return nil, err
	}
	if p.Skip > len(bundle)-p.Inner {
		return nil, damagedAt(r.offset(p), "is shorter than the directory says")
	}
	return bundle[p.Skip:][:p.Inner], nil
}

// Bundle returns the records that the bundle at s decodes to.
func (r *Reader) Bundle(s Span) ([]byte, error) {
	if s == r.bundleSpan && s.Length > 0 {
		return r.chunk, nil
	}
	stored, err := r.readSpan(&r.stored, s)
	if err != nil {
		return nil, err
	}
	offset := r.archive.Content + s.Offset
	record, _, err := Split(stored, offset)
	if err != nil {
		return nil, err
	}
	if record.Type.HoldsRecipes() && len(record.Body) > 0 {
		// Its body is that of a bundle, after the bundle's type.
		record = Record{Type(record.Body[0]), record.Body[1:]}
	}
	part, ok := record.Part()
	if !ok || record.Type < TypeStored || part.Flags&FlagBundle == 0 {
		return nil, damagedAt(offset, "is not a bundle")
	}
	if err := r.decodeChunk(record.Type, &part, offset); err != nil {
		return nil, err
	}
	r.bundleSpan = s
	return r.chunk, nil
}

func (r *Reader) decodeChunk(t Type, part *Part, offset int64) error {
	r.bundleSpan = Span{}
	r.chunk = wire.Resize(r.chunk, part.Size)
	return r.decodeBlob(r.chunk, t, part, offset)
}

const errSize fault.Text = "its size is not as declared"

// decodeBlob fills dst. Verbatim text is decoded as if it were a stored blob.
func (r *Reader) decodeBlob(dst []byte, t Type, part *Part, offset int64) (err error) {
	decoder := r.codecs.Zstd
	switch t {
	case TypeLZMA:
		decoder = r.codecs.LZMA
	case TypeJPEG:
		decoder = r.codecs.JPEG
	}
	switch {
	case t <= TypeStored && len(part.Payload) != len(dst):
		err = errSize
	case t <= TypeStored:
		copy(dst, part.Payload)
	case decoder == nil:
		return notLinked(t)
	default:
		if err = decoder.Decode(dst, part.Payload); err == nil {
			branch.Undo(branch.Filter(part.Flags&FilterMask), dst)
		}
	}
	if err != nil {
		return undecodable(offset, err)
	}
	return nil
}

// Bytes returns the exact bytes that a page or a chunk extracts to.
func (r *Reader) Bytes(p *Piece) (b []byte, err error) {
	if r.IsRecipe(p) {
		return r.codecs.Recipes.Bytes(r.archive, p)
	}
	if p.Number == 0 {
		b, err = r.chunkBytes(p)
	} else if _, err = r.Page(p); err == nil {
		b, err = r.restore()
		if err != nil {
			err = undecodable(r.offset(p), err)
		}
	}
	if err == nil && len(b) != p.Size && p.Size != UnknownSize {
		err = undecodable(r.offset(p), errSize)
	}
	if err != nil {
		return nil, err
	}
	return b, nil
}

// chunkBytes decodes a piece of a binary file, which is one blob.
func (r *Reader) chunkBytes(p *Piece) ([]byte, error) {
	records, err := r.Records(p)
	if err != nil {
		return nil, err
	}
	record, _, err := Split(records, r.offset(p))
	if err != nil {
		return nil, err
	}
	part, ok := record.Part()
	switch {
	case ok && record.Type == TypeStored && part.Flags&FlagBundle == 0:
		return part.Payload, nil
	case ok && record.Type > TypeStored && part.Flags&FlagBundle == 0 && p.Inner == 0:
		err = r.decodeChunk(record.Type, &part, r.offset(p))
		return r.chunk, err
	}
	return nil, damagedAt(r.offset(p), "is not a chunk of a file")
}

// Page returns the text of a page.
func (r *Reader) Page(p *Piece) (*Page, error) {
	if r.IsRecipe(p) {
		return r.codecs.Recipes.Page(r.archive, p)
	}
	decoder, err := r.Dictionary(p)
	if err != nil {
		return nil, err
	}
	rest, err := r.Records(p)
	page := &r.page
	*page = Page{Text: page.Text[:0]}
	offset, started, verbatim := r.offset(p), false, false
	for err == nil && (len(rest) > 0 || !started) {
		var record Record
		record, rest, err = Split(rest, offset)
		if err != nil || record.Optional() {
			continue
		}
		if record.Type == TypeStyleList && started {
			page.Styles = record.Body
			continue
		}
		part, ok := record.Part()
		if ok && !started {
			page.Form, verbatim = part.Form(), part.Flags&FlagVerbatim != 0
			if page.Form.UsesTable() {
				ok = part.Table < len(r.dictionary.Tables)
				if ok {
					page.Table = r.dictionary.Tables[part.Table]
				}
			}
		}
		length := len(page.Text)
		switch {
		case !ok || started == (record.Type == TypePageStart) || decoder == nil && !verbatim:
			err = damagedAt(offset, "is not a page")
		case length+part.Size > codec.MaxPage:
			err = fault.New(fault.TooLarge, "a page has more than 128 KiB of text")
		case record.Type >= TypeStored || verbatim:
			page.Text = append(page.Text, make([]byte, part.Size)...)
			err = r.decodeBlob(page.Text[length:], record.Type, &part, offset)
		default:
			var text []byte
			text, err = decoder.AppendPage(page.Text, part.Payload, part.Size)
			if err != nil {
				return nil, undecodable(offset, err)
			}
			page.Text = text
		}
		started = true
	}
	if err != nil {
		return nil, err
	}
	return page, nil
}

// restore puts the styles, line ends and encoding back into the page just read.
func (r *Reader) restore() (b []byte, err error) {
	page := &r.page
	b = page.Text
	if len(page.Styles) > 0 {
		if r.codecs.Styles == nil {
			return nil, notLinked(TypeStyleList)
		}
		b, err = r.codecs.Styles.AppendOriginal(r.styled[:0], b, page.Styles)
		if err != nil {
			return nil, err
		}
		r.styled = b
	}
	if page.Form != 0 {
		b, err = charset.AppendOriginal(r.original[:0], b, page.Form, page.Table)
		if err != nil {
			return nil, err
		}
		r.original = b
	}
	return b, nil
}

// Payload returns the one coded part of a page that is nothing but words. For any other page ok is false.
func (r *Reader) Payload(p *Piece) (part Part, ok bool, err error) {
	if p.Inner != 0 {
		return part, false, nil
	}
	rest, err := r.Records(p)
	if err != nil {
		return part, false, err
	}
	record, rest, err := Split(rest, r.offset(p))
	if err != nil {
		return part, false, err
	}
	part, ok = record.Part()
	alone := len(rest) == 0 || Type(rest[0]) == TypeStyleList && RecordLength(rest) == len(rest)
	return part, ok && alone && record.Type == TypePageStart && part.Flags&FlagVerbatim == 0 && part.Size <= codec.MaxPage, nil
}

// PageMarks returns the marks of a page's words, as set by the last Mark of its Dictionary.
// Where a part of the page is not words, it returns all ones.
func (r *Reader) PageMarks(p *Piece) (uint64, error) {
	decoder, err := r.Dictionary(p)
	if decoder == nil {
		return ^uint64(0), err
	}
	part, ok, err := r.Payload(p)
	if !ok {
		return ^uint64(0), err
	}
	marks, err := decoder.PageMarks(part.Payload, part.Size)
	if err != nil {
		return 0, undecodable(r.offset(p), err)
	}
	return marks, nil
}
