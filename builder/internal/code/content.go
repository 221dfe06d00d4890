package code

import (
	"github.com/sheaf/sheaf/builder/internal/input"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/scratch"
)

// content holds the coded records until the directory, which goes before them, is known.
type content struct {
	scratch.Buffer
	// fits refuses a size that the output cannot carry.
	fits  func(size int64) error
	needs container.Needs
	// pieces has those of each file that have been placed.
	pieces map[*input.File][]container.Piece
}

// add appends a batch, and gives its pieces to their files.
func (c *content) add(batch *codedBatch) error {
	for _, p := range batch.pieces {
		c.needs |= p.bundledNeeds
		p.Offset += c.Size()
		if p.Dictionary.Length > 0 {
			p.Dictionary.Offset += c.Size()
		}
		c.pieces[p.file] = append(c.pieces[p.file], p.Piece)
	}
	return c.write(batch.records)
}

// needsOf returns what a stub needs in order to read whole records, without looking inside bundles.
func needsOf(records []byte) (needs container.Needs) {
	for length := container.RecordLength(records); 0 < length && length <= len(records); length = container.RecordLength(records) {
		needs |= container.Type(records[0]).Needs()
		records = records[length:]
	}
	return needs
}

// write appends whole records.
func (c *content) write(records []byte) error {
	c.needs |= needsOf(records)
	if err := c.fits(c.Size() + int64(len(records))); err != nil {
		return err
	}
	_, err := c.Write(records)
	return err
}
