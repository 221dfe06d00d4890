package wrap

import (
	"context"
	"errors"
	"io"

	"github.com/sheaf/sheaf/internal/archive/repair"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
	"github.com/sheaf/sheaf/internal/scratch"
	"github.com/sheaf/sheaf/internal/work"
	"github.com/sheaf/sheaf/internal/wrap/exe"
	"github.com/sheaf/sheaf/internal/wrap/htmlfile"
	"github.com/sheaf/sheaf/internal/wrap/sections"
)

// parts are what a file is put together from, whether they are new or a repair has restored them.
type parts struct {
	head  []byte // the extractor, or the reader
	start int64  // of the container in an executable
	body  *io.SectionReader
	// recovery writes the records that follow the body. It may be nil.
	recovery func(ctx context.Context, records io.WriterAt) error
	// seal signs the file. It may be nil.
	seal sealer
}

// withRecovery also gives an extractor the form in which a repair restores it, so that both write the same bytes.
func (o Output) withRecovery(p parts) parts {
	if o.IsExecutable() {
		head := make([]byte, p.start)
		copy(head, p.head)
		exe.Blank(o.Target, head)
		p.head = head
	}
	file := repair.File{Wrapping: repair.WrappingOf(o.Target), Head: p.head, Body: p.body}
	p.recovery = func(ctx context.Context, records io.WriterAt) error {
		return file.WriteRecovery(ctx, records, o.Recovery)
	}
	return p
}

// join writes the file, and returns the size of the whole container.
func (o Output) join(ctx context.Context, w io.Writer, p parts) (_ int64, err error) {
	records := &scratch.Buffer{Folder: o.TempDir}
	defer func() { err = errors.Join(err, records.Close()) }()
	if p.recovery != nil {
		if err := p.recovery(ctx, records); err != nil {
			return 0, err
		}
	}
	trailer := containerenc.AppendTrailer(nil, p.start, p.body.Size()+records.Size())
	whole := sections.Join(p.body, records.Reader(), sections.Of(trailer))
	return whole.Size(), o.finish(ctx, w, p, whole)
}

// finish writes the head, the whole container and any signature.
func (o Output) finish(ctx context.Context, w io.Writer, p parts, whole *io.SectionReader) error {
	signature, err := o.sign(ctx, p, whole)
	switch {
	case err != nil:
		return err
	case signature != nil:
		return o.writeSigned(w, p.head, whole, signature)
	}
	return o.writeFile(w, p.head, whole, exe.Write)
}

func (o Output) writeFile(w io.Writer, head []byte, whole *io.SectionReader, writeExecutable func(io.Writer, string, []byte, *io.SectionReader) error) error {
	switch o.Target {
	case Bare:
		_, err := io.CopyBuffer(w, io.NewSectionReader(whole, 0, whole.Size()), make([]byte, min(whole.Size(), 1<<20)))
		return err
	case HTML:
		return htmlfile.Write(w, head, whole)
	}
	return writeExecutable(w, o.Target, head, whole)
}

// Mended is the output that a repair has restored.
type Mended struct {
	Output
	parts parts
}

// NewMended describes a restored file. Its target names only the system, since its extractor is already chosen.
func NewMended(m *repair.Mended, damaged *io.SectionReader, tempDir string) (Mended, error) {
	file, err := m.File()
	o := Output{Target: file.Wrapping.System(), TempDir: tempDir}
	if len(file.Head) == 0 {
		o.Target = Bare
	}
	p := parts{head: file.Head, body: file.Body, recovery: m.WriteRecovery, seal: survivingSignature(damaged)}
	if o.IsExecutable() {
		p.start = int64(len(file.Head))
	}
	return Mended{o, p}, err
}

// Write writes the file as it was packed, and returns its size.
func (m Mended) Write(ctx context.Context, w io.Writer) (int64, error) {
	counted := work.NewWriter(ctx, w)
	_, err := m.join(ctx, counted, m.parts)
	return counted.Written, err
}
