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

	dictionaries []container.Span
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

// noteRecord remembers where the dictionaries and the bundles of recipes lie, given each record of the content in turn.
func (c *content) noteRecord(t container.Type, at container.Span) {
	// A larger bundle is mostly the bytes of a few binary files, like any chunk.
	const maxVitalRecipes = 512 << 10
	if isVital := (container.Record{Type: t}).IsDictionary() || t.HoldsRecipes() && at.Length <= maxVitalRecipes; !isVital {
		return
	}
	if n := len(c.dictionaries); n > 0 && c.dictionaries[n-1].Offset+int64(c.dictionaries[n-1].Length) == at.Offset {
		c.dictionaries[n-1].Length += at.Length
	} else {
		c.dictionaries = append(c.dictionaries, at)
	}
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
	end := c.Size()
	for rest := records; len(rest) > 0; {
		t, length := container.Type(rest[0]), container.RecordLength(rest)
		c.noteRecord(t, container.Span{Offset: end, Length: length})
		end += int64(length)
		rest = rest[length:]
	}
	if err := c.fits(end); err != nil {
		return err
	}
	_, err := c.Write(records)
	return err
}
