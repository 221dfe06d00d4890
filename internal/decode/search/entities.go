package search

import (
	"unicode/utf8"

	"github.com/sheaf/sheaf/internal/decode/container"
)

// entities are the named characters of HTML.
type entities struct {
	// common is a hash table of those in entityNames. A name is packed into a number.
	common [512]struct {
		name uint64
		char rune
	}
	// rare are the others that an archive uses. Those of HTML are too many for every extractor to carry.
	rare container.Entities
	// hasLongLetter says that one of them is a letter whose name a codec may have cut, so that no page can be sifted.
	hasLongLetter bool
}

// maxUncutEntity is the longest name that a codec keeps in one word.
const maxUncutEntity = 10

// UseEntities adds the named characters that an archive defines. It follows Set, before any thread uses the query.
func (q *Query) UseEntities(rare container.Entities) { q.entities.use(q.folding, rare) }

func (e *entities) use(f *folding, rare container.Entities) {
	e.rare, e.hasLongLetter = rare, false
	name := 0 // its length so far
	for _, r := range rare {
		if r < utf8.RuneSelf {
			name++
			continue
		}
		u, _ := f.fold(r)
		e.hasLongLetter = e.hasLongLetter || u >= letter && name > maxUncutEntity+len(";")
		name = 0
	}
}

func isAlphanumeric(b byte) bool { return (b|0x20)-'a' < 26 || b-'0' < 10 }

func (e *entities) load() {
	var name uint64
	for _, r := range entityNames {
		if r < utf8.RuneSelf && isAlphanumeric(byte(r)) {
			name = name<<8 | uint64(r)
			continue
		}
		slot := &e.common[e.slot(name)]
		slot.name, slot.char, name = name, r, 0
	}
}

//go:noinline
func (e *entities) slot(name uint64) uint64 {
	i := name * 0x9e3779b97f4a7c15 >> 55
	for e.common[i].name != name && e.common[i].name != 0 {
		i = (i + 1) % uint64(len(e.common))
	}
	return i
}

// named returns the character of a name, or 0.
func (e *entities) named(name []byte) rune {
	var packed uint64
	for _, b := range name {
		packed = packed<<8 | uint64(b)
	}
	if r := e.common[e.slot(packed)].char; r != 0 && len(name) <= 8 {
		return r
	}
	for _, r := range e.rare.Find(name) {
		return r
	}
	return 0
}

// numbered returns the character that digits in a base refer to, or 0.
func numbered(digits []byte, base rune) (r rune) {
	for _, b := range digits {
		digit := rune(b - '0')
		if digit > 9 {
			digit = rune((b|0x20)-'a') + 10
		}
		r = r*base + digit
		if digit >= base || r > utf8.MaxRune {
			return 0
		}
	}
	return fromWindows1252(r)
}

// resolve returns the character for what stands between "&" and ";", or 0.
func (e *entities) resolve(reference []byte) rune {
	switch {
	case len(reference) < 2 || reference[0] != '#':
		return e.named(reference)
	case reference[1]|0x20 == 'x':
		return numbered(reference[2:], 16)
	}
	return numbered(reference[1:], 10)
}
