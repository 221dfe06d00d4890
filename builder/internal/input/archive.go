package input

import (
	"bytes"
	"fmt"
	"io"
	"slices"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/charset"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/paging"
)

// Reuse says how much of its source's coding a clone takes as it is.
type Reuse uint8

const (
	// ReuseNothing codes every file afresh.
	ReuseNothing Reuse = iota
	// ReusePlain copies the records of each file that has no recipe, since the sources of one may have been left out.
	ReusePlain
	// ReuseAll copies the recipes too, with the parts that they are made from. Every file must have been chosen.
	ReuseAll
)

// FromArchive returns the files of a clone.
func FromArchive(source *archive.Archive, chosen Choice, reuse Reuse, by Classifier) (Files, error) {
	entries := chosen.Entries
	if reuse == ReuseAll {
		all, err := source.Entries()
		if err != nil {
			return nil, err
		}
		parts := slices.DeleteFunc(slices.Clone(all), func(e container.Entry) bool { return !e.IsParts() })
		entries = slices.Concat(entries, parts)
	}
	r := container.NewReader(source.Container(), archive.Codecs())
	isRecipe := func(p container.Piece) bool { return r.IsRecipe(&p) }
	files, firsts := make([]File, len(entries)), map[container.Piece]*container.Entry{}
	for i := range entries {
		from := &entries[i]
		files[i] = Archived(source, from)
		if len(from.Pieces) == 0 {
			continue
		}
		if first := firsts[from.Pieces[0]]; first != nil && slices.Equal(first.Pieces, from.Pieces) {
			files[i].Twin = first.Name
			continue
		}
		firsts[from.Pieces[0]] = from
		if reuse == ReuseAll || reuse == ReusePlain && !slices.ContainsFunc(from.Pieces, isRecipe) {
			files[i].Original = from
			continue
		}
		class, err := archived{source, from}.class(by.mayStandApart(from.Size, len(entries)+len(chosen.Made)))
		if err != nil {
			return nil, err
		}
		files[i].Class = class
	}
	return Files(files).With(chosen.Made...), nil
}

// Archived returns an entry of an archive as a file.
func Archived(source *archive.Archive, from *container.Entry) File {
	f := File{Entry: *from}
	f.Pieces = nil
	if len(from.Pieces) == 0 {
		return f
	}
	f.Bytes = archived{source, from}
	if from.Kind == container.Text {
		f.Text = archived{source, from}
	}
	return f
}

// archived is the content of an entry, which may have only some of its pieces.
type archived struct {
	source *archive.Archive
	entry  *container.Entry
}

func (a archived) Read(visit func(io.Reader) error) error { return visit(a.source.Content(a.entry)) }

func (a archived) open() (opened, error) { return opened{a.source.Content(a.entry), func() {}}, nil }

func (a archived) Pages(visit func(Page) error) error {
	for i := range a.entry.Pieces {
		p, err := a.page(i)
		if err == nil {
			err = visit(p)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (a archived) page(i int) (p Page, err error) {
	piece := &a.entry.Pieces[i]
	err = a.source.WithReader(func(r *container.Reader) error {
		stored, err := r.Page(piece)
		if err != nil {
			return fmt.Errorf("%s: %w", a.entry.Name, err)
		}
		p = Page{Number: piece.Number, Page: paging.Page{
			Text: bytes.Clone(stored.Text), Styles: bytes.Clone(stored.Styles), Form: stored.Form,
			Size: piece.Size, Lines: bytes.Count(stored.Text, []byte{'\n'}), Gaps: paging.Gaps(stored.Text),
		}}
		if stored.Form.UsesTable() {
			p.Charset = charset.TableName(stored.Table)
		}
		return nil
	})
	return p, err
}

// class keeps text as text, and anything else as bytes.
func (a archived) class(mayStandApart bool) (Class, error) {
	switch {
	case a.entry.Kind == container.Binary:
		head, err := io.ReadAll(io.LimitReader(a.source.Content(a.entry), headSize))
		return classifyBinary(head, a.entry.Size), err
	case mayStandApart:
		first, err := a.page(0)
		return classifyText(first.Text, a.entry.Size), err
	}
	return Prose, nil
}
