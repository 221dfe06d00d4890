package charset

import (
	"unicode/utf8"

	"github.com/sheaf/sheaf/internal/decode/wire"
)

// Reader goes the other way: from a page's original bytes to its text. That serves the pages that recipes make.
type Reader struct {
	// characters has the character of each code of a table: of one byte at its value, of two at 256 times the first plus the second.
	characters []rune
}

// AppendText appends the text that has these original bytes in the form f. It knows the characters of one and of two bytes,
// and reports whether there were no others. See "Pages" in docs/format-recipes.md.
func (r *Reader) AppendText(dst, original []byte, f Form, table []byte) (_ []byte, ok bool) {
	if f == 0 {
		return append(dst, original...), true
	}
	if f.UsesTable() {
		r.load(table)
	}
	for len(original) > 0 {
		c, n := r.next(original, f&Encoding)
		if n == 0 {
			return dst, false
		}
		original = original[n:]
		switch {
		case c == '\r' && f&CRLF != 0 && r.startsWithLF(original, f&Encoding):
		case c == '\r' && f&CR != 0:
			dst = append(dst, '\n')
		case f&Encoding == 0:
			dst = append(dst, byte(c))
		default:
			dst = utf8.AppendRune(dst, c)
		}
	}
	return dst, true
}

func (r *Reader) startsWithLF(original []byte, encoding Form) bool {
	if len(original) == 0 {
		return false
	}
	c, _ := r.next(original, encoding)
	return c == '\n'
}

func (r *Reader) load(table []byte) {
	r.characters = wire.Resize(r.characters, 1<<16)
	clear(r.characters)
	c := wire.Cursor{Rest: table}
	c.Bytes()
	for character := rune(0); len(c.Rest) > 0; {
		step, code := nextEntry(&c)
		switch character += step; len(code) {
		case 1:
			r.characters[code[0]] = character
		case 2:
			r.characters[int(code[0])<<8|int(code[1])] = character
		}
	}
}

// next returns the first character and its size, which is 0 if there is none. Without an encoding, each byte is one.
func (r *Reader) next(b []byte, encoding Form) (rune, int) {
	switch {
	case encoding == 0 || encoding == ByTable && b[0] < utf8.RuneSelf:
		return rune(b[0]), 1
	case encoding == ByTable && r.characters[b[0]] != 0:
		return r.characters[b[0]], 1
	case len(b) < 2:
		return 0, 0
	case encoding != ByTable:
		return nextUTF16(b, encoding)
	}
	if c := r.characters[int(b[0])<<8|int(b[1])]; c != 0 {
		return c, 2
	}
	return 0, 0
}

func nextUTF16(b []byte, order Form) (rune, int) {
	unit := func(at int) rune {
		if order == UTF16BE {
			return rune(b[at])<<8 | rune(b[at+1])
		}
		return rune(b[at+1])<<8 | rune(b[at])
	}
	const high, low, half = 0xd800, 0xdc00, 0x3ff
	if unit(0)&^half == high && len(b) >= 4 && unit(2)&^half == low {
		return 0x10000 + (unit(0)&half<<10 | unit(2)&half), 4
	}
	return unit(0), 2
}
