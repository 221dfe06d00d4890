package archive

import (
	"io"
	"io/fs"
	"slices"
	"sync"

	"github.com/sheaf/sheaf/internal/decode/container"
)

// Content returns the bytes of a regular file. It decodes only the pieces that are read.
func (a *Archive) Content(e *container.Entry) *io.SectionReader {
	c := &content{archive: a, entry: e, held: -1, ends: make([]int64, len(e.Pieces))}
	var end int64
	for i := range e.Pieces {
		end += int64(e.Pieces[i].Size)
		c.ends[i] = end
	}
	return io.NewSectionReader(c, 0, e.Size)
}

type content struct {
	archive *Archive
	entry   *container.Entry
	ends    []int64 // of each piece, in the file

	mutex   sync.Mutex
	held    int // which piece decoded is
	decoded []byte
}

// ReadAt relies on the section around it to stay inside the file.
func (c *content) ReadAt(p []byte, offset int64) (n int, err error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for n < len(p) {
		at := offset + int64(n)
		i, _ := slices.BinarySearch(c.ends, at+1)
		if i != c.held {
			c.held = -1
			c.decoded, err = c.archive.AppendPiece(c.decoded[:0], &c.entry.Pieces[i])
			if err != nil {
				return n, &fs.PathError{Op: "read", Path: c.entry.Name, Err: err}
			}
			c.held = i
		}
		n += copy(p[n:], c.decoded[len(c.decoded)-int(c.ends[i]-at):])
	}
	return n, nil
}
