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
	out := &countingWriter{ctx: ctx, w: w}
	if b.Passphrase != "" {
		summary.Container, err = b.writeEncrypted(ctx, out, body)
	} else {
		summary.Container, err = b.wrap(ctx, out, outside{b.header.Title, b.content.needs | b.header.Needs()}, body)
	}
	summary.Written = out.written
	return summary, err
}

// outside is what the stub or the page in front of a container is told of it.
type outside struct {
	title string
	needs container.Needs
}

// wrap writes the output for a container up to its trailer, and returns the size of the whole container.
func (b *build) wrap(ctx context.Context, w io.Writer, shown outside, body *io.SectionReader) (_ int64, err error) {
	var extractor []byte
	var start int64
	if b.executable {
		if extractor, err = variant.Executable(string(b.Target), shown.needs); err != nil {
			return 0, err
		}
		if extractor, err = exe.Describe(string(b.Target), extractor, shown.title, b.icon); err != nil {
			return 0, err
		}
		start = exe.Start(string(b.Target), extractor, body.Size()+int64(container.TrailerSize))
	}
	if b.Recovery > 0 {
		return b.writeRecoverable(ctx, w, extractor, start, body)
	}
	whole := sections.Join(body, sections.Of(containerenc.AppendTrailer(nil, start, body.Size())))
	switch b.Target {
	case Bare:
		_, err = io.CopyBuffer(w, whole, make([]byte, min(whole.Size(), 1<<20)))
	case HTML:
		err = htmlpage.Write(w, shown.title, shown.needs&^(container.NeedApp|container.NeedInstaller), whole)
	default:
		err = exe.Write(w, string(b.Target), extractor, whole)
	}
	return whole.Size(), err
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
