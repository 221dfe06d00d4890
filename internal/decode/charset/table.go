package charset

import (
	"unicode/utf8"

	"github.com/sheaf/sheaf/internal/decode/wire"
)

// A table is the charset's name, then an entry for each character, in order: a number that holds the step
// from the character before (at first, from 0) above the length less one in two bits, then the original bytes.

// TableName returns the name of a table's charset.
func TableName(table []byte) string {
	c := wire.Cursor{Rest: table}
	return string(c.Bytes())
}

// index notes evenly spaced entries of a table. It is small enough for the stack, so a page allocates nothing.
type index struct {
	table []byte
	count int
	stops [256]struct {
		before rune // the character of the entry before
		offset uint32
	}
}

//go:noinline
func nextEntry(c *wire.Cursor) (step rune, original []byte) {
	head := c.Count(utf8.MaxRune<<2 | 3)
	return rune(head >> 2), c.Take(head&3 + 1)
}

func (x *index) load(table []byte) bool {
	x.table = table
	c := wire.Cursor{Rest: table}
	c.Bytes()
	for r := rune(0); len(c.Rest) > 0; {
		if offset := len(table) - len(c.Rest); offset > x.count*(len(table)/len(x.stops)+1) {
			stop := &x.stops[x.count]
			stop.before, stop.offset = r, uint32(offset)
			x.count++
		}
		step, _ := nextEntry(&c)
		r += step
		if step == 0 || r > utf8.MaxRune {
			return false
		}
	}
	return !c.Bad
}

// find returns the original bytes of a character, or nil.
func (x *index) find(r rune) []byte {
	if x.count == 0 {
		return nil
	}
	low := 0
	for span := len(x.stops) / 2; span > 0; span /= 2 {
		if low+span < x.count && x.stops[low+span].before < r {
			low += span
		}
	}
	c := wire.Cursor{Rest: x.table[x.stops[low].offset:]}
	for at := x.stops[low].before; at < r && len(c.Rest) > 0; {
		step, original := nextEntry(&c)
		at += step
		if at == r {
			return original
		}
	}
	return nil
}
