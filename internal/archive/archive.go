// Package archive is a container opened by ordinary Go: found inside any kind of output,
// read with every decoder, and shared between goroutines.
package archive

import (
	"io"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/sheaf/sheaf/internal/decode/classic"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/jpeg"
	"github.com/sheaf/sheaf/internal/decode/list"
	"github.com/sheaf/sheaf/internal/decode/locate"
	"github.com/sheaf/sheaf/internal/decode/lzma"
	"github.com/sheaf/sheaf/internal/decode/phrase"
	"github.com/sheaf/sheaf/internal/decode/recipe"
	"github.com/sheaf/sheaf/internal/decode/style"
	"github.com/sheaf/sheaf/internal/decode/zstd"
	"github.com/sheaf/sheaf/internal/wrap/htmlfile"
)

// Archive is safe for concurrent use. format.Archive is defined as this type, so a pointer converts either way.
type Archive struct {
	file      *io.SectionReader
	stored    *io.SectionReader
	container *container.Archive
	entries   func() ([]container.Entry, error)
	ranker    func() (*Ranker, error)
	lookups   atomic.Int64

	// A reader holds a dictionary, so turns bounds how many there are, and idle hands out the warmest first.
	turns chan struct{}
	mutex sync.Mutex
	idle  []*container.Reader
}

// Codecs returns a new set of every decoder.
func Codecs() container.Codecs {
	c := container.Codecs{
		Classic: new(classic.Decoder), Phrase: new(phrase.Decoder), List: new(list.Decoder),
		Zstd: new(zstd.Decoder), LZMA: new(lzma.Decoder), Styles: new(style.Decoder), Recipes: recipe.NewMaker(Codecs).WithAnyDeflate(),
	}
	c.JPEG = &jpeg.Decoder{Zstd: c.Zstd, LZMA: c.LZMA}
	return c
}

// Open opens an executable, an HTML file or a bare container.
func Open(r io.ReaderAt, size int64) (*Archive, error) { return OpenAsking(r, size, nil) }

// OpenAsking is Open for an archive that may be encrypted.
func OpenAsking(r io.ReaderAt, size int64, ask Asker) (*Archive, error) {
	source, end, isHTML, err := htmlfile.Open(r, size)
	if !isHTML && err == nil {
		source = r
		end, err = locate.End(r, size)
	}
	if err != nil {
		return nil, err
	}
	c, err := openContainer(source, end, ask)
	if err != nil {
		return nil, err
	}
	a := &Archive{
		file: io.NewSectionReader(r, 0, size), stored: io.NewSectionReader(source, 0, end), container: c, entries: sync.OnceValues(c.Entries),
		turns: make(chan struct{}, min(max(2, runtime.GOMAXPROCS(0)), 8)),
	}
	a.ranker = sync.OnceValues(func() (*Ranker, error) { return a.NewRanker(KeptText, FewSearches) })
	return a, nil
}

// File returns the whole file that was opened, stub included.
func (a *Archive) File() *io.SectionReader { return io.NewSectionReader(a.file, 0, a.file.Size()) }

// Stored returns the bytes in which the records lie, up to the end of the trailer. They may still be encrypted.
func (a *Archive) Stored() *io.SectionReader {
	return io.NewSectionReader(a.stored, 0, a.stored.Size())
}

// Container returns the header and the directory.
func (a *Archive) Container() *container.Archive { return a.container }

// Entries returns the whole directory, views included. It is decoded once, and callers must not change it.
func (a *Archive) Entries() ([]container.Entry, error) { return a.entries() }

// Workers returns how many calls of WithReader can run at once.
func (a *Archive) Workers() int { return cap(a.turns) }

// WithReader lends a reader to use, which must not wait for anything else that reads the archive.
func (a *Archive) WithReader(use func(*container.Reader) error) error {
	a.turns <- struct{}{}
	defer func() { <-a.turns }()
	var r *container.Reader
	a.mutex.Lock()
	if last := len(a.idle) - 1; last >= 0 {
		r, a.idle = a.idle[last], a.idle[:last]
	}
	a.mutex.Unlock()
	if r == nil {
		r = container.NewReader(a.container, Codecs())
	}
	err := use(r)
	a.mutex.Lock()
	a.idle = append(a.idle, r)
	a.mutex.Unlock()
	return err
}

// AppendPiece appends the bytes that a page or chunk extracts to.
func (a *Archive) AppendPiece(dst []byte, p *container.Piece) ([]byte, error) {
	err := a.WithReader(func(r *container.Reader) error {
		b, err := r.Bytes(p)
		dst = append(dst, b...)
		return err
	})
	return dst, err
}
