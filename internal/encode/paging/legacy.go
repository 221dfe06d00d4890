package paging

import (
	"bytes"
	"errors"
	"maps"
	"slices"
	"unicode/utf8"

	"github.com/sheaf/sheaf/internal/decode/wire"
	"golang.org/x/text/transform"
)

const (
	// A byte that its charset does not give back stands in the text as this private character plus its value.
	strayBase = 0x10ff00
	// maxCharSize is the most bytes that a charset takes for a character.
	maxCharSize = 4
)

// legacy converts between a charset that extends ASCII and UTF-8, one character at a time.
type legacy struct {
	decoder, encoder transform.Transformer
	known            map[uint16]char // by the first two bytes
	original         [2 * maxCharSize]byte
}

// char is what some bytes decode to. A rune of 0 means that they would not come back from it.
type char struct {
	r    rune
	size int
}

func newLegacy(name string) *legacy {
	_, enc := lookup(name)
	if enc == nil {
		_, enc = lookup(defaultCharset)
	}
	return &legacy{decoder: enc.NewDecoder(), encoder: enc.NewEncoder(), known: map[uint16]char{}}
}

// appendText appends raw as UTF-8.
func (l *legacy) appendText(dst, raw []byte) []byte {
	for len(raw) > 0 {
		if raw[0] < utf8.RuneSelf {
			dst, raw = append(dst, raw[0]), raw[1:]
			continue
		}
		c := l.decodeKnown(raw)
		if c.r != 0 {
			dst = utf8.AppendRune(dst, c.r)
		} else {
			for _, b := range raw[:c.size] {
				dst = utf8.AppendRune(dst, strayBase+rune(b))
			}
		}
		raw = raw[c.size:]
	}
	return dst
}

func (l *legacy) decodeKnown(raw []byte) char {
	if len(raw) < 2 {
		return l.decode(raw)
	}
	c, ok := l.known[wire.Uint16(raw)]
	if !ok {
		c = l.decode(raw)
		if c.r != 0 && c.size <= 2 {
			l.known[wire.Uint16(raw)] = c
		}
	}
	return c
}

func (l *legacy) decode(raw []byte) char {
	var text [4 * utf8.UTFMax]byte
	for size := 1; size <= min(len(raw), maxCharSize); size++ {
		n, used, err := l.decoder.Transform(text[:], raw[:size], false)
		if used == 0 && errors.Is(err, transform.ErrShortSrc) {
			continue
		}
		r, _ := utf8.DecodeRune(text[:n])
		if r == utf8.RuneError || used != size {
			break
		}
		if r < utf8.RuneSelf || !bytes.Equal(l.encode(r), raw[:size]) {
			r = 0 // one of two spellings of a character, say
		}
		return char{r, size}
	}
	return char{0, 1}
}

// encode returns a character's original bytes, which last until the next call, or nil.
func (l *legacy) encode(r rune) []byte {
	if r >= strayBase {
		return append(l.original[:0], byte(r))
	}
	n, _, err := l.encoder.Transform(l.original[:], utf8.AppendRune(nil, r), true)
	if err != nil || n == 0 || n > maxCharSize {
		return nil
	}
	return l.original[:n]
}

// Table returns the body of the character table record that restores these texts of pages in the named charset.
func Table(charsetName string, texts [][]byte) []byte {
	used := map[rune]bool{}
	for _, text := range texts {
		for _, r := range string(text) {
			if r >= utf8.RuneSelf {
				used[r] = true
			}
		}
	}
	l, before := newLegacy(charsetName), rune(0)
	table := wire.AppendString(nil, charsetName)
	for _, r := range slices.Sorted(maps.Keys(used)) {
		if original := l.encode(r); original != nil {
			table = append(wire.AppendUint(table, int64(r-before)<<2|int64(len(original)-1)), original...)
			before = r
		}
	}
	return table
}
