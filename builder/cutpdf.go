package builder

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/archive/selection"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/document/pdf"
)

// pdfCutter cuts the PDFs among the chosen files of a clone to its chosen pages.
type pdfCutter struct {
	*build
	ctx    context.Context
	source *archive.Archive
	pages  container.Pages
	// outcomes say, by name, why a PDF that was tried has to be left out, or are nil.
	outcomes map[string]error
	cuts     map[string]*file
	// failures are the outcomes that are errors, in order. After a fatal one nothing more is tried.
	failures []error
	fatal    error
}

// choose is selection.ForClone for a build. The PDFs that it cuts go straight into the build, and are not in the choice.
func (b *build) choose(ctx context.Context, source *archive.Archive, names []string, pages container.Pages) (selection.Choice, error) {
	c := &pdfCutter{build: b, ctx: ctx, source: source, pages: pages, outcomes: map[string]error{}, cuts: map[string]*file{}}
	chosen, err := selection.ForClone(source, names, pages, c.hasChosenPages)
	switch {
	case c.fatal != nil:
		return chosen, c.fatal
	case errors.Is(err, fs.ErrNotExist) && len(c.failures) > 0:
		return chosen, errors.Join(c.failures...)
	case err != nil:
		return chosen, err
	}
	// Like a text file, a PDF that is too short is left out in silence.
	for _, failure := range c.failures {
		if !errors.Is(failure, fs.ErrNotExist) {
			b.warn("%v; it is left out", failure)
		}
	}
	// The kept text is of all pages, so that of the cut is taken anew.
	chosen.Views = b.keptViews(slices.DeleteFunc(chosen.Views, func(view container.Entry) bool {
		cut := c.cuts[view.TextViewOf()]
		if cut != nil {
			cut.lostText = b.Searchable == nil
		}
		return cut != nil
	}))
	chosen.Entries = slices.DeleteFunc(chosen.Entries, func(e container.Entry) bool { return c.cuts[e.Name] != nil })
	for _, cut := range c.cuts {
		b.files = append(b.files, cut)
		chosen.Partial = true
	}
	return chosen, nil
}

func (c *pdfCutter) hasChosenPages(e *container.Entry) bool {
	if _, tried := c.outcomes[e.Name]; !tried && c.fatal == nil {
		whole := &file{read: func(visit func(io.Reader) error) error { return visit(c.source.Content(e)) }}
		c.fatal = c.withDocument(whole, func(r io.ReaderAt) error {
			part, err := pdf.Cut(c.ctx, r, e.Size, c.pages)
			if c.outcomes[e.Name] = err; err != nil {
				c.failures = append(c.failures, fmt.Errorf("%s: cannot be cut, because %w", e.Name, err))
			}
			if part == nil {
				return c.ctx.Err()
			}
			return c.keep(e, part)
		})
	}
	return c.outcomes[e.Name] == nil
}

// keep makes the file that stands for an entry in the clone.
func (c *pdfCutter) keep(e *container.Entry, part []byte) error {
	offset, size := c.documents.size, int64(len(part))
	bytes := func() *io.SectionReader { return io.NewSectionReader(c.documents.reader(), offset, size) }
	cut := &file{Entry: *e, size: size}
	cut.Pieces, cut.Size = nil, 0
	cut.bytes = func() io.ReaderAt { return bytes() }
	cut.read = func(visit func(io.Reader) error) error { return visit(bytes()) }
	cut.setClass(classifyBinary(part[:min(size, headSize)], size))
	c.cuts[e.Name] = cut
	_, err := c.documents.Write(part)
	return err
}
