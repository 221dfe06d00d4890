package scan

import (
	"bytes"
	"testing"
)

func TestEveryPlaceAndNeighbour(t *testing.T) {
	// The neighbours are those that a borrow or a sign could be mistaken in.
	for _, other := range []byte{0, '\n' - 1, '\n' + 1, '\n' + 0x80, 0xff} {
		for size := range 40 {
			for want := range size + 1 {
				text := bytes.Repeat([]byte{other}, size)
				for at := want; at < size; at += 3 {
					text[at] = '\n'
				}
				if quick, portable := Until(text, '\n'), byWords(text, '\n'); quick != want || portable != want {
					t.Fatalf("%q: %d and %d, want %d", text, quick, portable, want)
				}
			}
		}
	}
}
