package input

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/archive/selection"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/document/pdf"
	"github.com/sheaf/sheaf/internal/scratch"
)

// ChooseOptions say what a clone takes of its source. The zero value takes every file.
type ChooseOptions struct {
	Names []string
	Pages container.Pages
	// Exclude has globs of what is left out, even if a chosen page needs it.
	Exclude []string
	// KeepText keeps the text of documents, and KeepReaderViews what only the web reader has a use for.
	KeepText, KeepReaderViews bool
	// Store keeps the PDFs that are cut, until the files have been coded.
	Store *scratch.Buffer
	Warn  Warn
}

// Choice is what a clone holds.
type Choice struct {
	// Entries are those of the source, views first, with only their chosen pieces.
	Entries []container.Entry
	// Made are the files that differ from those of the source: cut PDFs, or an edited list.
	Made []File
	// LostText has the names of those whose text the source kept for search.
	LostText map[string]bool
	// Partial says that something was left out.
	Partial bool
}

// Choose chooses files and pages, and cuts the PDFs among them to those pages.
func Choose(ctx context.Context, source *archive.Archive, options ChooseOptions) (Choice, error) {
	c := &pdfCutter{ChooseOptions: options, ctx: ctx, source: source, outcomes: map[string]error{}}
	selected, err := selection.ForClone(source, options.Names, options.Pages, c.hasChosenPages)
	switch {
	case c.fatal != nil:
		return Choice{}, c.fatal
	case errors.Is(err, fs.ErrNotExist) && len(c.failures) > 0:
		return Choice{}, errors.Join(c.failures...)
	case err != nil:
		return Choice{}, err
	}
	// Like a text file, a PDF that is too short is left out in silence.
	for _, failure := range c.failures {
		if !errors.Is(failure, fs.ErrNotExist) {
			options.Warn.Say("%v; it is left out", failure)
		}
	}
	views := slices.DeleteFunc(selected.Views, func(view container.Entry) bool {
		if view.TextViewOf() != "" {
			return !options.KeepText
		}
		return !options.KeepReaderViews
	})
	whole := Choice{Entries: append(views, selected.Entries...), Partial: selected.Partial || len(c.cuts) > 0}
	return whole.replacing(c.cuts...).excluding(options.Exclude, options.Warn), nil
}

// subjectOf returns the name of the user's file that an entry is, or is a view of.
func subjectOf(e *container.Entry) string {
	name, _ := strings.CutPrefix(e.Name, container.ViewPrefix)
	if kindAndName, hasKind := strings.CutPrefix(name, "/"); hasKind {
		_, name, _ = strings.Cut(kindAndName, "/")
	}
	return name
}

// excluding returns the choice without what the globs match, nor what is in a folder that they match.
func (c Choice) excluding(globs []string, warn Warn) Choice {
	if len(globs) == 0 {
		return c
	}
	excluder := newExcluder(globs)
	isExcluded := func(e container.Entry) bool {
		for name := subjectOf(&e); name != "." && name != "/" && name != ""; name = path.Dir(name) {
			if excluder.excludes(name) {
				c.Partial = true
				return true
			}
		}
		return false
	}
	c.Entries = slices.DeleteFunc(slices.Clone(c.Entries), isExcluded)
	c.Made = slices.DeleteFunc(slices.Clone(c.Made), func(f File) bool { return isExcluded(f.Entry) })
	excluder.warnOfIdle(warn)
	return c
}

// replacing returns the choice with these files in place of those of the same names. What was made of the old ones goes too.
func (c Choice) replacing(made ...File) Choice {
	replaced := map[string]bool{}
	for _, f := range made {
		replaced[f.Name] = true
	}
	next := Choice{Made: slices.Concat(c.Made, made), LostText: map[string]bool{}, Partial: c.Partial}
	maps.Copy(next.LostText, c.LostText)
	for _, e := range c.Entries {
		switch {
		case replaced[e.TextViewOf()]:
			next.LostText[e.TextViewOf()] = true
		case !replaced[subjectOf(&e)]:
			next.Entries = append(next.Entries, e)
		}
	}
	return next
}

// pdfCutter cuts the PDFs among the chosen files of a clone to its chosen pages.
type pdfCutter struct {
	ChooseOptions
	ctx    context.Context
	source *archive.Archive
	// outcomes say, by name, why a PDF that was tried has to be left out, or are nil.
	outcomes map[string]error
	cuts     []File
	// failures are the outcomes that are errors, in order. After a fatal one nothing more is tried.
	failures []error
	fatal    error
}

func (c *pdfCutter) hasChosenPages(e *container.Entry) bool {
	if _, tried := c.outcomes[e.Name]; !tried && c.fatal == nil {
		whole := Archived(c.source, e)
		c.fatal = whole.withDocument(c.Store.Folder, func(r io.ReaderAt) error { return c.cut(whole, r) })
	}
	return c.outcomes[e.Name] == nil
}

// cut makes the file that stands for a PDF in the clone, unless all of its pages are chosen.
func (c *pdfCutter) cut(f File, whole io.ReaderAt) error {
	part, err := pdf.Cut(c.ctx, whole, f.Size, c.Pages)
	c.outcomes[f.Name] = err
	if err != nil {
		c.failures = append(c.failures, fmt.Errorf("%s: cannot be cut, because %w", f.Name, err))
	}
	if part == nil {
		return c.ctx.Err()
	}
	offset := c.Store.Size()
	if _, err := c.Store.Write(part); err != nil {
		return err
	}
	f.Size = int64(len(part))
	f.Bytes = held{io.NewSectionReader(c.Store.Reader(), offset, f.Size)}
	c.cuts = append(c.cuts, f.As(classifyBinary(part[:min(f.Size, headSize)], f.Size)))
	return nil
}
