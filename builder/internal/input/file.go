// Package input is the builder's first stage. It turns a file system, or the chosen part of an archive, into sorted files
// that each say how they are to be read and coded.
package input

import (
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/paging"
)

// These bound the memory that the jobs of any stage hold, on any machine.
const (
	MaxWorkers = 8
	// HeavyWorkers is for jobs that take many times their input's memory, such as coding text or large chunks.
	HeavyWorkers = 2
)

// File is an entry on its way into the archive.
type File struct {
	// Entry has no pieces yet. Its Size is what the file is expected to come to.
	container.Entry
	Class Class
	// Bytes is nil for a folder, a link, and text that exists only as pages.
	Bytes Bytes
	// Text is nil unless the file is text.
	Text Text

	// At most one of these is set, and then the file is not coded afresh among the others.

	// Twin names another file with the same bytes, whose pieces this one shares.
	Twin string
	// Original is the entry of the cloned archive whose records are copied.
	Original *container.Entry
	// Edits are the pages of a list, of which only the changed blocks are coded.
	Edits []ListPage
	// Rank has it coded plainly, before the others.
	Rank Rank
}

// NeedsCoding reports whether the file has content that is to be coded afresh among the others.
func (f *File) NeedsCoding() bool {
	return (f.Size > 0 || f.Text != nil) && f.Twin == "" && f.Original == nil && f.Edits == nil && f.Rank == Unranked
}

// HasBytes reports whether there is anything to read by Bytes.
func (f *File) HasBytes() bool { return f.Size > 0 && f.Bytes != nil }

// As returns the file in another class.
func (f File) As(c Class) File {
	f.Class, f.Kind = c, container.Text
	if c.IsBinary() {
		f.Kind = container.Binary
	}
	return f
}

// Files are sorted by name. Whoever is given them does not change them, but makes new ones.
type Files []File

// With returns the files and some more. It is the one place where files are put in order.
func (files Files) With(more ...File) Files {
	all := slices.Concat(files, more)
	slices.SortFunc(all, func(a, b File) int { return strings.Compare(a.Name, b.Name) })
	return all
}

// Index returns the position of a name, and whether it is there.
func (files Files) Index(name string) (int, bool) {
	return slices.BinarySearchFunc(files, name, func(f File, name string) int { return strings.Compare(f.Name, name) })
}

// Find returns the file of that name, or nil.
func (files Files) Find(name string) *File {
	if i, found := files.Index(name); found {
		return &files[i]
	}
	return nil
}

// Entries returns the directory as far as it is known, which is without pieces.
func (files Files) Entries() container.Sorted {
	entries := make(container.Sorted, len(files))
	for i := range files {
		entries[i] = files[i].Entry
	}
	return entries
}

// Page is a page of text with its number, from 1.
type Page struct {
	paging.Page
	Number int
}

// Text is the content of a text file.
type Text interface {
	// Pages visits the pages in order. It may be called again, and from any goroutine.
	Pages(visit func(Page) error) error
}

// PlainText returns the pages of bytes that are text of some kind.
func PlainText(b Bytes, kind paging.Kind) Text { return plainText{b, kind} }

type plainText struct {
	bytes Bytes
	kind  paging.Kind
}

func (t plainText) Pages(visit func(Page) error) error {
	return t.bytes.Read(func(r io.Reader) error { return splitPages(r, t.kind, visit) })
}

// splitPages visits the pages of the text in r.
func splitPages(r io.Reader, kind paging.Kind, visit func(Page) error) error {
	splitter := paging.NewSplitter(r, kind)
	for number := 1; ; number++ {
		p, err := splitter.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = visit(Page{p, number})
		}
		if err != nil {
			return err
		}
	}
}
