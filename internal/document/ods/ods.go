// Package ods reads an OpenDocument spreadsheet, which holds each value as the sheet formats it.
package ods

import (
	"cmp"
	"context"
	"io"
	"strings"

	"github.com/sheaf/sheaf/internal/document/book"
	"github.com/sheaf/sheaf/internal/document/odf"
	"github.com/sheaf/sheaf/internal/document/render"
	"github.com/sheaf/sheaf/internal/document/xmltree"
)

// A row or a cell may be repeated. These are the most that a sheet has.
const maxRows, maxColumns = 1 << 20, 1 << 14

// Open renders a spreadsheet.
func Open(ctx context.Context, r io.ReaderAt, size int64) (*book.Book, error) {
	d, err := odf.Open(ctx, r, size)
	if err != nil {
		return nil, err
	}
	var current *sheet
	err = d.Read("spreadsheet", func(n *xmltree.Node) bool {
		if n.Name != "table-row" && n.Name != "table" {
			return false
		}
		table := n
		for table.Name != "table" && table.Parent != nil {
			table = table.Parent
		}
		if table.Parent == nil || table.Parent.Name != "spreadsheet" {
			return false
		}
		if current == nil {
			current = &sheet{Sheet: d.W.Sheet(table.Attr("name")), w: d.W}
		}
		if n != table {
			current.addRow(n)
			return true
		}
		current.End()
		for _, shape := range append(current.shapes, n.Child("shapes").Nodes()...) {
			d.Block(shape)
		}
		current = nil
		return true
	})
	if err != nil {
		return nil, err
	}
	return d.Finish()
}

type sheet struct {
	*render.Sheet
	w    *render.Writer
	rows int
	// shapes are the comments, pictures and charts that hang on cells. They are shown under the table.
	shapes []*xmltree.Node
}

func (s *sheet) addRow(row *xmltree.Node) {
	var values []render.Value
	column := 0
	for _, cell := range row.Nodes() {
		if cell.Name == "" {
			continue
		}
		value, end := valueOf(cell), min(column+cell.Int("number-columns-repeated", 1), maxColumns)
		// Blank cells would be written nowhere, and so count against no limit however often they repeat.
		isBlank := strings.TrimSpace(value.Text) == ""
		for value.Column = column; !isBlank && value.Column < end; value.Column++ {
			values = append(values, value)
		}
		column = end
		for _, child := range cell.Nodes() {
			if child.Name != "p" && child.Name != "" && len(s.shapes) < book.MaxItems {
				child.Parent, s.shapes = nil, append(s.shapes, child)
			}
		}
	}
	end := min(s.rows+row.Int("number-rows-repeated", 1), maxRows)
	for number := s.rows + 1; number <= end && len(values) > 0 && s.w.Err() == nil; number++ {
		s.Row(number, values)
	}
	s.rows = end
}

func valueOf(cell *xmltree.Node) render.Value {
	kind := cell.Attr("value-type")
	value := render.Value{Text: odf.Text(cell), IsNumber: kind != "" && kind != "string"}
	// Some libraries write only the value, and leave its formatting to the first program that opens the file.
	if cell.Child("p") == nil {
		value.Text = cmp.Or(cell.Attr("string-value"), cell.Attr("value"), cell.Attr("date-value"), cell.Attr("boolean-value"))
	}
	if link := cell.Child("p", "a"); link != nil {
		value.Link = odf.Target(link)
	}
	return value
}
