package charset

import (
	"unicode/utf8"

	"github.com/sheaf/sheaf/internal/decode/wire"
)

// Pruner cuts a table down to the characters of the pages in a clone.
type Pruner struct{ used [(utf8.MaxRune + 1) / 8]byte }

// Use notes the characters of a page.
func (p *Pruner) Use(text []byte) {
	for len(text) > 0 {
		r, n := decodeRune(text)
		p.used[r/8] |= 1 << (r % 8)
		text = text[max(n, 1):]
	}
}

// Prune returns the table with only the characters noted, and forgets them.
func (p *Pruner) Prune(table []byte) []byte {
	c := wire.Cursor{Rest: table}
	pruned := wire.AppendString(nil, string(c.Bytes()))
	for r, kept := rune(0), rune(0); len(c.Rest) > 0; {
		step, original := nextEntry(&c)
		r += step
		if r > utf8.MaxRune || c.Bad {
			break
		}
		if p.used[r/8]>>(r%8)&1 != 0 {
			pruned = append(wire.AppendUint(pruned, int64(r-kept)<<2|int64(len(original)-1)), original...)
			kept = r
		}
	}
	clear(p.used[:])
	return pruned
}
