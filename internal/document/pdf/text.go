package pdf

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync/atomic"

	pdfiumerrors "github.com/klippa-app/go-pdfium/errors"
	"github.com/klippa-app/go-pdfium/references"
	"github.com/klippa-app/go-pdfium/requests"

	"github.com/sheaf/sheaf/internal/document/book"
	"github.com/sheaf/sheaf/internal/work"
)

const (
	// pagesAtATime go to one instance. That spreads a long book over the cores, and frees what PDFium keeps of each page.
	pagesAtATime = 128
	// bytesAtATime is how much an instance may read before a new one takes over. PDFium keeps each picture that it has met.
	bytesAtATime = 16 << 20
	// maxPages keeps a file that only claims to have many from sizing anything.
	maxPages = 1 << 20
)

// Text returns the text of each page, with a line for each printed line. A page that is damaged has none.
func Text(ctx context.Context, r io.ReaderAt, size int64) ([]string, error) {
	ctx, whole := withPatience(ctx, fileLimit, fmt.Errorf("PDFium took over %v for it", fileLimit))
	defer whole.stop(nil)
	pages, redrawsFields, err := survey(ctx, r, size)
	if err != nil {
		return nil, err
	}
	t := &textReader{file: r, size: size, redrawsFields: redrawsFields, texts: make([]string, pages)}
	// A failure also stops the instances that are at work, which may have many slow pages to go.
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	err = work.Each(ctx, Workers(), (pages+pagesAtATime-1)/pagesAtATime, func(run int) error {
		first := run * pagesAtATime
		err := t.read(ctx, first, min(first+pagesAtATime, pages))
		if err != nil {
			stop(err)
		}
		return err
	})
	if err != nil {
		return t.texts, context.Cause(ctx)
	}
	settleHyphens(t.texts)
	return t.texts, nil
}

// textReader is shared by the goroutines that read one file, each its own pages.
type textReader struct {
	file  io.ReaderAt
	size  int64
	texts []string
	total atomic.Int64 // of their lengths

	redrawsFields bool
}

// read takes the pages from index up to end, in as many instances as their pictures call for.
func (t *textReader) read(ctx context.Context, index, end int) (err error) {
	for index < end && err == nil {
		file := &countingReader{ReaderAt: t.file}
		err = withDocument(ctx, file, t.size, func(d *document) (err error) {
			d.redrawsFields = t.redrawsFields
			for toOpen := file.count; index < end && err == nil && file.count-toOpen < bytesAtATime; index++ {
				d.nextStep()
				t.texts[index], err = d.text(index)
				if t.total.Add(int64(len(t.texts[index]))) > book.MaxText {
					return book.ErrTooMuchText
				}
			}
			return err
		})
	}
	return err
}

type countingReader struct {
	io.ReaderAt
	count int64
}

func (r *countingReader) ReadAt(p []byte, offset int64) (int, error) {
	r.count += int64(len(p))
	return r.ReaderAt.ReadAt(p, offset)
}

// text returns the text of a page with a lineEndHyphen wherever two lines are joined.
func (d *document) text(index int) (text string, err error) {
	err = d.withPage(index, func(page requests.Page, written []string) error {
		text, err = d.plainText(index, page)
		if err == nil && strings.ContainsFunc(text, isShaped) {
			var clusters []cluster
			clusters, err = d.clusters(page)
			text = arrange(clusters)
		}
		text = withMissing(text, written)
		return err
	})
	if err != nil && !errors.Is(err, pdfiumerrors.ErrPage) {
		// The error itself would be a trace of WebAssembly.
		return "", fmt.Errorf("PDFium failed on page %d, or needed over %d MiB for it", index+1, maxMemory>>20)
	}
	return text, nil
}

// withMissing adds those notes and values to the text of a page that it does not have already.
func withMissing(text string, written []string) string {
	if len(written) == 0 {
		return text
	}
	drawn, lines := " "+book.OneLine(text)+" ", []string{text}
	for _, more := range written {
		if words := book.OneLine(more); words != "" && !strings.Contains(drawn, " "+words+" ") {
			lines = append(lines, words)
		}
	}
	return strings.Join(lines, "\n")
}

// plainText returns the lines as PDFium makes them.
func (d *document) plainText(index int, page requests.Page) (text string, err error) {
	err = d.withTextPage(page, func(textPage references.FPDF_TEXTPAGE, chars int) error {
		all, err := d.FPDFText_GetText(&requests.FPDFText_GetText{TextPage: textPage, Count: chars})
		if err == nil {
			text = strings.Map(asTyped, strings.ReplaceAll(d.mended(index, textPage, chars, all.Text), "\r\n", "\n"))
		}
		return err
	})
	return text, err
}

// withTextPage does not call use for a page with no text.
func (d *document) withTextPage(page requests.Page, use func(textPage references.FPDF_TEXTPAGE, chars int) error) error {
	loaded, err := d.FPDFText_LoadPage(&requests.FPDFText_LoadPage{Page: page})
	if err != nil {
		return err
	}
	count, err := d.FPDFText_CountChars(&requests.FPDFText_CountChars{TextPage: loaded.TextPage})
	if err == nil && count.Count > 0 {
		err = use(loaded.TextPage, count.Count)
	}
	_, closeErr := d.FPDFText_ClosePage(&requests.FPDFText_ClosePage{TextPage: loaded.TextPage})
	return errors.Join(err, closeErr)
}

// shapedScripts are those that run from right to left, or build a syllable of several glyphs.
var shapedScripts = [][2]rune{
	{0x0590, 0x109f}, // Hebrew, Arabic, the scripts of India, Thai, Lao, Tibetan, Burmese
	{0x1780, 0x17ff}, // Khmer
	{0xfb1d, 0xfdff}, // presentation forms of Hebrew and Arabic
	{0xfe70, 0xfefc},
}

func isShaped(r rune) bool {
	return r >= shapedScripts[0][0] && slices.ContainsFunc(shapedScripts, func(s [2]rune) bool { return s[0] <= r && r <= s[1] })
}
