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
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
	"github.com/sheaf/sheaf/internal/encode/listenc"
	"github.com/sheaf/sheaf/internal/encode/paging"
	"github.com/sheaf/sheaf/internal/words/wordlist"
)

// EditOptions say how EditList changes a list.
type EditOptions struct {
	// Name is the list's file. It may be left out if the archive has only one list.
	Name string
	// Add puts entries where the list's own order has them. One that is there already brings a warning.
	Add []string
	// Remove takes out every line that equals one of these. One that is not there is an error.
	Remove []string

	// These are as in [Options].
	Target  Target
	TempDir string
	Warn    func(message string)
}

// EditList writes to w a copy of an archive in which a sorted list, one entry a line, is edited.
// Of a packed list it codes only the blocks that change. The list keeps its encoding, line ends and time.
// The copy of an encrypted archive has the same passphrase, and that of an update needs no base.
func EditList(ctx context.Context, w io.Writer, from *format.Archive, options EditOptions) (_ Summary, err error) {
	change := wordlist.Change{Add: options.Add, Remove: options.Remove}
	if err := change.Check(); err != nil {
		return Summary{}, optionsError{err}
	}
	b, err := newBuild(Options{Target: options.Target, TempDir: options.TempDir, Warn: options.Warn, Passphrase: passphraseOf(from)})
	if err != nil {
		return Summary{}, err
	}
	defer func() { err = errors.Join(err, b.close()) }()
	source := (*archive.Archive)(from)
	entry, err := wordlist.Choose(source, options.Name)
	if err != nil {
		return Summary{}, err
	}
	all, err := b.choose(ctx, source, nil, nil)
	if err != nil {
		return Summary{}, err
	}
	others := slices.DeleteFunc(append(all.Views, all.Entries...), func(e container.Entry) bool {
		return e.Name == entry.Name || e.Name == container.ViewPrefix+entry.Name
	})
	b.takeHeader(source.Container().Header, false)
	if err := b.clonePart(ctx, source, others, true); err != nil {
		return Summary{}, err
	}
	if err := b.addEdited(ctx, source, entry, change); err != nil {
		return Summary{}, fmt.Errorf("%s: %w", entry.Name, err)
	}
	return b.finish(ctx, w)
}

// listPage is a page of a list that is being edited.
type listPage struct {
	container.Piece
	form  charset.Form
	table []byte
	// runs are the texts of its blocks, and payloads their codes. A page that is not all blocks is one run with no code.
	runs, payloads [][]byte
	edited         [][]byte
}

func (b *build) addEdited(ctx context.Context, source *archive.Archive, entry *container.Entry, change wordlist.Change) error {
	r := container.NewReader(source.Container(), archive.Codecs())
	pages := make([]listPage, len(entry.Pieces))
	var runs [][]byte
	for i := range pages {
		pages[i].Piece = entry.Pieces[i]
		if err := errors.Join(ctx.Err(), pages[i].read(r)); err != nil {
			return err
		}
		runs = append(runs, pages[i].runs...)
	}
	edited, present, err := change.Apply(runs)
	if err != nil {
		return err
	}
	for _, word := range present {
		b.warn("%q is in the list already", word)
	}
	for i := range pages {
		pages[i].edited, edited = edited[:len(pages[i].runs)], edited[len(pages[i].runs):]
	}

	f := &file{Entry: *entry}
	f.Pieces, f.Size = nil, 0
	b.files = append(b.files, f)
	sortFiles(b.files)
	if slices.ContainsFunc(pages, func(p listPage) bool { return !p.canBePatched() }) {
		return b.packAfresh(f, pages)
	}
	batch, err := patch(r, f, pages)
	if err != nil {
		return err
	}
	return b.content.add(batch)
}

func (p *listPage) read(r *container.Reader) error {
	page, err := r.Page(&p.Piece)
	if err != nil {
		return err
	}
	if len(page.Styles) > 0 {
		return errors.New("a list with terminal styles cannot be edited")
	}
	text := bytes.Clone(page.Text)
	p.form, p.table = page.Form, bytes.Clone(page.Table)
	_, blocks, err := wordlist.Blocks(r, &p.Piece)
	for _, block := range blocks {
		p.runs, p.payloads = append(p.runs, text[:block.Size]), append(p.payloads, listenc.AppendBlock(nil, block))
		text = text[block.Size:]
	}
	if blocks == nil {
		p.runs = [][]byte{text}
	}
	return err
}

func (p *listPage) text() []byte { return bytes.Join(p.edited, nil) }

// canBePatched reports whether the edited page is still one page of blocks, in the characters that its table has.
func (p *listPage) canBePatched() bool {
	text := p.text()
	_, err := charset.AppendOriginal(nil, text, p.form, p.table)
	return err == nil && p.payloads != nil && len(text) > 0 && len(text) <= codec.MaxPage
}

// patch copies the dictionaries and blocks of a list, and codes the blocks that have changed.
func patch(r *container.Reader, f *file, pages []listPage) (*codedBatch, error) {
	batch, line := new(codedBatch), 1
	var encoder *listenc.Encoder
	var dictionary container.Span
	for i := range pages {
		p := &pages[i]
		d, err := r.ReadDictionary(&p.Piece)
		if err == nil && (i == 0 || p.Dictionary != pages[i-1].Dictionary) {
			dictionary = batch.addDictionary(d.Type, d.Bodies, d.Tables)
			encoder, err = listenc.NewEncoder(d.Bodies[0])
		}
		if err != nil {
			return nil, err
		}
		for j, run := range p.edited {
			if !bytes.Equal(run, p.runs[j]) {
				p.payloads[j] = encoder.EncodePage(run)
			}
		}
		text := p.text()
		original, err := charset.AppendOriginal(nil, text, p.form, p.table)
		if err != nil {
			return nil, err
		}
		batch.addPiece(piece{
			Piece: container.Piece{Dictionary: dictionary, Size: len(original), Number: p.Number, Line: line},
			file:  f, page: paging.Page{Text: text},
		}, containerenc.AppendPart(nil, container.TypePageStart, container.Part{
			Flags: containerenc.EndFlags(i, len(pages)) | byte(p.form), Size: len(text), Payload: bytes.Join(p.payloads, nil),
			Table: slices.IndexFunc(d.Tables, func(table []byte) bool { return bytes.Equal(table, p.table) }),
		}))
		line += bytes.Count(text, []byte{'\n'})
	}
	return verified(batch)
}

// packAfresh leaves the edited list to be packed like any file.
func (b *build) packAfresh(f *file, pages []listPage) error {
	var original []byte
	for _, p := range pages {
		text, err := p.text(), error(nil)
		if p.form.UsesTable() {
			b.Encoding = charset.TableName(p.table)
			p.table = paging.Table(b.Encoding, [][]byte{text})
		}
		if original, err = charset.AppendOriginal(original, text, p.form, p.table); err != nil {
			return fmt.Errorf("an entry has a character that the list's encoding, %s, lacks", b.Encoding)
		}
	}
	if f.size = int64(len(original)); f.size == 0 {
		return nil
	}
	f.read = func(visit func(io.Reader) error) error { return visit(bytes.NewReader(original)) }
	return b.classify(f, original[:min(len(original), headSize)])
}
