package builder

import (
	"errors"
	"io"
	"io/fs"
	"sync/atomic"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/paging"
	"github.com/sheaf/sheaf/internal/encode/streams"
)

// file is an entry on its way into the archive.
type file struct {
	container.Entry
	class class
	// size is what the file is expected to come to. Entry.Size grows as its pieces are placed.
	size int64
	// twin is an earlier file with the same bytes, whose pieces this one shares.
	twin *file
	// pages visits the pages of a Text file, and read the bytes of a Binary one.
	pages func(visit func(page) error) error
	read  func(visit func(io.Reader) error) error
	// open, where it is set, is for taking samples.
	open func() (fs.File, error)
	// bytes stands in for open where the file is not on a file system.
	bytes func() io.ReaderAt

	// A file whose streams are opened is made by these recipes.
	opened []streams.Piece
	// nearCopies are the pieces that are copied from other content. Then pages leaves them out, and allPages does not.
	nearCopies []nearCopy
	allPages   func(visit func(page) error) error
	lines      []int // in which each of allPages starts

	// lostText says that this is a cut of a PDF whose text was kept.
	lostText bool
	// doubtful says that a page was read in a charset that does not seem to be its own.
	doubtful atomic.Bool
}

type page struct {
	paging.Page
	number int
}

// splitPages visits the pages of the text in r.
func splitPages(r io.Reader, kind paging.Kind, visit func(page) error) error {
	splitter := paging.NewSplitter(r, kind)
	for number := 1; ; number++ {
		p, err := splitter.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = visit(page{p, number})
		}
		if err != nil {
			return err
		}
	}
}

func (f *file) setClass(c class) {
	f.class, f.Kind = c, container.Text
	if c.isBinary() {
		f.Kind = container.Binary
	}
}
