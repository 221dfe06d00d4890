package pdf

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"time"

	"github.com/klippa-app/go-pdfium/requests"

	"github.com/sheaf/sheaf/internal/decode/container"
)

// noSuchPages is the error for a choice that holds none of a PDF's pages, which number so many.
type noSuchPages int

func (n noSuchPages) Error() string {
	return fmt.Sprintf("it has none of the chosen pages: its last is %d", int(n))
}
func (noSuchPages) Unwrap() error { return fs.ErrNotExist }

// Cut returns a PDF of the chosen pages, or nil if they are all of them. If they are none, the error matches
// fs.ErrNotExist. The same choice gives the same bytes.
func Cut(ctx context.Context, r io.ReaderAt, size int64, pages container.Pages) ([]byte, error) {
	var copied []byte
	err := withDocument(ctx, r, size, func(d *document) (err error) {
		var indices []int
		for index := range d.pages {
			if pages.Has(index + 1) {
				indices = append(indices, index)
			}
		}
		switch len(indices) {
		case 0:
			return noSuchPages(d.pages)
		case d.pages:
			return nil
		}
		d.watchdog.Reset(min(time.Duration(len(indices))*stepLimit, fileLimit))
		copied, err = d.copyPages(indices)
		if err != nil {
			return fmt.Errorf("PDFium failed to copy the pages, or needed over %d MiB for them", maxMemory>>20)
		}
		return nil
	})
	if err != nil || copied == nil {
		return nil, err
	}
	return rewrite(copied)
}

// copyPages returns a PDF of the pages with all that they refer to. That is often more than they show.
func (d *document) copyPages(indices []int) ([]byte, error) {
	part, err := d.FPDF_CreateNewDocument(&requests.FPDF_CreateNewDocument{})
	if err != nil {
		return nil, err
	}
	_, err = d.FPDF_ImportPagesByIndex(&requests.FPDF_ImportPagesByIndex{Source: d.handle, Destination: part.Document, PageIndices: indices})
	if err != nil {
		return nil, err
	}
	saved, err := d.FPDF_SaveAsCopy(&requests.FPDF_SaveAsCopy{Document: part.Document})
	if err != nil {
		return nil, err
	}
	if saved.FileBytes == nil {
		return nil, errors.New("nothing was saved")
	}
	return *saved.FileBytes, nil
}

// rewrite keeps of a PDF only what its pages show. It also leaves out the time and the random identifier that PDFium adds.
func rewrite(copied []byte) ([]byte, error) {
	f, err := parse(copied)
	if err != nil {
		return nil, err
	}
	root, isReference := f.trailer["Root"].(reference)
	if !isReference {
		return nil, errSyntax
	}
	queue, numbers := []reference{root}, map[reference]int{root: 1}
	renumber := func(old reference) int {
		if numbers[old] == 0 {
			queue = append(queue, old)
			numbers[old] = len(queue)
		}
		return numbers[old]
	}
	out, table := []byte("%PDF-1.7\n%\xe2\xe3\xcf\xd3\n"), []byte("0000000000 65535 f \n")
	for i := 0; i < len(queue); i++ {
		o, err := f.pruned(f.objects[queue[i]])
		if err != nil {
			return nil, err
		}
		table = fmt.Appendf(table, "%010d 00000 n \n", len(out))
		out = append(appendObject(fmt.Appendf(out, "%d 0 obj", i+1), o, renumber), "\nendobj\n"...)
	}
	return fmt.Appendf(out, "xref\n0 %d\n%strailer<</Root 1 0 R/Size %[1]d>>\nstartxref\n%[3]d\n%%%%EOF\n", len(queue)+1, table, len(out)), nil
}
