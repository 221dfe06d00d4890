package render

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/sheaf/sheaf/internal/document/book"
)

const (
	// A page of a sheet ends after so many rows, or so many cells with a value.
	pageRows, pageCells = 500, 10_000
	// longValue is the length from which a value needs a wide column, or it would be a tower of single words on a phone.
	longValue = 40
)

// Value is a cell of a sheet, as the sheet formats it.
type Value struct {
	Column   int
	Text     string
	IsNumber bool
	Link     string
}

// Sheet writes a table in pages. Rows and columns that are empty are left out.
type Sheet struct {
	w     *Writer
	name  string
	pages int
	// head is the first row, which the later pages repeat.
	head        map[int]string
	rows        [][]Value
	cells       int
	first, last int // numbers of the rows
}

// Sheet starts a sheet. A file that is only one has no name for it.
func (w *Writer) Sheet(name string) *Sheet { return &Sheet{w: w, name: name} }

// Row adds the row of that number, whose values are in the order of their columns.
func (s *Sheet) Row(number int, values []Value) {
	values = slices.DeleteFunc(slices.Clone(values), func(v Value) bool { return strings.TrimSpace(v.Text) == "" })
	if len(values) == 0 || s.w.Err() != nil {
		return
	}
	if len(s.rows) == pageRows || s.cells >= pageCells {
		s.writePage(true)
	}
	if len(s.rows) == 0 {
		s.first = number
	}
	// A value that is repeated takes little room in a file, and much here.
	for _, v := range values {
		s.w.promised += len(v.Text)
	}
	s.rows, s.cells, s.last = append(s.rows, values), s.cells+len(values), number
}

// End writes the last page. What is written next goes under its table.
func (s *Sheet) End() { s.writePage(s.pages > 0) }

func (s *Sheet) writePage(isOneOfMany bool) {
	if s.w.Err() != nil {
		return
	}
	w, label := s.w, s.name
	rows := fmt.Sprintf("rows %d–%d", s.first, s.last)
	if isOneOfMany {
		label = strings.TrimPrefix(label+", "+rows, ", ")
	}
	w.Page(label)
	if s.pages == 0 && s.name != "" {
		w.List(s.name)
	}
	if isOneOfMany {
		w.list(rows, "", 1)
	}
	w.Block("h2", func() { w.Text(s.name) })
	used := map[int]bool{}
	for _, row := range s.rows {
		for _, v := range row {
			used[v.Column] = true
		}
	}
	columns := slices.Sorted(maps.Keys(used))
	w.block("table", ` class="sheet"`, func() {
		s.writeHead(columns)
		for _, row := range s.rows {
			s.writeRow(columns, row)
		}
	})
	s.rows, s.cells, s.pages = nil, 0, s.pages+1
}

func (s *Sheet) writeHead(columns []int) {
	if s.pages == 0 && len(s.rows) > 0 && !slices.ContainsFunc(s.rows[0], func(v Value) bool { return v.IsNumber }) {
		s.head = map[int]string{}
		for _, v := range s.rows[0] {
			s.head[v.Column] = book.Shorten(v.Text)
		}
	}
	if s.pages > 0 && len(s.head) > 1 {
		s.w.write("<tr>")
		for _, column := range columns {
			s.w.write("<th", caption(s.head[column]), ">")
		}
	}
}

// writeRow leaves out the end tags, as HTML allows, since they would be a third of a sheet.
func (s *Sheet) writeRow(columns []int, row []Value) {
	w := s.w
	w.write("\n<tr>")
	for _, v := range row {
		for len(columns) > 0 && columns[0] < v.Column {
			w.write("<td>")
			columns = columns[1:]
		}
		columns = columns[min(1, len(columns)):]
		switch {
		case v.IsNumber:
			w.write("<td class=number>")
		case len(v.Text) > longValue:
			w.write("<td class=long>")
		default:
			w.write("<td>")
		}
		if v.Link == "" {
			w.Text(v.Text)
		} else {
			w.Link(v.Link, func() { w.Text(v.Text) })
		}
	}
}
