package input

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/charset"
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/listenc"
	"github.com/sheaf/sheaf/internal/encode/paging"
	"github.com/sheaf/sheaf/internal/words/wordlist"
	"github.com/sheaf/sheaf/internal/wrap/sections"
)

// ListPage is a page of a list that is being edited.
type ListPage struct {
	// Piece says where it is in the source.
	container.Piece
	Form  charset.Form
	Table []byte
	// Runs are the texts of its blocks, and Payloads their codes. A page that is not all blocks is one run with no code.
	Runs, Payloads [][]byte
	// Edited has the new text of each run.
	Edited [][]byte
}

// Text returns the page after the edit.
func (p *ListPage) Text() []byte { return bytes.Join(p.Edited, nil) }

// WithEditedList returns the choice with a change made to one of its lists.
func (c Choice) WithEditedList(ctx context.Context, source *archive.Archive, list *container.Entry, change wordlist.Change, warn Warn) (Choice, error) {
	pages, err := editPages(ctx, source, list, change, warn)
	if err != nil {
		return Choice{}, err
	}
	original, encoding, err := bytesOf(pages)
	if err != nil {
		return Choice{}, err
	}
	f := File{Entry: *list, Bytes: held{sections.Of(original)}}
	f.Pieces, f.Size = nil, int64(len(original))
	if f.Size > 0 {
		f, err = Classifier{Encoding: encoding}.classify(f, original[:min(f.Size, headSize)], len(c.Entries))
	}
	if !slices.ContainsFunc(pages, func(p ListPage) bool { return !p.canBePatched() }) {
		f = f.As(List)
		f.Edits = pages
	}
	return c.replacing(f), err
}

func editPages(ctx context.Context, source *archive.Archive, list *container.Entry, change wordlist.Change, warn Warn) ([]ListPage, error) {
	r := container.NewReader(source.Container(), archive.Codecs())
	pages := make([]ListPage, len(list.Pieces))
	var runs [][]byte
	for i := range pages {
		pages[i].Piece = list.Pieces[i]
		if err := errors.Join(ctx.Err(), pages[i].read(r)); err != nil {
			return nil, err
		}
		runs = append(runs, pages[i].Runs...)
	}
	edited, present, err := change.Apply(runs)
	if err != nil {
		return nil, err
	}
	for _, word := range present {
		warn.Say("%q is in the list already", word)
	}
	for i := range pages {
		count := len(pages[i].Runs)
		pages[i].Edited, edited = edited[:count], edited[count:]
	}
	return pages, nil
}

func (p *ListPage) read(r *container.Reader) error {
	page, err := r.Page(&p.Piece)
	if err != nil {
		return err
	}
	if len(page.Styles) > 0 {
		return errors.New("a list with terminal styles cannot be edited")
	}
	text := bytes.Clone(page.Text)
	p.Form, p.Table = page.Form, bytes.Clone(page.Table)
	_, blocks, err := wordlist.Blocks(r, &p.Piece)
	for _, block := range blocks {
		p.Runs, p.Payloads = append(p.Runs, text[:block.Size]), append(p.Payloads, listenc.AppendBlock(nil, block))
		text = text[block.Size:]
	}
	if blocks == nil {
		p.Runs = [][]byte{text}
	}
	return err
}

// canBePatched reports whether the edited page is still one page of blocks, in the characters that its table has.
func (p *ListPage) canBePatched() bool {
	text := p.Text()
	_, err := charset.AppendOriginal(nil, text, p.Form, p.Table)
	return err == nil && p.Payloads != nil && len(text) > 0 && len(text) <= codec.MaxPage
}

// bytesOf returns the edited list as it extracts, and the name of its charset if that has a table.
func bytesOf(pages []ListPage) (original []byte, encoding string, err error) {
	for _, p := range pages {
		text := p.Text()
		if p.Form.UsesTable() {
			encoding = charset.TableName(p.Table)
		}
		// The page's own table has only the characters that were in use.
		whole, err := charset.AppendOriginal(original, text, p.Form, p.Table)
		if err != nil && p.Form.UsesTable() {
			whole, err = charset.AppendOriginal(original, text, p.Form, paging.Table(encoding, [][]byte{text}))
		}
		if err != nil {
			return nil, "", fmt.Errorf("an entry has a character that the list's encoding, %s, lacks", encoding)
		}
		original = whole
	}
	return original, encoding, nil
}
