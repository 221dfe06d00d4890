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
	switch o.Target {
	case Bare:
		_, err = io.CopyBuffer(w, whole, make([]byte, min(whole.Size(), 1<<20)))
	case HTML:
		err = htmlfile.Write(w, p.head, whole)
	default:
		err = exe.Write(w, o.Target, p.head, whole)
	}
	return whole.Size(), err
}

// Mended is the output that a repair has restored.
type Mended struct {
	Output
	parts parts
}

// NewMended describes a restored file. Its target names only the system, since its extractor is already chosen.
func NewMended(m *repair.Mended, tempDir string) (Mended, error) {
	file, err := m.File()
	o := Output{Target: file.Wrapping.System(), TempDir: tempDir}
	if len(file.Head) == 0 {
		o.Target = Bare
	}
	p := parts{head: file.Head, body: file.Body, recovery: m.WriteRecovery}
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
