// Package session answers the web reader's requests about one container. Its other side is web/shell/decoder.js.
//
// A request is an operation and its fields, and a reply is 0 and its fields, or 1 and an error's text.
// Fields are the numbers and strings of package wire. An entry is named by its index in the directory.
//
// A read of bytes that have not yet come does not return: the page throws through the decoder, and later makes the request again.
// So whatever an operation keeps, it must keep only after the reads that it depends on.
package session

import (
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/style"
	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/internal/site/resolve"
	"github.com/sheaf/sheaf/internal/site/sitemap"
)

// The operations of reading, each with the fields of its request, then of its reply. Brackets repeat to the end.
// Those of the site, the clone and the search are in the files of those names.
const (
	opOpen    = iota // size, whether the container starts at 0: title, partial, how many entries, the site's public address
	opBytes          // entry, piece: the exact bytes
	opPage           // entry, piece: text, [start, flags, colour, background, size, font]
	opSlice          // entry, offset, length: those bytes of the file
	opEntries        // first, end: [name, kind, mode, seconds, size, target, count, that many page numbers]
	opLookup         // name: one more than the entry of exactly that name, or 0
)

const errRequest fault.Text = "the reader made a request that its decoder does not understand"

// Session is an open container and the state of its search and its clone.
type Session struct {
	source  container.Source
	stored  container.Source // which stays as it is when the source is decrypted
	codecs  func() container.Codecs
	archive *container.Archive
	entries container.Sorted
	// readers has the last used first. A page and its style sheet may have different dictionaries, which are slow to load.
	readers [3]loaded
	styles  style.Decoder
	site    *resolve.Site
	siteMap *sitemap.Map
	// sliced is the last piece that a slice was cut from.
	sliced struct {
		piece *container.Piece
		bytes []byte
	}
	cloning
	searching

	request wire.Cursor
	reply   []byte
}

type loaded struct {
	reader     *container.Reader
	dictionary container.Span
}

// New returns a session whose first request must open the source.
func New(source container.Source, codecs func() container.Codecs) *Session {
	return &Session{source: source, stored: source, codecs: codecs}
}

// Serve answers a request. The reply lasts until the next call.
func (s *Session) Serve(request []byte) []byte {
	s.request, s.reply = wire.Cursor{Rest: request}, append(s.reply[:0], 0)
	if err := s.dispatch(s.request.Uint()); err != nil {
		s.reply = append(s.reply[:0], 1)
		s.putString(err.Error())
	}
	return s.reply
}

func (s *Session) dispatch(op int64) error {
	if op == opOpen && s.archive == nil {
		return s.open(s.request.Uint(), s.request.Uint() > 0)
	}
	if s.archive == nil {
		return errRequest
	}
	switch {
	case op == opBytes, op == opPage:
		return s.read(op)
	case op == opSlice:
		return s.slice()
	case op == opEntries:
		s.list()
		return nil
	case op == opLookup:
		s.putEntry(string(s.request.Bytes()))
		return nil
	case op < opChoose:
		return s.dispatchSite(op)
	case op < opSearch:
		return s.dispatchClone(op)
	}
	return s.dispatchSearch(op)
}

//go:noinline
func (s *Session) put(numbers ...int) {
	for _, n := range numbers {
		s.reply = wire.AppendUint(s.reply, int64(n))
	}
}

//go:noinline
func (s *Session) putBytes(b []byte) {
	s.put(len(b))
	s.reply = append(s.reply, b...)
}

//go:noinline
func (s *Session) putString(text string) { s.reply = wire.AppendString(s.reply, text) }

func (s *Session) putFlag(flag bool) {
	if flag {
		s.put(1)
	} else {
		s.put(0)
	}
}

// putEntry gives one more than the index of the entry of a name, or 0.
func (s *Session) putEntry(name string) {
	if i, found := s.entries.Index(name); found {
		s.put(i + 1)
	} else {
		s.put(0)
	}
}

