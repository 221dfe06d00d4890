package server

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"net/http"
	"slices"
	"sync"
	"unicode/utf8"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/document"
	"github.com/sheaf/sheaf/internal/document/book"
	"github.com/sheaf/sheaf/internal/document/csv"
	"github.com/sheaf/sheaf/internal/document/kind"
	"github.com/sheaf/sheaf/internal/site/resolve"
)

// isBook reports whether a link to a file leads to the page that shows it as a book. A PDF can be shown there too, as text,
// but is better left to the browser's viewer.
func isBook(e *container.Entry) bool {
	k := kind.Of(e.Name)
	return canBeBook(e) && k != kind.PDF && (k != kind.CSV || e.Size <= csv.MaxSize)
}

func canBeBook(e *container.Entry) bool {
	return e.Kind != container.Folder && kind.Of(e.Name).IsBook()
}

// bookshelf keeps the books that were opened last, since each image of a chapter is a request of its own.
type bookshelf struct {
	sync.Mutex
	open []openBook // the latest first
}

type openBook struct {
	entry *container.Entry
	book  func() (*book.Book, error)
}

func (s *site) book(e *container.Entry) (*book.Book, error) {
	const maxOpen = 4
	s.books.Lock()
	wanted := openBook{e, sync.OnceValues(func() (*book.Book, error) {
		return document.Open(context.Background(), e.Name, s.archive.Content(e), e.Size)
	})}
	if i := slices.IndexFunc(s.books.open, func(b openBook) bool { return b.entry == e }); i >= 0 {
		wanted = s.books.open[i]
		s.books.open = slices.Delete(s.books.open, i, i+1)
	}
	s.books.open = slices.Insert(s.books.open[:min(len(s.books.open), maxOpen-1)], 0, wanted)
	s.books.Unlock()
	return wanted.book()
}

// bookOnTheWayTo takes a path such as "knots.epub/OPS/one.xhtml" apart. It returns nil for a path that goes through no book.
func (s *site) bookOnTheWayTo(name string) (_ *container.Entry, member string) {
	for i := range len(name) - 1 {
		if name[i] == '/' && kind.Of(name[:i]).IsBook() {
			if e, err := s.exactly(name[:i]); err == nil && canBeBook(e) {
				return e, name[i+1:]
			}
		}
	}
	return nil, ""
}

// serveMember sends a file from inside a book.
func (h *handler) serveMember(w http.ResponseWriter, r *http.Request, s *site, e *container.Entry, member string) error {
	opened, err := s.book(e)
	var content []byte
	var mediaType string
	if err == nil {
		content, mediaType, err = opened.Show(member)
	}
	switch {
	case errors.Is(err, fault.Damaged):
		return err
	case errors.Is(err, fs.ErrNotExist):
		return refuse(http.StatusNotFound, "%q is not in the book %q", member, e.Name)
	case err != nil:
		return refuse(http.StatusUnprocessableEntity, "%q cannot be read as a book: %v", e.Name, err)
	}
	contentType := cmp.Or(mediaType, resolve.Opaque)
	if mediaType == resolve.HTML && utf8.Valid(content) {
		contentType += "; charset=utf-8"
	}
	w.Header().Set("Content-Type", contentType)
	policy := sandboxPolicy
	if h.OwnOrigins {
		policy = staticPolicy // a book is read without its scripts, as most reading systems have it
	}
	confine(w, policy, mediaType)
	return h.serveContent(w, r, s.etag(), sectionOf(content))
}
