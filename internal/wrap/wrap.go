package wrap

import (
	"context"
	"errors"
	"io"

	"github.com/sheaf/sheaf/internal/archive/repair"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/ageenc"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
	"github.com/sheaf/sheaf/internal/scratch"
	"github.com/sheaf/sheaf/internal/work"
	"github.com/sheaf/sheaf/internal/wrap/exe"
	"github.com/sheaf/sheaf/internal/wrap/htmlpage"
	"github.com/sheaf/sheaf/internal/wrap/sections"
	"github.com/sheaf/sheaf/internal/wrap/variant"
)

// Container is what an output carries.
type Container struct {
	// Body is the container without its trailer.
	Body *io.SectionReader
	// Title and Needs are what the stub or the page in front of it is told.
	Title string
	Needs container.Needs
	// Vital are the stretches of Body that sector parity guards.
	Vital []container.Span
}

// Sizes are those of an output.
type Sizes struct {
	Container int64 // what follows the extractor
	Written   int64
}

// Write writes the output for a container.
func (o Output) Write(ctx context.Context, w io.Writer, c Container) (Sizes, error) {
	parity, err := repair.SectorParity(c.Body, c.Vital)
	if err != nil {
		return Sizes{}, err
	}
	c.Body = sections.Join(c.Body, sections.Of(parity))
	write := o.writePlain
	if o.Passphrase != "" {
		write = o.writeEncrypted
	}
	counted := work.NewWriter(ctx, w)
	size, err := write(ctx, counted, c)
	return Sizes{Container: size, Written: counted.Written}, err
}

// writePlain returns the size of the whole container.
func (o Output) writePlain(ctx context.Context, w io.Writer, c Container) (_ int64, err error) {
	var extractor []byte
	var start int64
	if o.IsExecutable() {
		if extractor, err = o.extractor(c); err != nil {
			return 0, err
		}
		start = exe.Start(o.Target, extractor, c.Body.Size()+int64(container.TrailerSize))
	}
	if o.Recovery > 0 {
		return o.writeRecoverable(ctx, w, c, extractor, start)
	}
	whole := sections.Join(c.Body, sections.Of(containerenc.AppendTrailer(nil, start, c.Body.Size())))
	switch o.Target {
	case Bare:
		_, err = io.CopyBuffer(w, whole, make([]byte, min(whole.Size(), 1<<20)))
	case HTML:
		err = htmlpage.Write(w, c.Title, c.Needs&^(container.NeedApp|container.NeedInstaller), whole)
	default:
		err = exe.Write(w, o.Target, extractor, whole)
	}
	return whole.Size(), err
}

func (o Output) extractor(c Container) ([]byte, error) {
	stub, err := variant.Executable(o.Target, c.Needs)
	if err != nil {
		return nil, err
	}
	return exe.Describe(o.Target, stub, c.Title, o.Icon)
}

// writeRecoverable is writePlain with recovery data. In an executable, the container starts at start.
func (o Output) writeRecoverable(ctx context.Context, w io.Writer, c Container, extractor []byte, start int64) (_ int64, err error) {
	file := repair.File{Wrapping: repair.WrappingOf(o.Target), Head: make([]byte, start), Body: c.Body}
	copy(file.Head, extractor)
	if o.Target == HTML {
		if file.Head, err = htmlpage.Head(c.Title, c.Needs&^(container.NeedApp|container.NeedInstaller)); err != nil {
			return 0, err
		}
	}
	return file.Write(ctx, w, o.Recovery, o.TempDir)
}

// writeEncrypted returns the size of what follows the extractor.
func (o Output) writeEncrypted(ctx context.Context, w io.Writer, c Container) (_ int64, err error) {
	plain := sections.Join(c.Body, sections.Of(containerenc.AppendTrailer(nil, 0, c.Body.Size())))
	if o.Target == Bare {
		counted := work.NewWriter(ctx, w)
		err := ageenc.Encrypt(counted, plain, o.Passphrase)
		return counted.Written, err
	}
	// The other targets need the size first, and Windows a checksum.
	ageFile := &scratch.Buffer{Folder: o.TempDir}
	defer func() { err = errors.Join(err, ageFile.Close()) }()
	if err := ageenc.Encrypt(work.NewWriter(ctx, ageFile), plain, o.Passphrase); err != nil {
		return 0, err
	}
	// What the outside of the file says must not depend on the content.
	hidden := Container{Body: sections.Join(sections.Of([]byte(container.EncryptedMark)), ageFile.Reader()), Needs: ^container.Needs(0)}
	return o.writePlain(ctx, w, hidden)
}
