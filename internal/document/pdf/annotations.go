package pdf

import (
	"context"
	"errors"
	"io"

	"github.com/klippa-app/go-pdfium/enums"
	"github.com/klippa-app/go-pdfium/references"
	"github.com/klippa-app/go-pdfium/requests"
	"github.com/klippa-app/go-pdfium/structs"
)

// withPage loads a page for as long as use runs, which is also given the page's notes and the values of its fields.
// PDFium takes text only from a page's own content, so whatever is filled into a form or typed over the page is first made a part
// of that. The file does not change.
func (d *document) withPage(index int, use func(page requests.Page, written []string) error) error {
	var found annotations
	err := d.withLoadedPage(index, func(page requests.Page) error {
		found = d.annotationsOf(page)
		if !found.drawText {
			return use(page, found.written)
		}
		// If this fails, the page still has its own text.
		_, _ = d.FPDFPage_Flatten(&requests.FPDFPage_Flatten{Page: page, Usage: requests.FPDFPage_FlattenUsageNormalDisplay})
		return nil
	})
	if err == nil && found.drawText {
		return d.withLoadedPage(index, func(page requests.Page) error { return use(page, found.written) })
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

// annotations is what those of a page add to its text.
type annotations struct {
	written  []string
	drawText bool
}

// annotationsOf passes over an annotation that is damaged.
func (d *document) annotationsOf(page requests.Page) (found annotations) {
	count, err := d.FPDFPage_GetAnnotCount(&requests.FPDFPage_GetAnnotCount{Page: page})
	for i := 0; err == nil && i < count.Count; i++ {
		if opened, err := d.FPDFPage_GetAnnot(&requests.FPDFPage_GetAnnot{Page: page, Index: i}); err == nil {
			d.readAnnotation(opened.Annotation, &found)
			_, _ = d.FPDFPage_CloseAnnot(&requests.FPDFPage_CloseAnnot{Annotation: opened.Annotation}) // it only frees memory
		}
	}
	return found
}

func (d *document) readAnnotation(annotation references.FPDF_ANNOTATION, found *annotations) {
	kind, err := d.FPDFAnnot_GetSubtype(&requests.FPDFAnnot_GetSubtype{Annotation: annotation})
	if err != nil || kind.Subtype == enums.FPDF_ANNOT_SUBTYPE_LINK || kind.Subtype == enums.FPDF_ANNOT_SUBTYPE_POPUP {
		return
	}
	flags, err := d.FPDFAnnot_GetFlags(&requests.FPDFAnnot_GetFlags{Annotation: annotation})
	if err != nil || flags.Flags&(enums.FPDF_ANNOT_FLAG_HIDDEN|enums.FPDF_ANNOT_FLAG_NOVIEW) != 0 {
		return
	}
	switch kind.Subtype {
	case enums.FPDF_ANNOT_SUBTYPE_WIDGET:
		found.drawText = true
		value, isTyped := d.valueOf(annotation)
		found.written = append(found.written, value)
		if isTyped && d.redrawsFields {
			// Viewers do not show the picture that is stored, which may be of an older value.
			_, _ = d.FPDFAnnot_SetFlags(&requests.FPDFAnnot_SetFlags{Annotation: annotation, Flags: enums.FPDF_ANNOT_FLAG_HIDDEN})
		}
		return
	case enums.FPDF_ANNOT_SUBTYPE_FREETEXT, enums.FPDF_ANNOT_SUBTYPE_STAMP:
		found.drawText = true
	}
	if note, err := d.FPDFAnnot_GetStringValue(&requests.FPDFAnnot_GetStringValue{Annotation: annotation, Key: "Contents"}); err == nil {
		found.written = append(found.written, note.Value)
	}
}

// valueOf returns what a field shows, if that is text which is typed or chosen.
func (d *document) valueOf(widget references.FPDF_ANNOTATION) (value string, isTyped bool) {
	if d.form == "" {
		d.form = d.openForm()
	}
	kind, kindErr := d.FPDFAnnot_GetFormFieldType(&requests.FPDFAnnot_GetFormFieldType{FormHandle: d.form, Annotation: widget})
	flags, flagsErr := d.FPDFAnnot_GetFormFieldFlags(&requests.FPDFAnnot_GetFormFieldFlags{FormHandle: d.form, Annotation: widget})
	if kindErr != nil || flagsErr != nil {
		return "", false
	}
	const password = 1 << 13
	isText := kind.FormFieldType == enums.FPDF_FORMFIELD_TYPE_TEXTFIELD && flags.Flags&password == 0
	if !isText && kind.FormFieldType != enums.FPDF_FORMFIELD_TYPE_COMBOBOX {
		return "", false
	}
	filled, err := d.FPDFAnnot_GetFormFieldValue(&requests.FPDFAnnot_GetFormFieldValue{FormHandle: d.form, Annotation: widget})
	if err != nil {
		return "", false
	}
	return filled.FormFieldValue, isText
}

// openForm gives PDFium a viewer that does nothing, which it wants before it tells of fields.
func (d *document) openForm() references.FPDF_FORMHANDLE {
	opened, err := d.FPDFDOC_InitFormFillEnvironment(&requests.FPDFDOC_InitFormFillEnvironment{
		Document: d.handle,
		FormFillInfo: structs.FPDF_FORMFILLINFO{
			FFI_Invalidate:         func(references.FPDF_PAGE, float64, float64, float64, float64) {},
			FFI_SetCursor:          func(enums.FXCT) {},
			FFI_SetTimer:           func(int, func(int)) int { return 0 },
			FFI_KillTimer:          func(int) {},
			FFI_GetLocalTime:       func() structs.FPDF_SYSTEMTIME { return structs.FPDF_SYSTEMTIME{} },
			FFI_GetPage:            func(references.FPDF_DOCUMENT, int) *references.FPDF_PAGE { return nil },
			FFI_GetRotation:        func(references.FPDF_PAGE) enums.FPDF_PAGE_ROTATION { return 0 },
			FFI_ExecuteNamedAction: func(string) {},
		},
	})
	if err != nil {
		return ""
	}
	return opened.FormHandle
}

// survey returns how many pages a PDF has, and whether it asks viewers to draw its fields afresh.
func survey(ctx context.Context, r io.ReaderAt, size int64) (pages int, redrawsFields bool, err error) {
	err = withDocument(ctx, r, size, func(d *document) error {
		pages = d.pages
		form, err := d.FPDF_GetFormType(&requests.FPDF_GetFormType{Document: d.handle})
		if err != nil || form.FormType == enums.FPDF_FORMTYPE_NONE {
			return nil //nolint:nilerr // its pages may be read all the same
		}
		// PDFium has no call for this setting, so it is taken from a copy.
		d.watchdog.reset(fileLimit)
		if f, err := d.reducedTo([]int{0}); err == nil {
			redrawsFields = f.direct(f.dictionary(f.dictionary(f.trailer["Root"])["AcroForm"])["NeedAppearances"]) == literal("true")
		}
		return nil
	})
	return pages, redrawsFields, err
}
