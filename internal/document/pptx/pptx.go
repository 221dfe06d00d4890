// Package pptx reads a PowerPoint presentation (ECMA-376, part 1, section 19).
package pptx

import (
	"cmp"
	"context"
	"io"
	"strings"

	"github.com/sheaf/sheaf/internal/document/book"
	"github.com/sheaf/sheaf/internal/document/ooxml"
	"github.com/sheaf/sheaf/internal/document/xmltree"
)

// Open renders a presentation, a slide to a page.
func Open(ctx context.Context, r io.ReaderAt, size int64) (*book.Book, error) {
	p, err := ooxml.Open(ctx, r, size)
	if err != nil {
		return nil, err
	}
	root := p.Main.Tree()
	if root == nil || root.Name != "presentation" {
		return nil, p.Refuse("a PowerPoint presentation")
	}
	firstTitle, number := "", 0
	for listed := range root.Child("sldIdLst").All("sldId") {
		if slide := p.Main.ByID(listed.Attr("r:id")); slide != nil && p.W.Err() == nil {
			number++
			if title := writeSlide(slide, number); number == 1 {
				firstTitle = title
			}
		}
	}
	return p.Finish(firstTitle)
}

func writeSlide(slide *ooxml.Part, number int) (title string) {
	w := slide.W
	// The title comes first, wherever it is drawn.
	root := slide.Stream(func(shape *xmltree.Node) bool {
		role := ooxml.Placeholder(shape)
		if isTitle := role == "title" || role == "ctrTitle"; isTitle && title == "" {
			title = textOf(shape.Child("txBody"))
			return true
		}
		return role == "sldNum"
	})
	w.Slide(number, title)
	slide.Drawing(root.Child("cSld", "spTree"))
	notes := slide.OfKind("notesSlide")
	w.Aside("Notes", func() {
		for _, shape := range notes.Tree().Find("sp") {
			if role := ooxml.Placeholder(shape); role == "body" || role == "obj" || role == "" {
				notes.TextBody(shape.Child("txBody"), false)
			}
		}
	})
	for _, comments := range slide.AllOfKind("comments") {
		for comment := range comments.Tree().All("cm") {
			w.Comment("", func() {
				w.Block("p", func() { w.Lines(comment.Child("text").Content()) })
				comments.Drawing(comment)
			})
		}
	}
	return title
}

func textOf(body *xmltree.Node) string {
	var text strings.Builder
	for paragraph := range body.All("p") {
		for _, run := range paragraph.Nodes() {
			if run.Name == "br" {
				text.WriteByte(' ')
			}
			text.WriteString(cmp.Or(run.Child("t"), run.Child("Choice")).Content())
		}
		text.WriteByte(' ')
	}
	return book.OneLine(text.String())
}
