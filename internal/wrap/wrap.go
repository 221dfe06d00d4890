package wrap

import (
	"context"
	"errors"
	"io"

	"github.com/sheaf/sheaf/internal/archive/repair"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/wire"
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
}

// Sizes are those of an output.
type Sizes struct {
	Container int64 // what follows the extractor
	Written   int64
}

// Write writes the output for a container.
func (o Output) Write(ctx context.Context, w io.Writer, c Container) (Sizes, error) {
	write := o.writePlain
	if o.Passphrase != "" {
		write = o.writeEncrypted
	}
	counted := work.NewWriter(ctx, w)
	size, err := write(ctx, counted, c)
	return Sizes{Container: size, Written: counted.Written}, err
}

// writePlain returns the size of the whole container.
func (o Output) writePlain(ctx context.Context, w io.Writer, c Container) (int64, error) {
	parity, err := repair.SectorParity(ctx, c.Body)
	if err != nil {
		return 0, err
	}
	c.Body = sections.Join(c.Body, sections.Of(parity))
	return o.writeBehindHead(ctx, w, c)
}

// writeBehindHead gives a container the extractor or the reader that it needs, and any recovery data.
func (o Output) writeBehindHead(ctx context.Context, w io.Writer, c Container) (_ int64, err error) {
	p := parts{body: c.Body, seal: o.sealer()}
	switch o.Target {
	case Bare:
	case HTML:
		p.head, err = htmlpage.Head(c.Title, c.Needs&^(container.NeedApp|container.NeedInstaller))
	default:
		p.head, err = o.extractor(c)
	}
	if err != nil {
		return 0, err
	}
	if o.IsExecutable() {
		p.start = exe.Start(o.Target, p.head, c.Body.Size()+int64(container.TrailerSize))
	}
	if o.Recovery > 0 {
		p = o.withRecovery(p)
	}
	return o.join(ctx, w, p)
}

func (o Output) extractor(c Container) ([]byte, error) {
	choose := variant.Executable
	if o.Look.Window {
		choose = variant.Windowed
	}
	stub, err := choose(o.Target, c.Needs)
	if err != nil {
		return nil, err
	}
	return exe.Describe(o.Target, stub, o.Look.Titled(c.Title))
}

// writeEncrypted returns the size of what follows the extractor.
// It adds no sector parity: inside, that could not restore a lost chunk, and outside, older readers would refuse it.
func (o Output) writeEncrypted(ctx context.Context, w io.Writer, c Container) (_ int64, err error) {
	plain := sections.Join(c.Body, sections.Of(containerenc.AppendTrailer(nil, 0, c.Body.Size())))
	if o.Target == Bare && o.Signer == nil {
		counted := work.NewWriter(ctx, w)
		err := ageenc.Encrypt(counted, plain, o.Passphrase)
		return counted.Written, err
	}
	// The other targets need the size first, and a checksum or a signature takes a pass of its own.
	ageFile := &scratch.Buffer{Folder: o.TempDir}
	defer func() { err = errors.Join(err, ageFile.Close()) }()
	if err := ageenc.Encrypt(work.NewWriter(ctx, ageFile), plain, o.Passphrase); err != nil {
		return 0, err
	}
	if o.Target == Bare {
		return ageFile.Size(), o.finish(ctx, w, parts{seal: o.sealer()}, ageFile.Reader())
	}
	mark := []byte(container.EncryptedMark)
	if o.Recovery > 0 {
		mark = containerenc.AppendRecord(nil, container.TypeEncrypted, wire.AppendUint64(nil, uint64(ageFile.Size())))
	}
	// What the outside of the file says must not depend on the content.
	hidden := Container{Body: sections.Join(sections.Of(mark), ageFile.Reader()), Needs: ^container.Needs(0)}
	return o.writeBehindHead(ctx, w, hidden)
}
