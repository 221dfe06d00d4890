// Package epub reads an e-book (EPUB 2 or 3): its chapters in reading order, and its contents.
package epub

import (
	"context"
	"errors"
	"io"
	"net/url"
	"path"
	"strings"

	"github.com/sheaf/sheaf/internal/document/book"
)

// ErrLocked means that the chapters of a book are encrypted.
var ErrLocked = errors.New("it is locked by DRM")

// reader fills in a book.
type reader struct {
	*book.Book
	// standIns are the chapters that are shown for the items of the spine that are no pages.
	standIns map[string]string
}

// Open reads the outline of a book.
func Open(_ context.Context, r io.ReaderAt, size int64) (*book.Book, error) {
	files, err := book.ZipFiles(r, size)
	if errors.Is(err, book.ErrNotZip) {
		return nil, errors.New("it is not an EPUB, or is cut short")
	}
	if err != nil {
		return nil, err
	}
	b := &reader{book.New(r), map[string]string{}}
	for _, f := range files {
		m, err := book.ZipMember(f)
		if err != nil {
			return nil, err
		}
		b.Add(m)
	}
	if err := b.readPackage(); err != nil {
		return nil, err
	}
	return b.Book, nil
}

// resolve returns the member that a link in another member leads to, or "" if it leads to none.
func (b *reader) resolve(from, link string) (member, fragment string) {
	written, fragment, _ := strings.Cut(strings.TrimSpace(link), "#")
	if decoded, err := url.PathUnescape(fragment); err == nil {
		fragment = decoded
	}
	decoded, _ := url.PathUnescape(written)
	// Some books do not percent-encode their links, though their names hold a percent sign.
	for _, name := range []string{decoded, written} {
		switch {
		case written == "" && fragment != "":
			member = from
		case strings.HasPrefix(name, "/"):
			member = path.Clean(name)[1:]
		default:
			member = path.Join(path.Dir(from), name)
		}
		if b.Member(member) != nil {
			return member, fragment
		}
	}
	return "", ""
}