func (s *Session) open(size int64, isBare bool) error {
	open := container.Open
	if isBare {
		open = container.OpenFront
	}
	a, err := open(s.source, size)
	if err == nil {
		// One read asks for all of the directory. It is then decoded once, and memory that is never freed is taken once.
		const mostAtOnce = 16 << 20
		s.sliced.bytes = wire.Resize(s.sliced.bytes, int(min(a.Content-a.Start, mostAtOnce)))
		_, _ = s.source.ReadAt(s.sliced.bytes, a.Start) // Entries names what is wrong
		s.entries, err = a.Entries()
	}
	if err != nil {
		return err
	}
	s.archive = a
	s.putString(a.Title)
	s.putFlag(a.Partial)
	s.put(len(s.entries))
	s.putString(a.SiteURL)
	return nil
}

func (s *Session) list() {
	first, end := s.request.Count(len(s.entries)), s.request.Count(len(s.entries))
	for i := first; i < end; i++ {
		e := &s.entries[i]
		s.putString(e.Name)
		s.put(int(e.Kind), int(e.Mode), int(max(e.Seconds, 0)), int(e.Size))
		s.putString(e.Target)
		s.put(len(e.Pieces))
		for j := range e.Pieces {
			s.put(e.Pieces[j].Number)
		}
	}
}

// entry returns the entry that the request names next, or nil.
func (s *Session) entry() *container.Entry {
	if i := s.request.Uint(); i < int64(len(s.entries)) {
		return &s.entries[i]
	}
	return nil
}

//go:noinline
func (s *Session) newReader() *container.Reader { return container.NewReader(s.archive, s.codecs()) }

// readerOf returns the reader that has a piece's dictionary, or else the one that has waited longest.
func (s *Session) readerOf(p *container.Piece) *container.Reader {
	i := 0
	for i < len(s.readers)-1 && s.readers[i].reader != nil && s.readers[i].dictionary != p.Dictionary {
		i++
	}
	reader := s.readers[i].reader
	if reader == nil {
		reader = s.newReader()
	}
	copy(s.readers[1:], s.readers[:i])
	s.readers[0] = loaded{reader, p.Dictionary}
	return reader
}

func (s *Session) read(op int64) error {
	e, i := s.entry(), s.request.Uint()
	if e == nil || i >= int64(len(e.Pieces)) {
		return errRequest
	}
	p := &e.Pieces[i]
	if op == opBytes {
		b, err := s.readerOf(p).Bytes(p)
		s.putBytes(b)
		return err
	}
	page, err := s.readerOf(p).Page(p)
	if err != nil {
		return err
	}
	s.putBytes(page.Text)
	if len(page.Styles) == 0 {
		return nil
	}
	if err := s.styles.Load(page.Text, page.Styles); err != nil {
		return err
	}
	for _, run := range s.styles.Runs {
		look := &s.styles.Styles[run.Style]
		s.put(int(run.Start), int(look.Flags), int(look.Color), int(look.Background), int(look.Size))
		s.putBytes(look.Font[:min(len(look.Font), maxFont)])
	}
	return nil
}

// maxFont bounds a font's name, which a reply repeats for each run.
const maxFont = 64

func (s *Session) slice() error {
	e, offset, length := s.entry(), s.request.Uint(), s.request.Uint()
	if e == nil || length > e.Size-offset {
		return errRequest
	}
	s.put(int(length))
	for i := 0; length > 0; i++ {
		p := &e.Pieces[i]
		if offset >= int64(p.Size) {
			offset -= int64(p.Size)
			continue
		}
		// The members of a book are small, and mostly lie in the same piece.
		if s.sliced.piece != p {
			b, err := s.readerOf(p).Bytes(p)
			if err != nil {
				return err
			}
			s.sliced.piece, s.sliced.bytes = p, append(s.sliced.bytes[:0], b...)
		}
		taken := min(length, int64(p.Size)-offset)
		s.reply = append(s.reply, s.sliced.bytes[offset:][:taken]...)
		offset, length = 0, length-taken
	}
	return nil
}
