package pdf

import (
	"errors"

	"github.com/klippa-app/go-pdfium/enums"
	"github.com/klippa-app/go-pdfium/requests"
)

// withPage loads a page for as long as use runs. PDFium takes text only from a page's own content, so whatever is
// filled into a form or typed over the page is first made a part of that. The file does not change.
func (d *document) withPage(index int, use func(requests.Page) error) error {
	flattened := false
	err := d.withLoadedPage(index, func(page requests.Page) error {
		if !d.hasWrittenAnnotation(page) {
			return use(page)
		}
		// If this fails, the page still has its own text.
		_, _ = d.FPDFPage_Flatten(&requests.FPDFPage_Flatten{Page: page, Usage: requests.FPDFPage_FlattenUsageNormalDisplay})
		flattened = true
		return nil
	})
	if err == nil && flattened {
		return d.withLoadedPage(index, use)
	}
	return err
}

func (d *document) withLoadedPage(index int, use func(requests.Page) error) error {
	loaded, err := d.FPDF_LoadPage(&requests.FPDF_LoadPage{Document: d.handle, Index: index})
	if err != nil {
		return err
	}
	err = use(requests.Page{ByReference: &loaded.Page})
	_, closeErr := d.FPDF_ClosePage(&requests.FPDF_ClosePage{Page: loaded.Page})
	return errors.Join(err, closeErr)
}

// hasWrittenAnnotation passes over an annotation that is damaged.
func (d *document) hasWrittenAnnotation(page requests.Page) bool {
	count, err := d.FPDFPage_GetAnnotCount(&requests.FPDFPage_GetAnnotCount{Page: page})
	for i := 0; err == nil && i < count.Count; i++ {
		opened, err := d.FPDFPage_GetAnnot(&requests.FPDFPage_GetAnnot{Page: page, Index: i})
		if err != nil {
			continue
		}
		kind, err := d.FPDFAnnot_GetSubtype(&requests.FPDFAnnot_GetSubtype{Annotation: opened.Annotation})
		_, _ = d.FPDFPage_CloseAnnot(&requests.FPDFPage_CloseAnnot{Annotation: opened.Annotation}) // it only frees memory
		if err != nil {
			continue
		}
		switch kind.Subtype {
		case enums.FPDF_ANNOT_SUBTYPE_WIDGET, enums.FPDF_ANNOT_SUBTYPE_FREETEXT, enums.FPDF_ANNOT_SUBTYPE_STAMP:
			return true
		}
	}
	return false
}
