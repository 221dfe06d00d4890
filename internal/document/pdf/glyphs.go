package pdf

import (
	"cmp"
	"math"
	"slices"

	"github.com/klippa-app/go-pdfium/enums"
	"github.com/klippa-app/go-pdfium/references"
	"github.com/klippa-app/go-pdfium/requests"
	"github.com/klippa-app/go-pdfium/structs"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Browsers and word processors write a shaped script as glyphs in spans, each with its ActualText (ISO 32000-1, 14.9.4).
// PDFium repeats such text, puts spaces within its words, and spells Arabic backwards. So for these pages it is asked only
// where each glyph lies, and arrange makes the lines.

const (
	actualTextKey = "ActualText"
	// spanKey takes the place of actualTextKey, which hides that from PDFium. Its value counts document.spans from 1.
	spanKey = "SheafSpan"
	// joinedHyphen is what PDFium gives, character by character, for a hyphen that ends a line.
	joinedHyphen = 2
	// maxFormDepth is how deep text is looked for in forms within forms.
	maxFormDepth = 16
)

// textObject is what one operator of a page shows.
type textObject struct {
	span  int  // or 0
	blank bool // it has no ink, and PDFium gives no characters for it
}

// glyphReader reads one page.
type glyphReader struct {
	*document
	objects []textObject
}

// clusters returns the text of a page in the order in which it is drawn. It changes the page, but only in memory.
func (d *document) clusters(page requests.Page) (clusters []cluster, err error) {
	g := &glyphReader{document: d}
	count, err := d.FPDFPage_CountObjects(&requests.FPDFPage_CountObjects{Page: page})
	if err != nil {
		return nil, err
	}
	for i := range count.Count {
		object, err := d.FPDFPage_GetObject(&requests.FPDFPage_GetObject{Page: page, Index: i})
		if err == nil {
			err = g.label(object.PageObject, 0)
		}
		if err != nil {
			return nil, err
		}
	}
	var glyphs []glyph
	err = d.withTextPage(page, func(textPage references.FPDF_TEXTPAGE, chars int) error {
		for i := range chars {
			glyphs, err = g.appendGlyph(glyphs, textPage, i)
			if err != nil {
				return err
			}
		}
		return nil
	})
	sortAsDrawn(glyphs)
	return g.join(glyphs), err
}

// label numbers the text objects. The library gives no way to compare two objects, so each carries its number as its
// colour, which PDFium does report for a character.
func (g *glyphReader) label(object references.FPDF_PAGEOBJECT, depth int) error {
	kind, err := g.FPDFPageObj_GetType(&requests.FPDFPageObj_GetType{PageObject: object})
	switch {
	case err != nil:
		return err
	case kind.Type == enums.FPDF_PAGEOBJ_FORM && depth < maxFormDepth:
		return g.labelForm(object, depth+1)
	case kind.Type != enums.FPDF_PAGEOBJ_TEXT:
		return nil
	}
	bounds, err := g.FPDFPageObj_GetBounds(&requests.FPDFPageObj_GetBounds{PageObject: object})
	if err != nil {
		return err
	}
	n := uint(len(g.objects))
	g.objects = append(g.objects, textObject{span: g.spanOf(object), blank: bounds.Left == bounds.Right})
	colour := structs.FPDF_COLOR{R: n >> 16 & 0xff, G: n >> 8 & 0xff, B: n & 0xff, A: 0xff}
	_, err = g.FPDFPageObj_SetFillColor(&requests.FPDFPageObj_SetFillColor{PageObject: object, FillColor: colour})
	return err
}

func (g *glyphReader) labelForm(form references.FPDF_PAGEOBJECT, depth int) error {
	count, err := g.FPDFFormObj_CountObjects(&requests.FPDFFormObj_CountObjects{PageObject: form})
	if err != nil {
		return err
	}
	for i := range uint64(count.Count) {
		object, err := g.FPDFFormObj_GetObject(&requests.FPDFFormObj_GetObject{PageObject: form, Index: i})
		if err == nil {
			err = g.label(object.PageObject, depth)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// spanOf returns the span that an object is in, or 0. The objects of a span share its mark. PDFium fails a call
// for a key that a mark lacks, so no failure here is an error.
func (g *glyphReader) spanOf(object references.FPDF_PAGEOBJECT) int {
	count, err := g.FPDFPageObj_CountMarks(&requests.FPDFPageObj_CountMarks{PageObject: object})
	for i := 0; err == nil && i < count.Count; i++ {
		found, err := g.FPDFPageObj_GetMark(&requests.FPDFPageObj_GetMark{PageObject: object, Index: uint64(i)})
		if err != nil {
			break
		}
		mark := found.Mark
		known, err := g.FPDFPageObjMark_GetParamIntValue(&requests.FPDFPageObjMark_GetParamIntValue{PageObjectMark: mark, Key: spanKey})
		if err == nil && known.Value > 0 && known.Value <= len(g.spans) {
			return known.Value
		}
		text, err := g.FPDFPageObjMark_GetParamBlobValue(&requests.FPDFPageObjMark_GetParamBlobValue{PageObjectMark: mark, Key: actualTextKey})
		if err != nil {
			continue
		}
		g.spans = append(g.spans, decodeTextString(text.Value))
		_, _ = g.FPDFPageObjMark_RemoveParam(&requests.FPDFPageObjMark_RemoveParam{PageObject: object, PageObjectMark: mark, Key: actualTextKey})
		_, _ = g.FPDFPageObjMark_SetIntParam(&requests.FPDFPageObjMark_SetIntParam{
			Document: g.handle, PageObject: object, PageObjectMark: mark, Key: spanKey, Value: len(g.spans),
		})
		return len(g.spans)
	}
	return 0
}

// decodeTextString reads UTF-16 or UTF-8 by its mark. What has none is close enough to Windows-1252.
func decodeTextString(raw []byte) string {
	text, _, _ := transform.Bytes(unicode.BOMOverride(charmap.Windows1252.NewDecoder()), raw) // what is invalid becomes U+FFFD
	return string(text)
}

// glyph is a character as PDFium gives it. A ligature gives several, at one place.
type glyph struct {
	cluster
	object int
}

func (g *glyphReader) appendGlyph(glyphs []glyph, page references.FPDF_TEXTPAGE, i int) ([]glyph, error) {
	char, err := g.FPDFText_GetUnicode(&requests.FPDFText_GetUnicode{TextPage: page, Index: i})
	if err != nil {
		return glyphs, err
	}
	// PDFium adds spaces and line ends of its own, which have no object or a borrowed one.
	colour, noObject := g.FPDFText_GetFillColor(&requests.FPDFText_GetFillColor{TextPage: page, Index: i})
	if noObject != nil || char.Unicode == '\r' || char.Unicode == '\n' {
		return glyphs, nil
	}
	generated, generatedErr := g.FPDFText_IsGenerated(&requests.FPDFText_IsGenerated{TextPage: page, Index: i})
	origin, originErr := g.FPDFText_GetCharOrigin(&requests.FPDFText_GetCharOrigin{TextPage: page, Index: i})
	box, boxErr := g.FPDFText_GetLooseCharBox(&requests.FPDFText_GetLooseCharBox{TextPage: page, Index: i})
	matrix, matrixErr := g.FPDFText_GetMatrix(&requests.FPDFText_GetMatrix{TextPage: page, Index: i})
	size, sizeErr := g.FPDFText_GetFontSize(&requests.FPDFText_GetFontSize{TextPage: page, Index: i})
	if err := cmp.Or(generatedErr, originErr, boxErr, matrixErr, sizeErr); err != nil || generated.IsGenerated {
		return glyphs, err
	}
	// Places are measured along the baseline and across it, so that turned text is read like any other.
	dx, dy := float64(matrix.Matrix.A), float64(matrix.Matrix.B)
	scale := cmp.Or(math.Hypot(dx, dy), 1)
	dx, dy = dx/scale, dy/scale
	r := box.Rect
	text := string(rune(char.Unicode))
	if char.Unicode == joinedHyphen {
		text = "-"
	}
	return append(glyphs, glyph{object: int(colour.R<<16 | colour.G<<8 | colour.B), cluster: cluster{
		text:  text,
		left:  origin.X*dx + origin.Y*dy,
		right: max(float64(r.Left)*dx, float64(r.Right)*dx) + max(float64(r.Top)*dy, float64(r.Bottom)*dy),
		base:  origin.Y*dx - origin.X*dy,
		em:    math.Abs(size.FontSize * scale),
	}}), nil
}

// sortAsDrawn undoes PDFium's sorting of a line's objects, and its turning of text that runs from right to left.
func sortAsDrawn(glyphs []glyph) {
	turned := map[int]bool{}
	for _, g := range glyphs {
		turned[g.object] = turned[g.object] || direction(g.text) == rightToLeft
	}
	slices.SortStableFunc(glyphs, func(a, b glyph) int {
		if a.object == b.object && turned[a.object] {
			return byPlace(a.cluster, b.cluster)
		}
		return cmp.Compare(a.object, b.object)
	})
}

// join makes one cluster of each span and of each ligature.
func (g *glyphReader) join(glyphs []glyph) (clusters []cluster) {
	spanOf := func(of glyph) int {
		if of.object < len(g.objects) {
			return g.objects[of.object].span
		}
		return 0
	}
	for i, next := range glyphs {
		span := spanOf(next)
		if i > 0 {
			last, before := &clusters[len(clusters)-1], glyphs[i-1]
			inSpan := span != 0 && span == spanOf(before)
			if inLigature := next.object == before.object && next.left == before.left && next.right == before.right; inSpan || inLigature {
				last.left, last.right = min(last.left, next.left), max(last.right, next.right)
				if span == 0 && direction(next.text) == rightToLeft {
					last.text = next.text + last.text // PDFium has turned these letters round with the rest of the word
				} else if span == 0 {
					last.text += next.text
				}
				continue
			}
			between := g.objects[min(before.object+1, next.object, len(g.objects)):min(next.object, len(g.objects))]
			follows := before.left < next.left && next.left < before.right+next.em
			next.afterSpace = follows && slices.ContainsFunc(between, func(o textObject) bool { return o.blank && o.span == 0 })
		}
		if span != 0 {
			next.text = g.spans[span-1]
		}
		clusters = append(clusters, next.cluster)
	}
	return clusters
}
