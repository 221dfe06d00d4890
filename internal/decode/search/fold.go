package search

import (
	"unicode/utf8"

	"github.com/sheaf/sheaf/internal/decode/wire"
)

//go:generate go run ../../../tools/gentables tables.go

// A unit is a character with its case and accents folded away: its class, above the folded character.
type unit uint32

// The classes, in an order that the comparisons rely on. Package foldspec says what is in each.
const (
	ignored unit = iota << classShift
	space
	punctuation
	letter
	solid // of a script without spaces, where a match may start and end anywhere
	tail  // the rest of a solid character, which a match may not leave behind

	classShift      = 24
	classMask  unit = 7 << classShift
)

// folding holds a cell for each character of the basic plane: its class, then eight bits that pick from
// foldRests what else the character folds to, then sixteen for what it starts with.
type folding [1 << 16]unit

// The ways that a run of cells in foldRuns goes on from its first.
const (
	runSelf     = iota // each character folds to itself
	runPairs           // each folds to the second of its pair
	runConstant        // all fold to the one cell
	runShifted         // they fold to consecutive cells
)

func (f *folding) load() {
	c := wire.Cursor{Rest: []byte(foldRuns)}
	var target unit
	for r := 0; len(c.Rest) > 0; {
		head := int(c.Uint())
		kind, class, run := head&3, unit(head>>2&7)<<classShift, f[r:r+head>>5]
		if kind >= runConstant {
			target += unit(wire.Unzigzag(c.Uint()))
		}
		for i := range run {
			cell := target
			switch kind {
			case runSelf:
				cell = unit(r + i)
			case runPairs:
				cell = unit(r + (i | 1))
			case runShifted:
				cell += unit(i)
			}
			run[i] = class | cell
		}
		r += len(run)
	}
}

// Hangul syllables fold to their letters by arithmetic. What follows the first letter is a made-up character.
const (
	syllables, syllableCount = 0xac00, 11172
	leads, vowels, finals    = 0x1100, 0x1161, 0x11a7
	finalCount, rhymeCount   = 28, 21 * 28
	rhymes                   = utf8.MaxRune + 1
)

// fold returns the first unit of a character, and a character that stands for the others, or 0.
func (f *folding) fold(r rune) (first unit, rest rune) {
	u := unit(r)
	switch {
	case u-syllables < syllableCount:
		return solid | (leads + (u-syllables)/rhymeCount), rune(rhymes + (u-syllables)%rhymeCount)
	case u < unit(len(f)):
		return f[u] &^ 0xff0000, rune(foldRests[uint8(f[u]>>16)])
	case u >= rhymes:
		if final := (u - rhymes) % finalCount; final != 0 {
			rest = rune(finals + final)
		}
		return tail | (vowels + (u-rhymes)/finalCount), rest
	case u>>12 == 0x1f: // emoji and other symbols
		return punctuation | u, 0
	case u>>17 == 1: // ideographs
		return solid | u, 0
	case u>>16 == 0xe: // variation selectors
		return ignored, 0
	}
	return letter | u, 0
}

// decodeChar takes a byte that is not UTF-8 for Windows-1252, as it mostly is in text that was pasted together.
//
//go:noinline
func decodeChar(text []byte) (rune, int) {
	r, n := utf8.DecodeRune(text)
	if n == 1 {
		r = fromWindows1252(rune(text[0]))
	}
	return r, n
}

// fromWindows1252 leaves a number past that charset as it is.
func fromWindows1252(r rune) rune {
	if uint32(r-0x80) < uint32(len(windows1252)) {
		return rune(windows1252[r-0x80])
	}
	return r
}

// cursor reads text as units.
type cursor struct {
	folding *folding
	text    []byte
	at      int  // past the character that was read last
	rest    rune // of that character
	html    bool // the text came from markup.append
	stray   bool // a byte was not UTF-8
}

// next returns the next unit that is not ignored, or 0 at the end.
func (c *cursor) next() (u unit) {
	for u < space {
		r := c.rest
		if r == 0 {
			if c.at >= len(c.text) {
				return 0
			}
			r = rune(c.text[c.at])
			if r < utf8.RuneSelf {
				u = c.folding[r]
				if r == '\n' && c.html && c.at > 0 && c.text[c.at-1] == hidden {
					u = ignored
				}
				c.at++
				continue
			} else if r == hidden && c.html {
				c.at++
				continue
			}
			var n int
			r, n = decodeChar(c.text[c.at:])
			c.at, c.stray = c.at+n, c.stray || n == 1
		}
		u, c.rest = c.folding.fold(r)
	}
	return u
}
