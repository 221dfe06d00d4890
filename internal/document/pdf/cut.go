package pdf

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"time"

	"github.com/klippa-app/go-pdfium/references"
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
	var reduced *file
	var indices []int
	err := withDocument(ctx, r, size, func(d *document) (err error) {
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
		d.watchdog.reset(min(time.Duration(d.pages)*stepLimit, fileLimit))
		reduced, err = d.reducedTo(indices)
		if err != nil {
			return fmt.Errorf("PDFium failed to copy the pages, or needed over %d MiB for them", maxMemory>>20)
		}
		return nil
	})
	if err != nil || reduced == nil {
		return nil, err
	}
	return reduced.rewrite(indices)
}

// reducedTo takes the other pages out of the document, in memory, and returns the objects that are left. Those are still far more
// than the pages show. To copy the pages to a new document would be quicker, but would lose their layers, fields and links.
func (d *document) reducedTo(indices []int) (*file, error) {
	// PDFium looks for each page from the start, so going forwards keeps that way short.
	for index := range d.pages {
		keptBefore, isKept := slices.BinarySearch(indices, index)
		if isKept {
			continue
		}
		if _, err := d.FPDFPage_Delete(&requests.FPDFPage_Delete{Document: d.handle, PageIndex: keptBefore}); err != nil {
			return nil, err
		}
	}
	return d.objectsOf(d.handle)
}

// copyOfPage returns the objects that a page refers to, and leaves the document as it is.
func (d *document) copyOfPage(index int) (*file, error) {
	part, err := d.FPDF_CreateNewDocument(&requests.FPDF_CreateNewDocument{})
	if err != nil {
		return nil, err
	}
	defer d.FPDF_CloseDocument(&requests.FPDF_CloseDocument{Document: part.Document}) //nolint:errcheck // it only frees memory
	_, err = d.FPDF_ImportPagesByIndex(&requests.FPDF_ImportPagesByIndex{Source: d.handle, Destination: part.Document, PageIndices: []int{index}})
	if err != nil {
		return nil, err
	}
	return d.objectsOf(part.Document)
}

func (d *document) objectsOf(handle references.FPDF_DOCUMENT) (*file, error) {
	saved, err := d.FPDF_SaveAsCopy(&requests.FPDF_SaveAsCopy{Document: handle, Flags: requests.SaveFlagRemoveSecurity})
	if err != nil {
		return nil, err
	}
	if saved.FileBytes == nil {
		return nil, errors.New("nothing was saved")
	}
	return parse(*saved.FileBytes)
}

// rewrite keeps of a PDF only what its pages show, which had these indices. It also leaves out the time and the random identifier
// that PDFium adds.
func (f *file) rewrite(indices []int) ([]byte, error) {
	old := f.dictionary(f.trailer["Root"])
	catalog, err := f.newCatalog(old, indices)
	if err != nil {
		return nil, err
	}
	root := f.add(catalog)
	out, numbers, err := f.write(root)
	if err != nil || old["OCProperties"] == nil {
		return out, err
	}
	catalog["OCProperties"], _ = f.usedLayers(old["OCProperties"], func(layer reference) bool { return numbers[layer] != 0 }, 0)
	out, _, err = f.write(root)
	return out, err
}

// write returns a PDF of all that a catalog leads to, and the numbers that the objects have there.
func (f *file) write(root reference) ([]byte, map[reference]int, error) {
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
			return nil, nil, err
		}
		table = fmt.Appendf(table, "%010d 00000 n \n", len(out))
		out = append(appendObject(fmt.Appendf(out, "%d 0 obj", i+1), o, renumber), "\nendobj\n"...)
	}
	return fmt.Appendf(out, "xref\n0 %d\n%strailer<</Root 1 0 R/Size %[1]d>>\nstartxref\n%[3]d\n%%%%EOF\n", len(queue)+1, table, len(out)), numbers, nil
}
