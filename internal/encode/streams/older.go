package streams

import (
	"bytes"
	"context"
	"io"

	"github.com/sheaf/sheaf/internal/decode/deflate"
	"github.com/sheaf/sheaf/internal/decode/recipe"
	"github.com/sheaf/sheaf/internal/encode/recipeenc"
)

// Older is a stream in the base of an update. It is only ever inflated, so any encoder may have made it.
type Older struct {
	// Size is that of its content.
	Size  int64
	spans []span
}

// Inflate writes the steps that make the stream's content out of the file that has it.
func (o Older) Inflate(w *recipeenc.Writer, file recipe.Source) {
	w.Mark()
	for _, s := range o.spans {
		w.Copy(file, s.start, s.end-s.start)
	}
	w.Inflate()
}

// Opener inflates the streams of a base. Its zero value is ready for use.
type Opener struct {
	inflater
	reader          deflate.Reader
	block           []byte
	stream, content bytes.Buffer
}

// Open writes the content of each stream in a file to w, and returns the streams.
func (o *Opener) Open(ctx context.Context, w io.Writer, file *io.SectionReader) (found []Older, err error) {
	s := scanner{file: file, block: &o.block}
	room := MaxContent + MaxExpansion*file.Size()
	for from := int64(0); room > 0 && ctx.Err() == nil; {
		c, ok := s.next(from)
		if !ok {
			break
		}
		from = c.signature + 1
		length, ok := o.inflate(&o.content, reader(file, c.spans), min(room, MaxContent))
		room -= max(int64(o.content.Len()), length, leastCharge)
		if !ok || length < minStream {
			continue
		}
		spans := firstBytes(c.spans, length)
		from = spans[len(spans)-1].end
		o.stream.Reset()
		if _, err := o.stream.ReadFrom(reader(file, spans)); err != nil {
			return nil, err
		}
		// The inflater of the extractors has limits of its own.
		content, ok := o.reader.Inflate(o.content.Bytes()[:0], o.stream.Bytes(), MaxContent)
		if !ok {
			continue
		}
		if _, err := w.Write(content); err != nil {
			return nil, err
		}
		found = append(found, Older{int64(len(content)), spans})
	}
	return found, ctx.Err()
}
