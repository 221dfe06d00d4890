package input

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/archive/selection"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/document/pdf"
	"github.com/sheaf/sheaf/internal/scratch"
	"github.com/sheaf/sheaf/internal/site/choice"
)

// ChooseOptions say what a clone takes of its source. The zero value takes every file.
type ChooseOptions struct {
	selection.Request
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
	c := &pdfCutter{ChooseOptions: options, ctx: ctx, source: source, counts: map[string]int{}}
	options.CountPDF = c.countAndCut
	excluder := newExcluder(options.Exclude)
	if len(options.Exclude) > 0 {
		options.Unwanted = excluder.covers
	}
	selected, err := selection.ForClone(source, options.Request)
	switch {
	case c.fatal != nil:
		return Choice{}, c.fatal
	case errors.Is(err, fs.ErrNotExist) && len(c.failures) > 0:
		return Choice{}, errors.Join(c.failures...)
	case err != nil:
		return Choice{}, err
	}
	for _, failure := range c.failures {
		options.Warn.Say("%v; it is left out", failure)
	}
	entries, _ := source.Entries() // ForClone has read them
	for i, item := range selected.Items {
		if item.Fate == choice.TooShort && slices.Contains(options.Names, entries[i].Name) {
			options.Warn.Say("%s: has none of the chosen pages; it is left out", entries[i].Name)
		}
	}
	views := slices.DeleteFunc(selected.Views, func(view container.Entry) bool {
		if view.TextViewOf() != "" || strings.HasPrefix(view.Name, container.AboutViewPrefix) {
			return !options.KeepText
		}
		return !options.KeepReaderViews
	})
	whole := Choice{Entries: append(views, selected.Entries...), Partial: selected.Partial || len(c.cuts) > 0}
	whole = whole.replacing(c.cuts...).excluding(excluder)
	excluder.warnOfIdle(options.Warn)
	return whole, nil
}

// subjectOf returns the name of the user's file that an entry is, or is a view of.
func subjectOf(e *container.Entry) string {
	name, _ := strings.CutPrefix(e.Name, container.ViewPrefix)
	if kindAndName, hasKind := strings.CutPrefix(name, "/"); hasKind {
		_, name, _ = strings.Cut(kindAndName, "/")
	}
	return name
}

// excluding also takes out what has come along with a chosen page, if it is to be left out.
func (c Choice) excluding(excluder *excluder) Choice {
	isExcluded := func(e container.Entry) bool { return excluder.covers(subjectOf(&e)) }
	if len(excluder.patterns) > 0 && slices.ContainsFunc(c.Entries, isExcluded) {
		c.Entries, c.Partial = slices.DeleteFunc(slices.Clone(c.Entries), isExcluded), true
	}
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
	// counts have, by name, the pages of each PDF that was tried, or 0 if it cannot be cut.
	counts map[string]int
	cuts   []File
	// failures say why not, in order. After a fatal one nothing more is tried.
	failures []error
	fatal    error
}

func (c *pdfCutter) countAndCut(e *container.Entry, pages container.Pages) int {
	if _, tried := c.counts[e.Name]; !tried && c.fatal == nil {
		whole := Archived(c.source, e)
		c.fatal = whole.withDocument(c.Store.Folder, func(r io.ReaderAt) error { return c.cut(whole, r, pages) })
	}
	return c.counts[e.Name]
}

// cut makes the file that stands for a PDF in the clone, unless all of its pages are chosen, or none.
func (c *pdfCutter) cut(f File, whole io.ReaderAt, pages container.Pages) error {
	var part []byte
	count, err := pdf.CountPages(c.ctx, whole, f.Size)
	if err == nil {
		part, err = pdf.Cut(c.ctx, whole, f.Size, pages)
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		count = 0
		c.failures = append(c.failures, fmt.Errorf("%s: cannot be cut, because %w", f.Name, err))
	}
	c.counts[f.Name] = count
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
