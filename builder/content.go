package builder

import (
	"fmt"
	"io"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/scratch"
	"github.com/sheaf/sheaf/internal/wrap/sections"
)

// maxInMemory is the most content that waits in memory.
const maxInMemory = 16 << 20

// content holds the coded records until the directory, which goes before them, is known.
type content struct {
	folder string
	target Target

	memory []byte
	file   *scratch.File // holds all of it, once memory would be too large
	size   int64
	needs  container.Needs

	dictionaries []container.Span
}

// add appends a batch, and gives its pieces to their files.
func (c *content) add(batch *codedBatch) error {
	for i := range batch.pieces {
		p := &batch.pieces[i]
		if p.Offset += c.size; p.Dictionary.Length > 0 {
			p.Dictionary.Offset += c.size
		}
		p.file.Pieces, p.file.Size = append(p.file.Pieces, p.Piece), p.file.Size+int64(p.Size)
	}
	return c.write(batch.records)
}

// write appends whole records.
func (c *content) write(records []byte) (err error) {
	for rest := records; len(rest) > 0; {
		t, length := container.Type(rest[0]), container.RecordLength(rest)
		c.needs |= t.Needs()
		c.noteRecord(t, container.Span{Offset: c.size, Length: length})
		c.size += int64(length)
		rest = rest[length:]
	}
	if err := checkFit(c.target, c.size); err != nil {
		return err
	}
	if c.size <= maxInMemory {
		c.memory = append(c.memory, records...)
		return nil
	}
	if c.file == nil {
		if c.file, err = scratch.NewIn(c.folder); err != nil {
			return err
		}
		records, c.memory = append(c.memory, records...), nil
	}
	if _, err := c.file.Write(records); err != nil {
		return fmt.Errorf("holding the archive until it is whole: %w", err)
	}
	return nil
}

func (c *content) reader() *io.SectionReader {
	if c.file != nil {
		return io.NewSectionReader(c.file, 0, c.size)
	}
	return sections.Of(c.memory)
}

func (c *content) close() error {
	if c.file == nil {
		return nil
	}
	return c.file.Close()
}
