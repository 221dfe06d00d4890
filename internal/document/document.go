// Package document opens every kind of document as a [book.Book], and gives its text in the form that an archive keeps for search.
package document

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/sheaf/sheaf/internal/document/book"
	"github.com/sheaf/sheaf/internal/document/csv"
	"github.com/sheaf/sheaf/internal/document/docx"
	"github.com/sheaf/sheaf/internal/document/epub"
	"github.com/sheaf/sheaf/internal/document/kind"
	"github.com/sheaf/sheaf/internal/document/mail"
	"github.com/sheaf/sheaf/internal/document/notebook"
	"github.com/sheaf/sheaf/internal/document/odp"
	"github.com/sheaf/sheaf/internal/document/ods"
	"github.com/sheaf/sheaf/internal/document/odt"
	"github.com/sheaf/sheaf/internal/document/pdf"
	"github.com/sheaf/sheaf/internal/document/pptx"
	"github.com/sheaf/sheaf/internal/document/xlsx"
	"github.com/sheaf/sheaf/internal/site/markdown"
	"github.com/sheaf/sheaf/internal/site/resolve"
)

var errForeign = errors.New("sheaf does not read its format; save it as DOCX, XLSX, PPTX or PDF")

var openers = map[kind.Kind]func(context.Context, io.ReaderAt, int64) (*book.Book, error){
	kind.PDF: pdf.Open, kind.EPUB: epub.Open, kind.DOCX: docx.Open, kind.XLSX: xlsx.Open, kind.PPTX: pptx.Open,
	kind.ODT: odt.Open, kind.ODS: ods.Open, kind.ODP: odp.Open, kind.CSV: csv.Open, kind.Mail: mail.Open, kind.MHTML: mail.OpenPage,
	kind.Notebook: notebook.Open,
}

// Open reads a document by the kind that its name gives. An error says why it cannot, in words that follow "because".
func Open(ctx context.Context, name string, r io.ReaderAt, size int64) (*book.Book, error) {
	if kind.Of(name) == kind.Markdown {
		return openMarkdown(name, r, size)
	}
	if open := openers[kind.Of(name)]; open != nil {
		return open(ctx, r, size)
	}
	return nil, errForeign
}

// openMarkdown takes UTF-8, and gives one chapter that is all of the book's rendering.
func openMarkdown(name string, r io.ReaderAt, size int64) (*book.Book, error) {
	source, err := book.ReadAll(r, size, book.MaxMember)
	if err != nil {
		return nil, err
	}
	b := book.New(r)
	b.Chapters = []book.Chapter{{Path: "1.html"}}
	b.AddRendered(book.Member{Path: "1.html", Type: resolve.HTML}, markdown.Render(name, source))
	return b, nil
}

// Text returns the text of each chapter or page, as docs/format.md specifies it. Its errors are worded as those of Open.
func Text(ctx context.Context, b *book.Book) ([]string, error) {
	pages, err := b.Texts(ctx)
	if err != nil {
		return nil, err
	}
	for i := range pages {
		pages[i] = tidy(pages[i])
	}
	switch {
	case slices.ContainsFunc(pages, func(text string) bool { return text != "" }):
		return pages, nil
	case b.Plain:
		return nil, errors.New("it has no text")
	}
	return nil, errors.New("it has no text; a scan needs OCR first")
}

// About returns the text of a container.About. The book may be nil if there is a problem, and pages are what Text gave.
func About(b *book.Book, pages []string, problem error) string {
	const maxLabels = 48 << 10 // so that all of it fits in one piece
	if problem != nil {
		return "\n" + book.Shorten(problem.Error()) + "\n"
	}
	title, labels := b.Title, ""
	if first, _, _ := strings.Cut(pages[0], "\n"); title == "" && !b.Plain && looksLikeTitle(first) {
		title = first
	}
	for _, chapter := range b.Chapters {
		if len(labels)+len(chapter.Label) >= maxLabels {
			break
		}
		labels += chapter.Label + "\n"
	}
	return book.Shorten(title) + "\n\n" + strings.TrimRight(labels, "\n") + "\n"
}

// looksLikeTitle tells the first line of a title page from a line number, a date or a sentence.
func looksLikeTitle(line string) bool {
	const minLetters, maxLength = 4, 100
	letters, length := 0, 0
	for _, r := range line {
		length++
		if unicode.IsLetter(r) {
			letters++
		}
	}
	return letters >= minLetters && 3*letters >= 2*length && length <= maxLength && !strings.ContainsAny(line[len(line)-1:], ".,;:") &&
		book.RealTitle(line) != ""
}

// tidy makes whole lines with single spaces. It drops soft hyphens, which would keep a word from being found.
func tidy(text string) string {
	const softHyphen = '\u00ad'
	var tidied strings.Builder
	for line := range strings.Lines(text) {
		words := strings.Fields(strings.Map(func(r rune) rune {
			if r == softHyphen || r == unicode.ReplacementChar || unicode.IsControl(r) && !unicode.IsSpace(r) {
				return -1
			}
			return r
		}, line))
		if len(words) > 0 {
			tidied.WriteString(strings.Join(words, " ") + "\n")
		}
	}
	return tidied.String()
}
