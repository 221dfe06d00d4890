package repair

import (
	"bytes"
	"io"

	"github.com/sheaf/sheaf/internal/scratch"
)

// store holds blocks that are made in one order and needed in another.
type store interface {
	io.ReaderAt
	io.WriterAt
	io.Closer
}

// newStore returns room for so many bytes: in memory if they are few, and else in a temporary file.
func newStore(size int64, tempDir string) (store, error) {
	const maxInMemory = 16 << 20
	if size <= maxInMemory {
		return make(memory, size), nil
	}
	return scratch.NewIn(tempDir)
}

type memory []byte

func (m memory) ReadAt(p []byte, offset int64) (int, error) {
	return bytes.NewReader(m).ReadAt(p, offset)
}

func (m memory) WriteAt(p []byte, offset int64) (int, error) { return copy(m[offset:], p), nil }

func (memory) Close() error { return nil }
