package wordlist

import (
	"bytes"
	"cmp"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// order is a way in which a list may be sorted.
type order struct {
	folded      bool // a capital sorts with its small letter
	plain       bool // an accented letter sorts with its plain one
	lettersOnly bool // punctuation and blanks are passed over
	falling     bool
}

// keyed is an entry with what an order compares first.
type keyed struct{ key, entry []byte }

func (o order) keyed(entry []byte) keyed {
	key := entry
	if o.plain && bytes.ContainsFunc(key, func(r rune) bool { return r >= utf8.RuneSelf }) {
		key = norm.NFD.Bytes(key)
	}
	return keyed{entry: entry, key: bytes.Map(func(r rune) rune {
		switch {
		case o.plain && unicode.IsMark(r), o.lettersOnly && !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark):
			return -1
		case o.folded:
			return unicode.ToLower(r)
		}
		return r
	}, key)}
}

func (o order) compare(a, b keyed) int {
	if o.falling {
		a, b = b, a
	}
	return cmp.Or(bytes.Compare(a.key, b.key), bytes.Compare(a.entry, b.entry))
}

// orderOf returns the order that a sample of the entries breaks least. Neighbours show how it treats accents and
// punctuation, and entries far apart whether the capitals have a part of the list to themselves.
func orderOf(entries [][]byte) (best order) {
	const samples = 2000
	least := -1
	for n := range 16 {
		o := order{folded: n&1 == 0, lettersOnly: n&2 != 0, plain: n&4 != 0, falling: n&8 != 0}
		breaks := 0
		for _, apart := range [...]int{1, 16, len(entries) / 2} {
			for i := 0; i+apart < len(entries); i += len(entries)/samples + 1 {
				// Ties are left out, because orders that are otherwise alike differ in them.
				a, b := keyed{key: o.keyed(entries[i]).key}, keyed{key: o.keyed(entries[i+apart]).key}
				if o.compare(a, b) > 0 {
					breaks++
				}
			}
		}
		if least < 0 || breaks < least {
			best, least = o, breaks
		}
	}
	return best
}
