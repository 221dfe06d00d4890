package builder

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/charset"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/paging"
)

// CloneOptions adjust Clone. The zero value copies the whole archive into a Bare one.
type CloneOptions struct {
	Target Target
	// Names chooses files and folders, each by its name or by a glob. An HTML or Markdown page brings its images,
	// style sheets, fonts and scripts. One that chooses nothing is an error that matches [io/fs.ErrNotExist].
	Names []string
	// Pages chooses pages of the chosen text files, as in "2-3,7,10-". They keep their numbers.
	// A PDF is cut to those pages.
	Pages string
	// Copy takes the coded pages as they are, and prunes their dictionary. That is quicker than coding them
	// afresh, and larger.
	Copy bool
	// Searchable says whether the text of PDFs and EPUBs is kept. If it is nil, a clone keeps the text that its
	// source has, and an HTML file takes the rest too.
	Searchable *bool
	// Passphrase encrypts the clone. Without one, the clone of an encrypted archive has that archive's, unless Decrypt is set.
	Passphrase string
	Decrypt    bool

	// These are as in [Options].
	Level    Level
	TempDir  string
	Warn     func(message string)
	Progress func(done, total int64)
}

// Clone writes to w a new archive that holds the chosen part of another, and no word or name of the rest.
// With nothing chosen it copies everything, and so changes only the target.
func Clone(ctx context.Context, w io.Writer, from *format.Archive, options CloneOptions) (_ Summary, err error) {
	passphrase, err := options.clonePassphrase(from)
	if err != nil {
		return Summary{}, err
	}
	b, err := newBuild(Options{
		Passphrase: passphrase,
		Target:     options.Target, Level: options.Level, TempDir: options.TempDir, Warn: options.Warn, Progress: options.Progress,
		Searchable: options.Searchable,
	})
	if err != nil {
		return Summary{}, err
	}
	defer func() { err = errors.Join(err, b.close()) }()
	var pages container.Pages
	if options.Pages != "" {
		if pages, err = container.ParsePages(options.Pages); err != nil {
			return Summary{}, optionsError{err}
		}
	}
	source := (*archive.Archive)(from)
	chosen, err := b.choose(ctx, source, options.Names, pages)
	if err != nil {
		return Summary{}, err
	}
	b.takeHeader(source.Container().Header, chosen.Partial)
	b.takeCommand(source, chosen.Entries, chosen.Partial)
	chosen.Entries = append(chosen.Views, chosen.Entries...)
	choseAll, isUpdate := len(options.Names) == 0 && len(pages) == 0, source.Container().BaseEdition != ""
	if choseAll && !isUpdate {
		err = b.copyWhole(ctx, source, chosen.Entries)
	} else {
		err = b.clonePart(ctx, source, chosen.Entries, options.Copy)
	}
	if err != nil {
		return Summary{}, err
	}
	return b.finish(ctx, w)
}

// copyWhole copies the recipes too, with the hidden entries that they are made from.
func (b *build) copyWhole(ctx context.Context, source *archive.Archive, entries []container.Entry) error {
	all, err := source.Entries()
	if err != nil {
		return err
	}
	for _, e := range all {
		if e.IsParts() {
			entries = append(entries, e)
		}
	}
	originals := b.takeFiles(source, entries)
	sortFiles(b.files)
	return b.copyRecords(ctx, source, originals)
}

// clonePart never copies a recipe, whose sources may have been left out.
func (b *build) clonePart(ctx context.Context, source *archive.Archive, entries []container.Entry, mayCopy bool) error {
	var copied, afresh []original
	r := container.NewReader(source.Container(), archive.Codecs())
	for _, o := range b.takeFiles(source, entries) {
		if mayCopy && !slices.ContainsFunc(o.from.Pieces, func(p container.Piece) bool { return r.IsRecipe(&p) }) {
			copied = append(copied, o)
		} else {
			afresh = append(afresh, o)
		}
	}
	if mayCopy {
		if err := b.copyRecords(ctx, source, copied); err != nil {
			return err
		}
	}
	return b.classifyClones(source, afresh)
}

func (b *build) takeHeader(h container.Header, partial bool) {
	b.header = h
	b.header.Partial = h.Partial || partial
	b.header.BaseEdition, b.header.BaseName = "", ""
}

// original is a file of the clone, with the entry that says where its chosen pieces are in the source.
type original struct {
	*file
	from *container.Entry
}

// takeFiles adds the entries to the build, and returns those whose content is yet to come.
func (b *build) takeFiles(source *archive.Archive, entries []container.Entry) (originals []original) {
	firsts := map[container.Piece]original{}
	for i := range entries {
		from := &entries[i]
		f := &file{Entry: *from, size: from.Size}
		f.Pieces, f.Size = nil, 0
		if b.files = append(b.files, f); len(from.Pieces) == 0 {
			continue
		}
		if from.Kind == container.Text {
			f.pages = func(visit func(page) error) error { return visitPages(source, from, visit) }
		}
		f.bytes = func() io.ReaderAt { return source.Content(from) }
		f.read = func(visit func(io.Reader) error) error { return visit(source.Content(from)) }
		if first, seen := firsts[from.Pieces[0]]; seen && slices.Equal(first.from.Pieces, from.Pieces) {
			f.twin = first.file
			continue
		}
		firsts[from.Pieces[0]] = original{f, from}
		originals = append(originals, original{f, from})
	}
	return originals
}

func visitPages(source *archive.Archive, e *container.Entry, visit func(page) error) error {
	for i := range e.Pieces {
		p, err := readPage(source, &e.Pieces[i])
		if err != nil {
			return fmt.Errorf("%s: %w", e.Name, err)
		}
		if err := visit(p); err != nil {
			return err
		}
	}
	return nil
}

func readPage(source *archive.Archive, piece *container.Piece) (p page, err error) {
	err = source.WithReader(func(r *container.Reader) error {
		stored, err := r.Page(piece)
		if err != nil {
			return err
		}
		p = page{number: piece.Number, Page: paging.Page{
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

// classifyClones prepares files for being coded afresh.
func (b *build) classifyClones(source *archive.Archive, originals []original) error {
	for _, o := range originals {
		switch {
		case o.Kind == container.Binary:
			head, err := io.ReadAll(io.LimitReader(source.Content(o.from), headSize))
			if err != nil {
				return err
			}
			o.setClass(classifyBinary(head, o.size))
		case b.mayStandApart(o.file):
			first, err := readPage(source, &o.from.Pieces[0])
			if err != nil {
				return fmt.Errorf("%s: %w", o.Name, err)
			}
			o.setClass(classifyText(first.Text, o.size))
		default:
			o.setClass(prose)
		}
	}
	return nil
}
