package container

import (
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/fault"
)

// Needs is a set of the things that only some stubs can do.
type Needs uint16

// What an archive may need.
const (
	NeedClassic Needs = 1 << iota
	NeedPhrase
	NeedList
	NeedZstd
	NeedLZMA
	NeedApp     // being a single-file app
	NeedDeflate // making deflate streams again
	NeedDelta   // pieces that are coded against others
	NeedPassphrase
	NeedInstaller  // running a command, or asking consent to a licence
	NeedStyles     // text with terminal codes
	NeedJPEG       // pictures that are coded by their coefficients
	NeedPlayer     // of the web reader: playing a film as it comes
	NeedAnyDeflate // making and reading the deflate streams of any encoder
)

// Needs returns the decoder that a record of this type calls for, if any.
func (t Type) Needs() Needs {
	switch t {
	case TypeMainDictionary:
		return NeedClassic
	case TypePhraseWords:
		return NeedPhrase
	case TypeListModel:
		return NeedList
	case TypeStyleList:
		return NeedStyles
	case TypeZstd:
		return NeedZstd
	case TypeLZMA:
		return NeedLZMA
	case TypeJPEG:
		return NeedJPEG | NeedZstd | NeedLZMA
	case TypeCopyRecipes:
		return NeedDelta | NeedZstd | NeedLZMA
	case TypeAnyStreamRecipes:
		return NeedDelta | NeedDeflate | NeedAnyDeflate | NeedZstd | NeedLZMA
	case TypeStreamRecipes:
		return NeedDelta | NeedDeflate | NeedZstd | NeedLZMA
	}
	return 0
}

// Codecs are the decoders that a Reader may use. A stub leaves out those that its archive does not need.
type Codecs struct {
	Classic, Phrase, List codec.Text
	Zstd, LZMA, JPEG      codec.Blob
	Styles                Styler
	Recipes               Maker
}

// Dictionary is the records that a run of pages depends on.
type Dictionary struct {
	// Type is that of the text codec's first record, and Bodies are its records, whose types count up from there.
	// Both are zero where the pages are all verbatim.
	Type   Type
	Bodies [][]byte
	Tables [][]byte // character tables
}

// ReadDictionary returns the records of a page's dictionary, without decoding them.
func (r *Reader) ReadDictionary(p *Piece) (*Dictionary, error) {
	d := &r.dictionary
	if p.Dictionary == r.dictionarySpan {
		return d, nil
	}
	r.dictionarySpan, r.loaded = Span{}, nil
	*d = Dictionary{Bodies: d.Bodies[:0], Tables: d.Tables[:0]}
	rest, err := r.readSpan(&r.dictionaryBytes, p.Dictionary)
	for err == nil && len(rest) > 0 {
		var record Record
		offset := r.archive.Content + p.Dictionary.Offset + int64(p.Dictionary.Length-len(rest))
		switch record, rest, err = Split(rest, offset); {
		case err != nil || record.Optional():
		case record.Type == TypeCharacterTable && len(d.Tables) < MaxTables:
			d.Tables = append(d.Tables, record.Body)
		case record.IsDictionary() && (d.Type == 0 || record.Type == d.Type+Type(len(d.Bodies))):
			d.Type = record.Type - Type(len(d.Bodies))
			d.Bodies = append(d.Bodies, record.Body)
		default:
			err = damagedAt(offset, "does not belong in a dictionary")
		}
	}
	if err != nil {
		*d = Dictionary{Bodies: d.Bodies[:0], Tables: d.Tables[:0]}
		return nil, err
	}
	r.dictionarySpan = p.Dictionary
	return d, nil
}

// Dictionary returns the decoder of a page with its dictionary loaded, or nil if the page is verbatim.
func (r *Reader) Dictionary(p *Piece) (codec.Text, error) {
	d, err := r.ReadDictionary(p)
	if err != nil || r.loaded != nil || d.Type == 0 {
		return r.loaded, err
	}
	var decoder codec.Text
	offset := r.archive.Content + p.Dictionary.Offset
	switch {
	case d.Type == TypeMainDictionary && len(d.Bodies) == 4:
		decoder = r.codecs.Classic
	case d.Type == TypePhraseWords && len(d.Bodies) == 2:
		decoder = r.codecs.Phrase
	case d.Type == TypeListModel && len(d.Bodies) == 1:
		decoder = r.codecs.List
	default:
		return nil, damagedAt(offset, "starts a dictionary that is not whole")
	}
	if decoder == nil {
		return nil, notLinked(d.Type)
	}
	if err := decoder.Load(d.Bodies); err != nil {
		return nil, undecodable(offset, err)
	}
	r.loaded = decoder
	return decoder, nil
}

func notLinked(t Type) error {
	return fault.New(fault.Unsupported, "this extractor has no decoder for its records of "+typeNumber(t))
}

//go:noinline
func undecodable(offset int64, cause error) error {
	return damagedAt(offset, "does not decode: "+cause.Error())
}

// Needs returns what the header calls for.
func (h *Header) Needs() (needs Needs) {
	if h.Run != "" || h.License != "" || h.Destination != "" {
		needs |= NeedInstaller
	}
	if len(h.App) > 0 {
		needs |= NeedApp
	}
	if h.BaseEdition != "" {
		// The base may be coded in any way.
		needs |= ^(NeedApp | NeedPassphrase)
	}
	return needs
}
