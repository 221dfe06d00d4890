package builder

import (
	"context"
	"errors"
	"io"
	"math"

	"github.com/sheaf/sheaf/internal/archive/repair"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/wrap/htmlpage"
	"github.com/sheaf/sheaf/internal/wrap/sections"
)

func (o Options) checkRecovery() error {
	if math.IsNaN(o.Recovery) || o.Recovery < 0 || o.Recovery > 100 {
		return errors.New("the recovery data is a percentage from 0 to 100")
	}
	return nil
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

// guardedBody returns the container up to its trailer, with sector parity for the front and the dictionaries.
func (b *build) guardedBody(front []byte) (*io.SectionReader, error) {
	vital := []container.Span{{Length: len(front)}}
	for _, s := range b.content.dictionaries {
		s.Offset += int64(len(front))
		vital = append(vital, s)
	}
	body := sections.Join(sections.Of(front), b.content.reader())
	parity, err := repair.SectorParity(body, vital)
	return sections.Join(body, sections.Of(parity)), err
}

// writeRecoverable writes the output with recovery data, and returns the size of its container.
// In an executable, that starts at start.
func (b *build) writeRecoverable(ctx context.Context, w io.Writer, extractor []byte, start int64, body *io.SectionReader) (_ int64, err error) {
	file := repair.File{Wrapping: repair.WrappingOf(string(b.Target)), Head: make([]byte, start), Body: body}
	copy(file.Head, extractor)
	if b.Target == HTML {
		if file.Head, err = htmlpage.Head(b.header.Title, b.content.needs); err != nil {
			return 0, err
		}
	}
	return file.Write(ctx, w, b.Recovery, b.TempDir)
}
