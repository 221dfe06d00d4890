package pdf

import (
	"context"
	"html"
	"io"
	"io/fs"
	"strconv"
	"strings"

	"github.com/klippa-app/go-pdfium/references"
	"github.com/klippa-app/go-pdfium/requests"

	"github.com/sheaf/sheaf/internal/document/book"
)

const pageStart = `<!doctype html><meta charset="utf-8"><meta name="viewport" content="width=device-width">` +
	`<body dir="auto" style="color-scheme:light dark;max-width:46rem;margin:1rem;font:1rem/1.55 system-ui;white-space:pre-line">`

// Open reads a PDF's title and bookmarks. Its chapters are its pages, whose paths are their numbers.
func Open(ctx context.Context, r io.ReaderAt, size int64) (*book.Book, error) {
	b := book.New(r)
	err := withDocument(ctx, r, size, func(d *document) error {
		for index := range d.pages {
			b.Chapters = append(b.Chapters, book.Chapter{Path: strconv.Itoa(index + 1)})
		}
		if title, err := d.FPDF_GetMetaText(&requests.FPDF_GetMetaText{Document: d.handle, Tag: "Title"}); err == nil {
			b.Title = book.RealTitle(book.Shorten(title.Value))
		}
		d.addBookmarks(b, nil, 0, map[book.Heading]int{})
		return nil
	})
	if err != nil {
		return nil, err
	}
	b.ReadTexts = func(ctx context.Context) ([]string, error) { return Text(ctx, r, size) }
	b.MakePage = func(path string) (page []byte, err error) {
		number, _ := strconv.Atoi(path)
		if number < 1 || number > len(b.Chapters) {
			return nil, fs.ErrNotExist
		}
		ctx := context.WithoutCancel(ctx)
		_, redrawsFields, _ := survey(ctx, r, size) // a failure comes again below
		err = withDocument(ctx, r, size, func(d *document) error {
			d.redrawsFields = redrawsFields
			text, err := d.text(number - 1)
			page = []byte(pageStart + html.EscapeString(book.Clean(strings.ReplaceAll(text, lineEndHyphen, "-\n"))))
			return err
		})
		return page, err
	}
	return b, nil
}

// addBookmarks keeps those that it could read. They may go round, which shows as one heading that comes again and again.
func (d *document) addBookmarks(b *book.Book, parent *references.FPDF_BOOKMARK, depth int, seen map[book.Heading]int) {
	const maxDepth, maxRepeats = 16, 8
	first, err := d.FPDFBookmark_GetFirstChild(&requests.FPDFBookmark_GetFirstChild{Document: d.handle, Bookmark: parent})
	if err != nil || depth == maxDepth {
		return
	}
	for mark := first.Bookmark; mark != nil && len(b.Contents) < book.MaxItems; {
		d.nextStep()
		title, err := d.FPDFBookmark_GetTitle(&requests.FPDFBookmark_GetTitle{Bookmark: *mark})
		if err != nil {
			return
		}
		heading := book.Heading{Title: book.Shorten(title.Title), Path: d.pageOf(*mark)}
		seen[heading]++
		if seen[heading] > maxRepeats {
			return
		}
		heading.Depth = depth
		b.Contents = append(b.Contents, heading)
		d.addBookmarks(b, mark, depth+1, seen)
		next, err := d.FPDFBookmark_GetNextSibling(&requests.FPDFBookmark_GetNextSibling{Document: d.handle, Bookmark: *mark})
		if err != nil {
			return
		}
		mark = next.Bookmark
	}
}

// pageOf returns the number of the page that a bookmark leads to, or "".
func (d *document) pageOf(mark references.FPDF_BOOKMARK) string {
	place, err := d.FPDFBookmark_GetDest(&requests.FPDFBookmark_GetDest{Document: d.handle, Bookmark: mark})
	if err != nil || place.Dest == nil {
		return ""
	}
	page, err := d.FPDFDest_GetDestPageIndex(&requests.FPDFDest_GetDestPageIndex{Document: d.handle, Dest: *place.Dest})
	if err != nil || page.Index < 0 || page.Index >= d.pages {
		return ""
	}
	return strconv.Itoa(page.Index + 1)
}
