// Package render writes the plain rendering of a document, as the chapters of a book. All markup comes from here, and all that
// a document says is escaped, so nothing in one can run or load from the network.
package render

import (
	"bytes"
	"cmp"
	"context"
	_ "embed"
	"fmt"
	"html"
	"io"
	"strconv"
	"strings"

	"github.com/sheaf/sheaf/internal/document/book"
	"github.com/sheaf/sheaf/internal/site/resolve"
)

//go:embed style.css
var style string

const (
	// Running text goes on to a new page at a main heading once it has shortPage bytes, and anywhere once it has longPage.
	shortPage, longPage = 16 << 10, 96 << 10
	// maxNesting bounds the depth of lists and of the contents.
	maxNesting = 9
)

// Writer keeps the first failure, and writes nothing from then on.
type Writer struct {
	ctx  context.Context
	book *book.Book
	err  error

	page  []byte
	pages [][]byte // those before it
	size  int      // of those
	// promised is the text of all the cells so far, which is known before they are written.
	promised int
	// shown counts what has been written that can be seen, so that elements with none can be dropped.
	shown int
	depth int // of elements
	lists int // that are open in the innermost element
	later []func()
	// heading gathers the text of the heading that is being written, and section is that of the last.
	heading  *strings.Builder
	section  string
	anchors  map[string]int // their pages
	pictures map[string]string
	search   sourceSearch
}

// New starts the rendering of a document.
func New(ctx context.Context, source io.ReaderAt) *Writer {
	w := &Writer{ctx: ctx, book: book.New(source), anchors: map[string]int{}, pictures: map[string]string{}}
	w.book.Plain, w.book.Chapters = true, []book.Chapter{{Path: pagePath(0)}}
	return w
}

func pagePath(index int) string { return strconv.Itoa(index+1) + ".html" }

// Err returns why the rendering has stopped.
func (w *Writer) Err() error {
	switch {
	case w.err != nil:
	case w.size+len(w.page)+len(w.book.Rendered) > book.MaxText || w.promised > book.MaxText:
		w.err = book.ErrTooMuchText
	case len(w.pages) >= book.MaxItems:
		w.err = fmt.Errorf("it comes to over %d pages", book.MaxItems)
	default:
		w.err = context.Cause(w.ctx)
	}
	return w.err
}

func (w *Writer) write(markup ...string) {
	if w.err != nil || w.size+len(w.page) > book.MaxText {
		return
	}
	for _, piece := range markup {
		w.page = append(w.page, piece...)
	}
}

func (w *Writer) chapter() *book.Chapter { return &w.book.Chapters[len(w.pages)] }

// Page starts a page, unless this one is still unused. Its label, which may be empty, names a sheet or a slide.
func (w *Writer) Page(label string) {
	w.flush()
	w.closeLists(0)
	if (len(w.page) > 0 || w.chapter().Label != "") && w.Err() == nil {
		w.pages, w.size, w.page = append(w.pages, w.page), w.size+len(w.page), nil
		w.book.Chapters = append(w.book.Chapters, book.Chapter{Path: pagePath(len(w.pages))})
	}
	w.chapter().Label = book.Shorten(label)
	w.chapter().Title = cmp.Or(book.Shorten(label), w.section)
}

// Slide starts the page of a slide, with its title if it has one.
func (w *Writer) Slide(number int, title string) {
	label := strings.TrimSuffix("Slide "+strconv.Itoa(number)+": "+book.Shorten(title), ": ")
	w.Page(label)
	w.List(label)
	w.Block("h1", func() { w.Text(title) })
}

// Comment writes a reviewer's comment.
func (w *Writer) Comment(author string, content func()) {
	w.Aside(strings.TrimSuffix("Comment by "+book.Shorten(author), " by "), content)
}

// List puts a line in the contents that leads to this page.
func (w *Writer) List(title string) { w.list(title, "", 0) }

func (w *Writer) list(title, fragment string, depth int) {
	if len(w.book.Contents) < book.MaxItems {
		w.book.Contents = append(w.book.Contents, book.Heading{Title: book.Shorten(title), Path: w.chapter().Path, Fragment: fragment, Depth: depth})
	}
}

// breakPast starts a page between the blocks of running text.
func (w *Writer) breakPast(size int) {
	if w.depth == 0 && len(w.page) > size && w.chapter().Label == "" {
		w.Page("")
	}
}

func escape(text string) string { return html.EscapeString(book.Clean(text)) }

// Text writes some text.
func (w *Writer) Text(text string) {
	if strings.TrimSpace(text) != "" {
		w.shown++
	}
	if w.heading != nil && w.heading.Len() < shortPage {
		w.heading.WriteString(text)
	}
	w.write(escape(text))
}

// Lines writes text whose line ends count.
func (w *Writer) Lines(text string) {
	for i, line := range strings.Split(text, "\n") {
		if i > 0 {
			w.Break()
		}
		w.Text(line)
	}
}

// Break ends a line.
func (w *Writer) Break() {
	if w.heading != nil {
		w.heading.WriteByte(' ')
	}
	w.write("<br>")
}

// caption is an attribute whose text is shown, but is not the document's own and so is not searched.
func caption(text string) string { return ` data-t="` + escape(text) + `"` }

// element writes what content writes within a tag, or nothing if that shows nothing and keepEmpty is false.
func (w *Writer) element(tag, attributes string, keepEmpty bool, content func()) {
	start, shown, lists := len(w.page), w.shown, w.lists
	w.write("<", tag, attributes, ">")
	w.depth, w.lists = w.depth+1, 0
	content()
	w.closeLists(0)
	w.depth, w.lists = w.depth-1, lists
	w.write("</", tag, ">")
	if w.shown == shown && !keepEmpty {
		w.page = w.page[:start]
	}
}

