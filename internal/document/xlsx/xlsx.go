// Package xlsx reads an Excel workbook (ECMA-376, part 1, section 18). It does not use excelize, whose tables would be built
// at each start of the command.
package xlsx

import (
	"cmp"
	"context"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/sheaf/sheaf/internal/document/book"
	"github.com/sheaf/sheaf/internal/document/ooxml"
	"github.com/sheaf/sheaf/internal/document/render"
	"github.com/sheaf/sheaf/internal/document/xmltree"
)

type workbook struct {
	shared []string
	// formats has the format of each style of cell.
	formats []format
	is1904  bool
}

// Open renders a workbook, with the values that its formulas had when it was saved.
func Open(ctx context.Context, r io.ReaderAt, size int64) (*book.Book, error) {
	p, err := ooxml.Open(ctx, r, size)
	if err != nil {
		return nil, err
	}
	root := p.Main.Tree()
	if root.Child("sheets") == nil {
		return nil, p.Refuse("an Excel workbook")
	}
	b := &workbook{formats: readFormats(p.Main.OfKind("styles").Tree())}
	b.is1904, _ = strconv.ParseBool(root.Child("workbookPr").Attr("date1904")) // it is mostly left out
	p.Main.OfKind("sharedStrings").Stream(func(n *xmltree.Node) bool {
		if n.Name == "si" {
			b.shared = append(b.shared, richText(n))
		}
		return n.Name == "si"
	})
	for sheet := range root.Child("sheets").All("sheet") {
		if part := p.Main.ByID(sheet.Attr("r:id")); part != nil && p.W.Err() == nil {
			b.writeSheet(part, sheet.Attr("name"))
		}
	}
	return p.Finish("")
}

func readFormats(styles *xmltree.Node) (formats []format) {
	own := map[int]format{}
	for n := range styles.Child("numFmts").All("numFmt") {
		own[n.Int("numFmtId", 0)] = parseFormat(n.Attr("formatCode"))
	}
	for style := range styles.Child("cellXfs").All("xf") {
		id := style.Int("numFmtId", 0)
		if own[id] == nil {
			own[id] = parseFormat(builtInFormat(id))
		}
		formats = append(formats, own[id])
	}
	return formats
}

var escapedCharacter = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`_x[[:xdigit:]]{4}_`) })

// richText leaves out the phonetic readings of Japanese, which the sheet does not show.
func richText(n *xmltree.Node) string {
	var text strings.Builder
	text.WriteString(n.Child("t").Content())
	for run := range n.All("r") {
		text.WriteString(run.Child("t").Content())
	}
	if !strings.Contains(text.String(), "_x") {
		return text.String()
	}
	return escapedCharacter().ReplaceAllStringFunc(text.String(), func(escape string) string {
		code, _ := strconv.ParseUint(escape[2:6], 16, 16) // it has matched
		return string(rune(code))
	})
}

func (b *workbook) writeSheet(part *ooxml.Part, name string) {
	w, sheet, number := part.W, part.W.Sheet(name), 0
	links := linksOf(part)
	part.Stream(func(row *xmltree.Node) bool {
		if row.Name != "row" {
			return false
		}
		var values []render.Value
		column := 0
		for cell := range row.All("c") {
			column = max(columnOf(cell.Attr("r")), column+1)
			value := b.valueOf(cell)
			value.Column, value.Link = column, links[cell.Attr("r")]
			values = append(values, value)
		}
		number = row.Int("r", number+1)
		sheet.Row(number, values)
		return true
	})
	sheet.End()
	if drawing := part.OfKind("drawing"); drawing != nil {
		drawing.Drawing(drawing.Tree())
	}
	// Excel writes each thread of comments as a plain note too.
	for _, comment := range part.OfKind("comments").Tree().Find("comment") {
		w.Aside("Comment on "+book.Shorten(comment.Attr("ref")), func() { w.Block("p", func() { w.Lines(richText(comment.Child("text"))) }) })
	}
}

// linksOf returns the links of a sheet by their cells. They follow the rows, so a sheet that has any is read twice.
func linksOf(part *ooxml.Part) map[string]string {
	const maxSize = 16 << 20
	links := map[string]string{}
	if !part.HasURLs() || part.Member(part.Name).Size > maxSize {
		return links
	}
	for _, link := range part.Stream(func(n *xmltree.Node) bool { return n.Name == "row" }).Find("hyperlink") {
		first, _, _ := strings.Cut(link.Attr("ref"), ":")
		links[first] = part.URL(link.Attr("r:id"))
	}
	return links
}

// columnOf returns 28 for "AB7".
func columnOf(reference string) (column int) {
	for _, letter := range []byte(reference[:min(len(reference), len("XFD"))]) {
		if letter < 'A' || letter > 'Z' {
			break
		}
		column = column*26 + int(letter-'A') + 1
	}
	return column
}

func (b *workbook) valueOf(cell *xmltree.Node) render.Value {
	stored := cell.Child("v").Content()
	var f format
	if style := cell.Int("s", 0); style < len(b.formats) {
		f = b.formats[style]
	}
	switch cell.Attr("t") {
	case "s":
		index, err := strconv.Atoi(strings.TrimSpace(stored))
		if err != nil || index < 0 || index >= len(b.shared) {
			return render.Value{}
		}
		return render.Value{Text: f.text(b.shared[index])}
	case "inlineStr":
		return render.Value{Text: f.text(cmp.Or(richText(cell.Child("is")), stored))}
	case "b":
		return render.Value{Text: map[string]string{"0": "FALSE", "1": "TRUE"}[stored]}
	case "d":
		for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05", time.DateOnly} {
			date, err := time.Parse(layout, stored)
			if err == nil && slices.ContainsFunc(f, func(s section) bool { return s.isDate }) {
				return render.Value{Text: f.number(serialOf(date), false), IsNumber: true}
			}
		}
	case "", "n":
		if number, err := strconv.ParseFloat(strings.TrimSpace(stored), 64); err == nil {
			return render.Value{Text: f.number(number, b.is1904), IsNumber: true}
		}
	}
	return render.Value{Text: stored}
}
