// Package builder makes sheaf archives: it packs files, or clones a part of another archive, into an
// executable, an HTML page or a bare container. Package format reads them.
//
// The same input and options give the same bytes, on any machine and any number of cores. A later version
// may give other bytes. If SOURCE_DATE_EPOCH is set, Pack stores later modification times as that one.
package builder

import (
	"context"
	"errors"
	"io"
	"io/fs"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/streams"
)

// Summary says what an archive holds.
type Summary struct {
	Files     int   // regular files and symbolic links
	Size      int64 // of the files
	Container int64 // of the archive without its extractor
	Written   int64 // of the whole output
}

// Pack writes an archive of everything in fsys to w. It decodes all that it codes before it writes anything.
//
// A file that cannot be read, or changes meanwhile, is an error. If w is a file within fsys, it is left out.
func Pack(ctx context.Context, w io.Writer, fsys fs.FS, options Options) (_ Summary, err error) {
	b, err := newBuild(options)
	if err != nil {
		return Summary{}, err
	}
	defer func() { err = errors.Join(err, b.close()) }()
	if err := b.nameBase(); err != nil {
		return Summary{}, err
	}
	if err := b.scan(ctx, fsys, w); err != nil {
		return Summary{}, err
	}
	if err := b.applyStyles(); err != nil {
		return Summary{}, err
	}
	if err := b.survey(ctx); err != nil {
		return Summary{}, err
	}
	if err := b.prepareCommand(ctx); err != nil {
		return Summary{}, err
	}
	return b.finish(ctx, w)
}

// build is one archive in the making.
type build struct {
	settings
	header  container.Header
	files   []*file
	content content
	// parts hold what was in the streams that were opened, and sources are the files that recipes copy from.
	parts   [streams.Kinds]spool
	sources []source
	// documents holds what is made of PDFs and EPUBs: their views, and the PDFs that a clone has cut.
	documents spool
}

func newBuild(options Options) (*build, error) {
	s, err := options.settings()
	return &build{
		settings:  s,
		header:    container.Header{Title: options.Title, Run: options.Run, License: options.License},
		content:   content{spool: spool{folder: options.TempDir}, target: s.Target},
		documents: spool{folder: options.TempDir},
	}, err
}

// close removes the temporary files.
func (b *build) close() error {
	err := errors.Join(b.content.close(), b.documents.close())
	for i := range b.parts {
		err = errors.Join(err, b.parts[i].close())
	}
	return err
}

// finish codes the files that have no pieces yet, and writes the output.
func (b *build) finish(ctx context.Context, w io.Writer) (Summary, error) {
	b.warnOfNames()
	if err := b.addDocumentViews(ctx); err != nil {
		return Summary{}, err
	}
	if b.Target == HTML {
		b.addViews()
		if err := b.addSiteMap(ctx); err != nil {
			return Summary{}, err
		}
	}
	for _, stage := range []func(context.Context) error{b.planRecipes, b.code, b.codeRecipes, b.proveRecipes} {
		if err := stage(ctx); err != nil {
			return Summary{}, err
		}
	}
	b.warnOfCharsets()
	return b.write(ctx, w)
}
