package builder

import (
	"context"
	"errors"
	"io"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
	"github.com/sheaf/sheaf/internal/wrap/exe"
	"github.com/sheaf/sheaf/internal/wrap/htmlpage"
	"github.com/sheaf/sheaf/internal/wrap/sections"
	"github.com/sheaf/sheaf/internal/wrap/variant"
)

func (b *build) warnOfNames() {
	if !b.executable {
		return
	}
	names := make([]string, len(b.files))
	for i, f := range b.files {
		names[i] = f.Name
	}
	for _, warning := range exe.NameWarnings(string(b.Target), names) {
		b.warn("%s", warning)
	}
}

// directory returns the entries, once every piece has its place.
func (b *build) directory() (entries []container.Entry, summary Summary, err error) {
	entries = make([]container.Entry, len(b.files))
	var pieces, nameBytes int
	for i, f := range b.files {
		if f.twin != nil {
			f.Kind, f.Pieces, f.Size = f.twin.Kind, f.twin.Pieces, f.twin.Size
		}
		entries[i] = f.Entry
		pieces, nameBytes = pieces+len(f.Pieces), nameBytes+len(f.Name)+len(f.Target)
		if f.Kind != container.Folder && !f.IsView() {
			summary.Files, summary.Size = summary.Files+1, summary.Size+f.Size
		}
	}
	if len(entries) > container.MaxEntries || pieces > container.MaxPieces || nameBytes > container.MaxNameBytes {
		err = errors.New("an archive holds at most 2,097,152 names, as many pages and chunks, and 128 MiB of names: pack this in parts")
	}
	return entries, summary, err
}

func (b *build) write(ctx context.Context, w io.Writer) (Summary, error) {
	entries, summary, err := b.directory()
	if err != nil {
		return Summary{}, err
	}
	body, err := b.guardedBody(containerenc.AppendFront(nil, &b.header, entries))
	if err != nil {
		return Summary{}, err
	}
	length := body.Size()
	var extractor []byte
	var start int64
	if b.executable {
		if extractor, err = variant.Executable(string(b.Target), b.content.needs|b.header.Needs()); err != nil {
			return Summary{}, err
		}
		if extractor, err = exe.Describe(string(b.Target), extractor, b.header.Title, b.icon); err != nil {
			return Summary{}, err
		}
		start = exe.Start(string(b.Target), extractor, length+int64(container.TrailerSize))
	}
	out := &countingWriter{ctx: ctx, w: w}
	if b.Recovery > 0 {
		summary.Container, err = b.writeRecoverable(ctx, out, extractor, start, body)
		summary.Written = out.written
		return summary, err
	}
	whole := sections.Join(body, sections.Of(containerenc.AppendTrailer(nil, start, length)))
	switch b.Target {
	case Bare:
		_, err = io.CopyBuffer(out, whole, make([]byte, min(whole.Size(), 1<<20)))
	case HTML:
		err = htmlpage.Write(out, b.header.Title, b.content.needs, whole)
	default:
		err = exe.Write(out, string(b.Target), extractor, whole)
	}
	summary.Container, summary.Written = whole.Size(), out.written
	return summary, err
}

// countingWriter also ends a long copy when its context does.
type countingWriter struct {
	ctx     context.Context
	w       io.Writer
	written int64
}

func (c *countingWriter) Write(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := c.w.Write(p)
	c.written += int64(n)
	return n, err
}
