// Package sitemap holds what is known of a site only once all its pages have been parsed: its table of contents, and what each
// file needs in order to show. The builder puts the map in an HTML file, where the reader finds it, so this is freestanding code.
// "The map of the site" in docs/format.md has its text form.
package sitemap

import (
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// ViewName is the name of the hidden entry that holds a map.
const ViewName = container.ViewPrefix + "/site"

// Map names each entry by its index in the directory.
type Map struct {
	Contents
	// Needs lists, for each entry, those that it refers to directly, with the links and folders on the way to them.
	Needs [][]int
}

// Contents is a tree of documents, flattened in reading order.
type Contents struct {
	Rows []Row
	// Prefix and Suffix are what most titles start and end with, such as " - Knots 2.1 documentation".
	Prefix, Suffix string
}

// Row is a document, or else a heading over the rows that follow it.
type Row struct {
	Depth   int    // from 0, and at most one more than that of the row before
	Index   int    // of a document, or NoEntry
	Heading string // one line of text
}

// NoEntry is the Index of a heading.
const NoEntry = -1

// Label returns how a document with this title is listed, or "" if the title says nothing, so that its name serves better.
func (c *Contents) Label(title string) string {
	if n := len(c.Prefix); len(title) >= n && title[:n] == c.Prefix {
		title = title[n:]
	}
	if n := len(title) - len(c.Suffix); n >= 0 && title[n:] == c.Suffix {
		title = title[:n]
	}
	return title
}

// Text returns the text of the map for an archive that holds only the marked entries.
// A row whose parent is left out moves up, and a heading with nothing under it goes.
func (m *Map) Text(entries container.Sorted, marks []Mark) []byte {
	numbers := make([]int, len(entries)) // in the new archive, where views do not count
	count := 0
	for i := firstFile(entries); i < len(entries); i++ {
		numbers[i] = count
		if marks[i] != Out {
			count++
		}
	}
	text := append([]byte(nil), m.Prefix+"\n"+m.Suffix+"\n"...)
	for i := firstFile(entries); i < len(entries); i++ {
		if marks[i] == Out {
			continue
		}
		for _, needed := range m.Needs[i] {
			if marks[needed] != Out {
				text = appendNumber(text, int64(numbers[needed]))
			}
		}
		text = append(text, '\n')
	}

	var above []int // the old depths of the rows that were kept, down to this one
	previous := 0
	for i, row := range m.Rows {
		for len(above) > 0 && above[len(above)-1] >= row.Depth {
			above = above[:len(above)-1]
		}
		if !m.isKept(i, marks) {
			continue
		}
		text = appendNumber(text, int64(len(above)))
		above = append(above, row.Depth)
		if row.Index == NoEntry {
			text = append(text, headingMark)
			text = append(text, row.Heading...)
		} else {
			// Neighbours in a site tend to have like names, which makes the steps small.
			text = appendNumber(text, wire.Zigzag(int64(numbers[row.Index]-previous)))
			previous = numbers[row.Index]
		}
		text = append(text, '\n')
	}
	return text
}

// isKept reports whether a row is a document that is marked, or a heading over one.
func (c *Contents) isKept(i int, marks []Mark) bool {
	row := &c.Rows[i]
	if row.Index != NoEntry {
		return marks[row.Index] != Out
	}
	for i++; i < len(c.Rows) && c.Rows[i].Depth > row.Depth; i++ {
		if index := c.Rows[i].Index; index != NoEntry && marks[index] != Out {
			return true
		}
	}
	return false
}

const headingMark = '#'

//go:noinline
func appendNumber(text []byte, n int64) []byte {
	return append(append(text, wire.Decimal(n)...), ' ')
}

// firstFile returns how many views there are, which all sort first.
//
//go:noinline
func firstFile(entries container.Sorted) int { return len(entries) - len(entries.Under(".")) }

// Parse reads the text of a map. It passes over what names no entry, so any text, or none, gives a map that is safe to use.
func Parse(text []byte, entries container.Sorted) *Map {
	p := parser{text}
	m := &Map{Needs: make([][]int, len(entries))}
	m.Prefix = p.restOfLine()
	m.Suffix = p.restOfLine()
	first := firstFile(entries)
	for i := first; i < len(entries); i++ {
		for n := p.number(); n >= 0; n = p.number() {
			if first+n < len(entries) {
				m.Needs[i] = append(m.Needs[i], first+n)
			}
		}
		p.restOfLine()
	}

	index, deepest := first, 0
	for depth := p.number(); depth >= 0; depth = p.number() {
		row := Row{Depth: min(depth, deepest), Index: NoEntry}
		step := p.number()
		rest := p.restOfLine()
		if step >= 0 {
			index += int(wire.Unzigzag(int64(step)))
			if index < first || index >= len(entries) {
				break
			}
			row.Index = index
		} else if rest != "" {
			row.Heading = rest[1:]
		}
		m.Rows = append(m.Rows, row)
		deepest = row.Depth + 1
	}
	return m
}

type parser struct{ rest []byte }

// maxDigits keeps a number inside an int of 32 bits.
const maxDigits = 9

// number reads digits and the space after them, or returns -1.
//
//go:noinline
func (p *parser) number() int {
	n := 0
	for i, c := range p.rest {
		if c == ' ' && i > 0 {
			p.rest = p.rest[i+1:]
			return n
		}
		if c < '0' || c > '9' || i == maxDigits {
			break
		}
		n = 10*n + int(c-'0')
	}
	return -1
}

//go:noinline
func (p *parser) restOfLine() string {
	end := 0
	for end < len(p.rest) && p.rest[end] != '\n' {
		end++
	}
	line := string(p.rest[:end])
	p.rest = p.rest[min(end+1, len(p.rest)):]
	return line
}
