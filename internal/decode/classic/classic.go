// Package classic decodes the text codec of WO 98/40969, "Text File Compression System".
// Its encoder is classicenc, and docs/format-classic.md gives the format.
package classic

import (
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// wideCopy is how many bytes a short word's copy moves, whatever its length.
const wideCopy = 16

// Decoder implements codec.Text.
type Decoder struct {
	text   []byte   // all words, end to end
	starts []uint32 // where each word starts in text, and then where the last ends
	common []byte
	marks  []uint64

	codes, suffixes [][]byte
	lastEnding      byte // the Crandall codes from 1 to this one end an entry
	table3          []byte
}

// Len returns how many numbers the main dictionary has, pruned ones included.
func (d *Decoder) Len() int { return max(len(d.starts)-1, 0) }

// Word returns the word with this number. It is empty if it was pruned.
func (d *Decoder) Word(number int) []byte { return d.text[d.starts[number]:d.starts[number+1]] }

// Next reads the first reference of a word index. Its width is zero if it does not name a word.
func (d *Decoder) Next(index []byte) (number, width int) {
	width = 2
	if at := 2 * (255 - int(index[0])); at < len(d.common) {
		index, width = d.common[at:], 1
	}
	if len(index) < 2 {
		return 0, 0
	}
	number = int(index[0])<<8 | int(index[1])
	if number >= d.Len() || d.starts[number] == d.starts[number+1] {
		return 0, 0
	}
	return number, width
}

// AppendPage appends the size bytes of text that the word index in payload codes.
func (d *Decoder) AppendPage(dst, payload []byte, size int) ([]byte, error) {
	if uint(size) > codec.MaxPage {
		return dst, badIndex()
	}
	done, end := len(dst), len(dst)+size
	out := extend(dst, size+wideCopy)
	for len(payload) > 0 {
		number, width := d.Next(payload)
		if width == 0 {
			return dst, badIndex()
		}
		payload = payload[width:]
		word := d.Word(number)
		switch {
		case len(word) > end-done:
			return dst, badIndex()
		case len(word) <= wideCopy:
			*(*[wideCopy]byte)(out[done:]) = [wideCopy]byte(word[:wideCopy])
		default:
			copy(out[done:], word)
		}
		done += len(word)
	}
	if done != end {
		return dst, badIndex()
	}
	return out[:end], nil
}

// Mark calls mark for each word, terminators included, and keeps the results for PageMarks.
func (d *Decoder) Mark(mark func(word []byte) uint64) error {
	d.marks = wire.Resize(d.marks, d.Len())
	for number := range d.marks {
		if word := d.Word(number); len(word) > 0 {
			d.marks[number] = mark(word)
		}
	}
	return nil
}

// PageMarks returns the union of the marks of a page's words, or all ones before Mark.
func (d *Decoder) PageMarks(payload []byte, size int) (uint64, error) {
	if len(d.marks) != d.Len() {
		return 1<<64 - 1, nil
	}
	var union uint64
	for len(payload) > 0 {
		number, width := d.Next(payload)
		if width == 0 {
			return 0, badIndex()
		}
		payload = payload[width:]
		union |= d.marks[number]
		size -= len(d.Word(number))
	}
	if size != 0 {
		return 0, badIndex()
	}
	return union, nil
}

//go:noinline
func badIndex() error { return fault.New(fault.Damaged, "bad word index") }

// extend returns b with n more bytes, whose contents are undefined.
//
//go:noinline
func extend(b []byte, n int) []byte {
	longer := wire.Resize(b, len(b)+n)
	if cap(longer) != cap(b) {
		copy(longer, b)
	}
	return longer
}

// Expect does nothing: pages gain nothing from being decoded together.
func (d *Decoder) Expect([]byte, int) {}

// Share returns nil: the dictionary is quick to load again.
func (d *Decoder) Share() codec.Text { return nil }