// Styled writes a stretch of a line within tags such as "b" and "sup".
func (w *Writer) Styled(tags []string, content func()) {
	if len(tags) == 0 {
		content()
		return
	}
	// Producers cut a text into many runs of one style.
	if end := "</" + tags[0] + ">"; len(tags) == 1 && bytes.HasSuffix(w.page, []byte(end)) {
		w.page = w.page[:len(w.page)-len(end)]
		w.depth++
		content()
		w.depth--
		w.write(end)
		return
	}
	w.element(tags[0], "", true, func() { w.Styled(tags[1:], content) })
}

// Block writes a paragraph, or another element that stands by itself. An empty one is dropped.
func (w *Writer) Block(tag string, content func()) { w.block(tag, "", content) }

func (w *Writer) block(tag, attributes string, content func()) {
	w.closeLists(0)
	w.breakPast(longPage)
	w.element(tag, attributes, false, content)
	w.flush()
}

// Preformatted writes text with its spaces and line ends. The class is "code", "text" or none.
func (w *Writer) Preformatted(class, text string) {
	w.block("pre", ` class="`+class+`"`, func() { w.Text(text) })
}

// Heading writes a heading of a level from 1. Outside tables, notes and slides it also goes in the contents.
func (w *Writer) Heading(level int, content func()) {
	level = min(max(level, 1), maxNesting)
	tag := "h" + strconv.Itoa(min(level, 6))
	if w.depth > 0 || w.chapter().Label != "" {
		w.Block(tag, content)
		return
	}
	if level <= 2 {
		w.breakPast(shortPage)
	}
	w.breakPast(longPage)
	w.closeLists(0)
	id, isFirst := "h."+strconv.Itoa(len(w.book.Contents)), len(w.page) == 0
	w.heading = &strings.Builder{}
	w.element(tag, ` id="`+id+`"`, false, content)
	title := book.Shorten(w.heading.String())
	w.heading = nil
	if title != "" {
		w.list(title, id, level-1)
		w.section = title
		if isFirst || w.chapter().Title == "" {
			w.chapter().Title = title
		}
	}
	w.flush()
}

// Item writes an item of a list, at a depth from 0. Its marker is such as "2.1", or empty for a bullet.
func (w *Writer) Item(depth int, marker string, content func()) {
	w.breakPast(longPage)
	depth = min(depth, maxNesting)
	w.closeLists(depth + 1)
	for ; w.lists <= depth; w.lists++ {
		w.write("<ul>")
	}
	class := ""
	if marker != "" {
		class = ` class="marked"`
	}
	w.element("li", class, false, func() {
		if marker != "" {
			w.Text(marker + " ")
		}
		content()
		w.flush()
	})
}

func (w *Writer) closeLists(keep int) {
	for ; w.lists > keep; w.lists-- {
		w.write("</ul>")
	}
}

// Table writes a table, whose content calls Row.
func (w *Writer) Table(content func()) { w.Block("table", content) }

// Row writes a row, whose content calls Cell.
func (w *Writer) Row(content func()) { w.element("tr", "", true, content) }

// Cell writes a cell that spans so many columns and rows.
func (w *Writer) Cell(columns, rows int, content func()) {
	attributes := ""
	if columns > 1 {
		attributes += ` colspan="` + strconv.Itoa(columns) + `"`
	}
	if rows > 1 {
		attributes += ` rowspan="` + strconv.Itoa(rows) + `"`
	}
	w.element("td", attributes, true, content)
}

// Aside writes notes, a comment or the like, under a caption.
func (w *Writer) Aside(title string, content func()) { w.block("aside", caption(title), content) }

// Later has some blocks written once the paragraph that they hang on has ended.
func (w *Writer) Later(content func()) { w.later = append(w.later, content) }

// Note writes the mark of a footnote here, and the note after the paragraph.
func (w *Writer) Note(mark string, content func()) {
	w.shown++
	w.write("<sup", caption(mark), "></sup>")
	w.Later(func() { w.Aside(mark, content) })
}

func (w *Writer) flush() {
	pending := w.later
	w.later = nil
	for _, content := range pending {
		content()
	}
}

// Finish returns the book. If the document has no real title of its own, a heading that opens it serves.
func (w *Writer) Finish(title, language string) (*book.Book, error) {
	w.flush()
	w.closeLists(0)
	if err := w.Err(); err != nil {
		return nil, err
	}
	b, pages := w.book, append(w.pages, w.page)
	b.Title, b.Language = book.Shorten(title), book.Shorten(language)
	if b.Title == "" && bytes.HasPrefix(pages[0], []byte(`<h1 id="h.0"`)) && len(b.Contents) > 0 {
		b.Title = b.Contents[0].Title
	}
	// Levels may be skipped in a document, but not in a tree.
	var above []int
	for i, heading := range b.Contents {
		for len(above) > 0 && above[len(above)-1] >= heading.Depth {
			above = above[:len(above)-1]
		}
		b.Contents[i].Depth, above = len(above), append(above, heading.Depth)
	}
	b.AddRendered(book.Member{Path: "style.css", Type: resolve.CSS}, []byte(style))
	for i, body := range pages {
		head := `<!doctype html><html lang="` + escape(b.Language) + `"><head><meta charset="utf-8">` +
			`<meta name="viewport" content="width=device-width"><link rel="stylesheet" href="style.css">` +
			"<title>" + escape(cmp.Or(b.Chapters[i].Title, b.Title)) + `</title><body dir="auto">`
		b.AddRendered(book.Member{Path: pagePath(i), Type: resolve.HTML}, append(w.appendLinked([]byte(head), body), '\n'))
	}
	return b, nil
}
