package scratch

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
)

// maxInMemory is the most that a Buffer keeps in memory, unless it is told otherwise.
const maxInMemory = 16 << 20

// Buffer holds bytes until they are needed again: in memory, or once they are many in a File.
// The zero value is empty, and uses the temporary folder.
type Buffer struct {
	Folder string
	// InMemory, if it is not 0, is the most that is kept in memory.
	InMemory int64

	memory []byte
	file   *File // holds all of them, once it is there
	size   int64
}

// Size returns the offset after the last byte that was written.
func (b *Buffer) Size() int64 { return b.size }

// Write adds to the end.
func (b *Buffer) Write(p []byte) (int, error) { return b.WriteAt(p, b.size) }

// WriteAt is that of io.WriterAt. What has never been written need not read as zeros.
func (b *Buffer) WriteAt(p []byte, offset int64) (int, error) {
	size := max(b.size, offset+int64(len(p)))
	if size <= cmp.Or(b.InMemory, maxInMemory) {
		b.memory = append(b.memory, make([]byte, size-b.size)...)
		b.size = size
		return copy(b.memory[offset:], p), nil
	}
	if err := b.spill(); err != nil {
		return 0, err
	}
	if err := b.writeFile(p, offset); err != nil {
		return 0, err
	}
	b.size = size
	return len(p), nil
}

func (b *Buffer) spill() error {
	if b.file != nil {
		return nil
	}
	file, err := NewIn(b.Folder)
	if err != nil {
		return err
	}
	held := b.memory
	b.file, b.memory = file, nil
	return b.writeFile(held, 0)
}

func (b *Buffer) writeFile(p []byte, offset int64) error {
	if _, err := b.file.WriteAt(p, offset); err != nil {
		return fmt.Errorf("writing a temporary file: %w", err)
	}
	return nil
}

// Reader returns what has been written so far. It stays valid as more is added.
func (b *Buffer) Reader() *io.SectionReader {
	if b.file != nil {
		return io.NewSectionReader(b.file, 0, b.size)
	}
	return io.NewSectionReader(bytes.NewReader(b.memory), 0, b.size)
}

// Close removes the file, if there is one.
func (b *Buffer) Close() error {
	if b.file == nil {
		return nil
	}
	return b.file.Close()
}
