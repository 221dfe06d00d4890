package builder

import (
	"github.com/sheaf/sheaf/internal/decode/container"
)

// content holds the coded records until the directory, which goes before them, is known.
type content struct {
	spool
	target Target
	needs  container.Needs

	dictionaries []container.Span
}

// add appends a batch, and gives its pieces to their files.
func (c *content) add(batch *codedBatch) error {
	for i := range batch.pieces {
		p := &batch.pieces[i]
		c.needs |= p.bundledNeeds
		if p.Offset += c.size; p.Dictionary.Length > 0 {
			p.Dictionary.Offset += c.size
		}
		p.file.Pieces, p.file.Size = append(p.file.Pieces, p.Piece), p.file.Size+int64(p.Size)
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
	end := c.size
	for rest := records; len(rest) > 0; {
		t, length := container.Type(rest[0]), container.RecordLength(rest)
		c.noteRecord(t, container.Span{Offset: end, Length: length})
		end += int64(length)
		rest = rest[length:]
	}
	if err := checkFit(c.target, end); err != nil {
		return err
	}
	_, err := c.Write(records)
	return err
}
