// Package code is the builder's third stage. It codes the pieces of a plan, or copies their records from another archive,
// proves that they decode, and returns the container.
package code

import (
	"context"
	"errors"
	"io"

	"github.com/sheaf/sheaf/builder/internal/input"
	"github.com/sheaf/sheaf/builder/internal/plan"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/blobenc"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
	"github.com/sheaf/sheaf/internal/wrap/sections"
)

// Options say how pieces are coded.
type Options struct {
	Level  codec.Level
	Method blobenc.Method
	// Classic codes all text as the patent does.
	Classic bool
	// HasExtractor says that a decoder adds to the output, and ForReader that pictures are decoded while someone looks on.
	HasExtractor, ForReader bool
	// Source is the archive that is being cloned, and Base the one that an update copies from. Either may be nil.
	Source, Base *archive.Archive
	// Fits refuses a size that the output cannot carry.
	Fits     func(size int64) error
	TempDir  string
	Progress func(done, total int64)
}

// Container is a plan, coded.
type Container struct {
	Entries []container.Entry
	// Body is the container without its trailer.
	Body *io.SectionReader
	// Needs are those of its header and its records.
	Needs container.Needs
	// Doubtful has the names of the files with a page that was read in a charset that does not seem to be its own.
	Doubtful map[string]bool
	// Closer removes the temporary file behind Body.
	io.Closer
}

// coder is a container in the making.
type coder struct {
	Options
	plan     *plan.Plan
	content  content
	pictures pictures
	doubtful map[string]bool
}

// Code returns the container for a plan, which must be closed.
func Code(ctx context.Context, header *container.Header, p *plan.Plan, options Options) (_ *Container, err error) {
	c := &coder{Options: options, plan: p, doubtful: map[string]bool{}}
	c.content = content{fits: options.Fits, pieces: map[*input.File][]container.Piece{}}
	c.content.Folder = options.TempDir
	defer func() {
		if err != nil {
			err = errors.Join(err, c.content.Close())
		}
	}()
	// This is the order of the content.
	for _, place := range []func(context.Context) error{c.codeRanked, c.copyRecords, c.patchLists, c.codePlain, c.codeRecipes} {
		if err := place(ctx); err != nil {
			return nil, err
		}
	}
	entries, err := c.directory()
	if err != nil {
		return nil, err
	}
	front := containerenc.AppendFront(nil, header, entries)
	body := sections.Join(sections.Of(front), c.content.Reader())
	if err := c.proveRecipes(ctx, body); err != nil {
		return nil, err
	}
	return &Container{
		Entries: entries, Body: body, Needs: c.content.needs | header.Needs(), Doubtful: c.doubtful, Closer: &c.content,
	}, nil
}

// pages visits those of a text file, and notes any doubt about their charset.
func (c *coder) pages(f *input.File, visit func(input.Page) error) error {
	return f.Text.Pages(func(p input.Page) error {
		if p.Doubtful {
			c.doubtful[f.Name] = true
		}
		return visit(p)
	})
}

// directory returns the entries, once every piece has its place.
func (c *coder) directory() ([]container.Entry, error) {
	files := c.plan.Files
	entries := files.Entries()
	var pieces, nameBytes int
	for i := range entries {
		e, owner := &entries[i], &files[i]
		if owner.Twin != "" {
			owner = files.Find(owner.Twin)
		}
		e.Kind, e.Pieces = owner.Kind, c.content.pieces[owner]
		e.Size = sizeOf(e.Pieces)
		pieces += len(e.Pieces)
		nameBytes += len(e.Name) + len(e.Target)
	}
	if len(entries) > container.MaxEntries || pieces > container.MaxPieces || nameBytes > container.MaxNameBytes {
		return nil, errors.New("an archive holds at most 2,097,152 names, as many pages and chunks, and 128 MiB of names: pack this in parts")
	}
	return entries, nil
}

func sizeOf(pieces []container.Piece) (size int64) {
	for i := range pieces {
		size += int64(pieces[i].Size)
	}
	return size
}
