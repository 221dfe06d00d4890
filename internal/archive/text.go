package archive

import (
	"bytes"
	"io/fs"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/search"
)

// ErrNoText says that a file is not text, and that the archive has kept none of it.
var ErrNoText error = absent("it is not text, and the archive keeps no text of it")

// absent is an error that matches [fs.ErrNotExist].
type absent string

func (a absent) Error() string      { return string(a) }
func (absent) Is(target error) bool { return target == fs.ErrNotExist }

// WriteText gives write the visible text of a file, or of the chosen pages, in UTF-8 and a stretch at a time.
// The pages of a document are its own, as search numbers them.
func (a *Archive) WriteText(e *container.Entry, pages container.Pages, write func([]byte) error) error {
	view, err := a.Find(container.TextViewPrefix + e.Name)
	if err != nil {
		return err
	}
	var valid []byte
	writeValid := func(text []byte) error {
		valid = search.AppendUTF8(valid[:0], text)
		return write(valid)
	}
	switch {
	case view != nil:
		return a.writeKeptText(view, pages, writeValid)
	case e.Kind != container.Text && e.Size > 0:
		return ErrNoText
	}
	if err := pages.Check(e); err != nil {
		return absent(err.Error())
	}
	switch {
	case search.IsWebPage(e):
		return a.writeWebText(e, pages, writeValid)
	case search.IsMarkdown(e.Name):
		return a.writeMarkdownText(e, pages, writeValid)
	}
	return a.eachText(e, pages.Has, func(_ int, text []byte) error { return writeValid(text) })
}

// eachText visits the wanted pages as they are searched.
func (a *Archive) eachText(e *container.Entry, wanted func(number int) bool, visit func(number int, text []byte) error) error {
	return a.WithReader(func(r *container.Reader) error {
		for i := range e.Pieces {
			p := &e.Pieces[i]
			if !wanted(p.Number) {
				continue
			}
			page, err := r.Page(p)
			if err == nil {
				err = visit(p.Number, page.Text)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

// writeKeptText puts an empty line between two pages.
func (a *Archive) writeKeptText(view *container.Entry, pages container.Pages, write func([]byte) error) error {
	last := 0
	isChosen := func(number int) bool { return pages.Has(container.DocumentPage(number)) }
	err := a.eachText(view, isChosen, func(number int, text []byte) error {
		page := container.DocumentPage(number)
		if last != 0 && page != last {
			text = append([]byte{'\n'}, text...)
		}
		last = page
		return write(text)
	})
	if err == nil && last == 0 {
		return absent("it has no such page, or no text on it")
	}
	return err
}

// writeWebText also reads the pages before the chosen ones, which tell whether those start inside a tag or a script.
func (a *Archive) writeWebText(e *container.Entry, pages container.Pages, write func([]byte) error) error {
	last := 0
	for _, p := range e.Pieces {
		if pages.Has(p.Number) {
			last = p.Number
		}
	}
	visible := search.NewVisibleText(a.container.Entities)
	err := a.eachText(e, func(number int) bool { return number <= last }, func(number int, source []byte) error {
		text := visible.Next(source)
		if !pages.Has(number) {
			return nil
		}
		if !pages.Has(number - 1) {
			text = bytes.TrimPrefix(text, []byte("\n")) // It ends a line of the page before.
		}
		return write(text)
	})
	if err != nil {
		return err
	}
	return write(visible.End())
}

func (a *Archive) writeMarkdownText(e *container.Entry, pages container.Pages, write func([]byte) error) error {
	var source []byte
	err := a.eachText(e, pages.Has, func(_ int, text []byte) error {
		source = append(source, text...)
		return nil
	})
	if err != nil {
		return err
	}
	return write(search.AppendMarkdownText(nil, source, pages.Has(1)))
}
