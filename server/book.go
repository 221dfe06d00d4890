package server

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"io/fs"
	"net/http"
	"slices"
	"sync"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/document/epub"
	"github.com/sheaf/sheaf/internal/site/resolve"
)

func isBook(e *container.Entry) bool { return e.Kind != container.Folder && epub.Is(e.Name) }

// bookshelf keeps the books that were opened last, since each image of a chapter is a request of its own.
type bookshelf struct {
	sync.Mutex
	open []openBook // the latest first
}

type openBook struct {
	entry *container.Entry
	book  func() (*epub.Book, error)
}

func (s *site) book(e *container.Entry) (*epub.Book, error) {
	const maxOpen = 4
	s.books.Lock()
	wanted := openBook{e, sync.OnceValues(func() (*epub.Book, error) { return epub.Open(s.archive.Content(e), e.Size) })}
	if i := slices.IndexFunc(s.books.open, func(b openBook) bool { return b.entry == e }); i >= 0 {
		wanted = s.books.open[i]
		s.books.open = slices.Delete(s.books.open, i, i+1)
	}
	s.books.open = slices.Insert(s.books.open[:min(len(s.books.open), maxOpen-1)], 0, wanted)
	s.books.Unlock()
	return wanted.book()
}

// bookOnTheWayTo takes a path such as "knots.epub/OPS/one.xhtml" apart. It returns nil for a path that goes through no book.
func (s *site) bookOnTheWayTo(name string) (book *container.Entry, member string) {
	for i := range len(name) - 1 {
		if name[i] == '/' && epub.Is(name[:i]) {
			if e, err := s.exactly(name[:i]); err == nil && isBook(e) {
				return e, name[i+1:]
			}
		}
	}
	return nil, ""
}

// serveMember sends a file from inside a book.
func (h *handler) serveMember(w http.ResponseWriter, r *http.Request, s *site, e *container.Entry, member string) error {
	book, err := s.book(e)
	var content []byte
	if err == nil {
		content, err = book.Read(member)
	}
	switch {
	case errors.Is(err, fault.Damaged):
		return err
	case errors.Is(err, fs.ErrNotExist):
		return refuse(http.StatusNotFound, "%q is not in the book %q", member, e.Name)
	case err != nil:
		return refuse(http.StatusUnprocessableEntity, "%q cannot be read as a book: %v", e.Name, err)
	}
	mediaType := resolve.TypeByName(member)
	// Many books keep XHTML under a name such as "one.html" or "one.xml".
	if slices.ContainsFunc(book.Members, func(m epub.Member) bool { return m.Path == member && m.Type == resolve.XHTML }) {
		mediaType = resolve.XHTML
	}
	if mediaType == resolve.XHTML && !isWellFormed(content) {
		mediaType = resolve.HTML + "; charset=utf-8"
	}
	w.Header().Set("Content-Type", cmp.Or(mediaType, resolve.Opaque))
	policy := sandboxPolicy
	if h.OwnOrigins {
		policy = staticPolicy // a book is read without its scripts, as most reading systems have it
	}
	confine(w, policy, mediaType)
	return h.serveContent(w, r, s.etag(), sectionOf(content))
}

// isWellFormed reports whether a browser would show XHTML, and not its first mistake.
func isWellFormed(document []byte) bool {
	decoder := xml.NewDecoder(bytes.NewReader(document))
	if bytes.Contains(document, []byte("//DTD XHTML")) {
		decoder.Entity = xml.HTMLEntity
	}
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	for {
		if _, err := decoder.Token(); err != nil {
			return errors.Is(err, io.EOF)
		}
	}
}
