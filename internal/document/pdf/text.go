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
	"golang.org/x/sync/errgroup"
)

const (
	// pagesAtATime go to one instance. That spreads a long book over the cores, and frees what PDFium keeps of each page.
	pagesAtATime = 128
	// maxText bounds the text of a file, which is held in memory. The longest novels have a fiftieth of it.
	maxText = 256 << 20
	// maxPages keeps a file that only claims to have many from sizing anything.
	maxPages = 1 << 20
)

// Text returns the text of each page, with a line for each printed line. A page that is damaged has none.
func Text(ctx context.Context, r io.ReaderAt, size int64) ([]string, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, fileLimit, fmt.Errorf("PDFium took over %v for it", fileLimit))
	defer cancel()
	var texts []string
	var total atomic.Int64
	readFrom := func(d *document, first int) (err error) {
		for index := first; index < min(first+pagesAtATime, len(texts)) && err == nil; index++ {
			d.nextStep()
			if texts[index], err = d.text(index); total.Add(int64(len(texts[index]))) > maxText {
				return fmt.Errorf("it has over %d MiB of text", maxText>>20)
			}
		}
		return err
	}
	err := withDocument(ctx, r, size, func(d *document) error {
		texts = make([]string, d.pages)
		return readFrom(d, 0)
	})
	if err != nil {
		return nil, err
	}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(Workers())
	for first := pagesAtATime; first < len(texts); first += pagesAtATime {
		group.Go(func() error {
			return withDocument(ctx, r, size, func(d *document) error { return readFrom(d, first) })
		})
	}
	return texts, group.Wait()
}

// lineEndHyphen is PDFium's mark for a hyphen at which it has joined two lines.
const lineEndHyphen = "\ufffe"

func (d *document) text(index int) (text string, err error) {
	page := d.page(index)
	err = d.withTextPage(page, func(textPage references.FPDF_TEXTPAGE, chars int) error {
		all, err := d.FPDFText_GetText(&requests.FPDFText_GetText{TextPage: textPage, Count: chars})
		if err == nil {
			text = strings.NewReplacer(lineEndHyphen, "", "\r\n", "\n").Replace(all.Text)
		}
		return err
	})
	switch {
	case errors.Is(err, pdfiumerrors.ErrPage):
		return "", nil
	case err == nil && strings.ContainsFunc(text, isShaped):
		var clusters []cluster
		clusters, err = d.clusters(page)
		text = arrange(clusters)
	}
	if err != nil {
		// The error itself would be a trace of WebAssembly.
		return "", fmt.Errorf("PDFium failed on page %d, or needed over %d MiB for it", index+1, maxMemory>>20)
	}
	return text, nil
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
