// Package document gives the text of a PDF or an EPUB in the form in which an archive keeps it for search.
package document

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/sheaf/sheaf/internal/document/epub"
	"github.com/sheaf/sheaf/internal/document/pdf"
)

// maxBookText bounds the text of an EPUB, which is held in memory.
const maxBookText = 256 << 20

var errNoText = errors.New("it has no text; a scan needs OCR first")

// Is reports whether a file's name is that of a PDF or an EPUB.
func Is(name string) bool { return pdf.Is(name) || epub.Is(name) }

// Text returns the text of each page of a PDF, or of each chapter of an EPUB, as docs/format.md specifies it.
// An error says why the document cannot be searched, in words that follow "because".
func Text(ctx context.Context, name string, r io.ReaderAt, size int64) ([]string, error) {
	read := pdf.Text
	if epub.Is(name) {
		read = bookText
	}
	pages, err := read(ctx, r, size)
	if err != nil {
		return nil, err
	}
	for i := range pages {
		pages[i] = tidy(pages[i])
	}
	if !slices.ContainsFunc(pages, func(text string) bool { return text != "" }) {
		return nil, errNoText
	}
	return pages, nil
}

func bookText(ctx context.Context, r io.ReaderAt, size int64) (chapters []string, err error) {
	book, err := epub.Open(r, size)
	if err != nil {
		return nil, err
	}
	total := 0
	for _, chapter := range book.Chapters {
		text, err := book.Text(chapter)
		if err != nil || ctx.Err() != nil {
			return nil, errors.Join(err, ctx.Err())
		}
		total += len(text)
		if total > maxBookText {
			return nil, fmt.Errorf("it has over %d MiB of text", maxBookText>>20)
		}
		chapters = append(chapters, text)
	}
	return chapters, nil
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
