package recipe

import (
	"github.com/sheaf/sheaf/internal/decode/charset"
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/deflate"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// Maker follows the recipes of one archive, for one thread.
type Maker struct {
	codecs    func() container.Codecs
	own, base *store
	// work is what is left of MaxWork for the piece that was asked for.
	work int

	// Most archives have no recipes, so the answer for the last bundle is all that they make the Maker keep.
	lastAsked container.Span
	lastHolds bool

	deflater *deflate.Encoder
	// anyDeflate takes the verbs that only some stubs link.
	anyDeflate func(r *run, verb int, before, marked []byte) error
	text       charset.Reader
	page       container.Page
}

// NewMaker returns a Maker that gets its decoders from codecs, as it needs them.
func NewMaker(codecs func() container.Codecs) *Maker { return &Maker{codecs: codecs} }

// Makes implements container.Maker. A piece that cannot be read is left to the Reader, which says why.
func (m *Maker) Makes(a *container.Archive, p *container.Piece) bool {
	if p.Span != m.lastAsked {
		t, known := bundleType(a, p)
		if !known {
			return false // and ask again next time, when a network may be back
		}
		m.lastAsked, m.lastHolds = p.Span, t.HoldsRecipes()
	}
	return m.lastHolds
}

func bundleType(a *container.Archive, p *container.Piece) (t container.Type, known bool) {
	if p.Inner == 0 || p.Offset < 0 {
		return 0, false
	}
	var first [1]byte
	n, _ := a.Source.ReadAt(first[:], a.Content+p.Offset)
	return container.Type(first[0]), n == 1
}

// Bytes implements container.Maker.
func (m *Maker) Bytes(a *container.Archive, p *container.Piece) ([]byte, error) {
	if m.own == nil {
		m.own = &store{maker: m, archive: a}
	}
	m.work = MaxWork
	run := &m.own.runs[0]
	err := run.follow(m.own, p, 0)
	return run.out, err
}

// Page implements container.Maker. A recipe makes the bytes of the file, so the text is read out of those.
func (m *Maker) Page(a *container.Archive, p *container.Piece) (*container.Page, error) {
	original, err := m.Bytes(a, p)
	if err != nil {
		return nil, err
	}
	run, page := &m.own.runs[0], &m.page
	page.Form, page.Table = run.form, nil
	if page.Form.UsesTable() {
		dictionary, err := m.own.readerFor(&container.Piece{Dictionary: p.Dictionary}).ReadDictionary(p)
		if err != nil {
			return nil, err
		}
		if run.table < len(dictionary.Tables) {
			page.Table = dictionary.Tables[run.table]
		}
	}
	var ok bool
	page.Text, ok = m.text.AppendText(page.Text[:0], original, page.Form, page.Table)
	if !ok || len(page.Text) > codec.MaxPage {
		return nil, m.own.damaged(p, "does not make a page")
	}
	return page, nil
}

// spend counts bytes against MaxWork.
func (m *Maker) spend(bytes int) error {
	m.work -= bytes
	if m.work < 0 {
		return fault.New(fault.TooLarge, "one of its pieces takes more than 1 GiB of work to make")
	}
	return nil
}

//go:noinline
func (s *store) damaged(p *container.Piece, cause string) error {
	return fault.New(fault.Damaged, "a recipe in the record at byte "+wire.Decimal(s.archive.Content+p.Offset)+" "+cause)
}
