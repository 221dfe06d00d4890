// Package csv reads a table whose values are separated by commas, semicolons, tabs or bars.
package csv

import (
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"io"
	"strings"

	"github.com/sheaf/sheaf/internal/document/book"
	"github.com/sheaf/sheaf/internal/document/render"
	"github.com/sheaf/sheaf/internal/encode/paging"
)

// MaxSize is low, since a table is data more often than reading matter, and its text and its rendering are two more copies of it.
const MaxSize = 16 << 20

// Open renders a table. Its charset is guessed as that of any text is.
func Open(ctx context.Context, r io.ReaderAt, size int64) (*book.Book, error) {
	source, err := book.ReadAll(r, size, MaxSize)
	if err != nil {
		return nil, err
	}
	text, err := decode(source)
	if err != nil {
		return nil, err
	}
	w := render.New(ctx, r)
	sheet, records := w.Sheet(""), newReader(separatorOf(text))
	for number := 1; w.Err() == nil; number++ {
		record, err := records.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		values := make([]render.Value, len(record))
		for i, field := range record {
			isNumber := strings.ContainsAny(field, "0123456789") && strings.Trim(field, "0123456789+-.,:/% ") == ""
			values[i] = render.Value{Column: i, Text: field, IsNumber: isNumber}
		}
		sheet.Row(number, values)
	}
	sheet.End()
	return w.Finish("", "")
}

func decode(source []byte) (text []byte, err error) {
	const headSize = 64 << 10
	kind, err := paging.Sniff("", source[:min(len(source), headSize)], "")
	if err != nil || !kind.Text {
		return nil, errors.New("it is not text")
	}
	for pages := paging.NewSplitter(bytes.NewReader(source), kind); err == nil; {
		var page paging.Page
		page, err = pages.Next()
		text = append(text, page.Text...)
	}
	if !errors.Is(err, io.EOF) {
		return nil, err
	}
	text = bytes.ReplaceAll(bytes.TrimPrefix(text, []byte("\ufeff")), []byte("\r\n"), []byte("\n"))
	return bytes.ReplaceAll(text, []byte("\r"), []byte("\n")), nil
}

func newReader(text []byte, separator rune) *csv.Reader {
	r := csv.NewReader(bytes.NewReader(text))
	r.Comma, r.LazyQuotes, r.FieldsPerRecord = separator, true, -1
	return r
}

// separatorOf returns the table without Excel's line "sep=;", and the separator that gives most of its first rows one width.
func separatorOf(text []byte) (table []byte, best rune) {
	// The comma is last, since it is also within numbers and sentences.
	const separators, sampleRows = "\t;|,", 50
	best, bestRows := ',', 0
	for _, separator := range separators {
		if rest, isNamed := bytes.CutPrefix(text, []byte("sep="+string(separator)+"\n")); isNamed {
			return rest, separator
		}
		r, widths := newReader(text, separator), map[int]int{}
		for range sampleRows {
			record, _ := r.Read() // past the end it has no width
			widths[len(record)]++
			if len(record) > 1 && widths[len(record)] > bestRows {
				best, bestRows = separator, widths[len(record)]
			}
		}
	}
	return text, best
}
