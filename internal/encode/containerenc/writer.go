package containerenc

import (
	"github.com/sheaf/sheaf/internal/decode/charset"
	"github.com/sheaf/sheaf/internal/decode/container"
)

// Writer makes a container in memory, of verbatim pages and stored chunks. It needs no encoder,
// which suits the web reader. Entries are added in the order of their names.
type Writer struct {
	entries []container.Entry
	content []byte
	pruner  *charset.Pruner
	copying copying
}

// copying is how far Copy has come with an entry.
type copying struct {
	from       *container.Entry
	entry      container.Entry
	next, line int
}

// Add adds a folder, a link, or a file that is made of the given pages or chunks.
func (w *Writer) Add(e container.Entry, pieces ...[]byte) {
	e.Pieces, e.Size = nil, 0
	line := 1
	for i, data := range pieces {
		p, flags := container.Piece{Size: len(data)}, EndFlags(i, len(pieces))
		if e.Kind == container.Text {
			p.Number, p.Line = i+1, line
			line += w.page(&p, flags, &container.Page{Text: data})
		} else {
			w.chunk(&p, flags, data)
		}
		e.Pieces, e.Size = append(e.Pieces, p), e.Size+int64(p.Size)
	}
	w.entries = append(w.entries, e)
}

// Copy adds an entry of another archive. Of a text file it takes the chosen pages, which keep their numbers.
// If a read fails or does not return, another call for that entry goes on from there.
func (w *Writer) Copy(r *container.Reader, from *container.Entry, pages container.Pages) error {
	c := &w.copying
	if c.from != from {
		*c = copying{from: from, entry: *from, line: 1}
		c.entry.Pieces, c.entry.Size = nil, 0
	}
	for e := &c.entry; c.next < len(from.Pieces); c.next++ {
		old := &from.Pieces[c.next]
		p, flags := container.Piece{Size: old.Size, Number: old.Number}, EndFlags(c.next, len(from.Pieces))
		switch {
		case e.Kind == container.Binary:
			data, err := r.Bytes(old)
			if err != nil {
				return err
			}
			w.chunk(&p, flags, data)
		case pages.Has(old.Number):
			page, err := r.Page(old)
			if err != nil {
				return err
			}
			p.Line = c.line
			c.line += w.page(&p, flags, page)
		default:
			continue
		}
		e.Pieces, e.Size = append(e.Pieces, p), e.Size+int64(p.Size)
	}
	w.entries, c.from = append(w.entries, c.entry), nil
	return nil
}

func (w *Writer) since(start int) container.Span {
	return container.Span{Offset: int64(start), Length: len(w.content) - start}
}

func (w *Writer) chunk(p *container.Piece, flags byte, data []byte) {
	start := len(w.content)
	w.content = AppendPart(w.content, container.TypeStored, container.Part{Flags: flags, Size: len(data), Payload: data})
	p.Span = w.since(start)
}

// page returns the number of line ends in the page.
func (w *Writer) page(p *container.Piece, flags byte, page *container.Page) (lines int) {
	start := len(w.content)
	if page.Form.UsesTable() {
		if w.pruner == nil {
			w.pruner = new(charset.Pruner)
		}
		w.pruner.Use(page.Text)
		w.content = AppendRecord(w.content, container.TypeCharacterTable, w.pruner.Prune(page.Table))
		p.Dictionary, start = w.since(start), len(w.content)
	}
	flags |= container.FlagVerbatim | byte(page.Form)
	w.content = AppendPart(w.content, container.TypePageStart, container.Part{Flags: flags, Size: len(page.Text), Payload: page.Text})
	if len(page.Styles) > 0 {
		w.content = AppendRecord(w.content, container.TypeStyleList, page.Styles)
	}
	p.Span = w.since(start)
	for _, b := range page.Text {
		if b == '\n' {
			lines++
		}
	}
	return lines
}

// Finish returns the container, for a file that it starts. Of the header's named characters it keeps those in use.
func (w *Writer) Finish(h *container.Header) []byte {
	header := *h
	if h.Entities != "" {
		header.Entities = container.Entities("").With(w.content, h.Entities.Find)
	}
	whole := append(AppendFront(nil, &header, w.entries), w.content...)
	return AppendTrailer(whole, 0, int64(len(whole)))
}
