package search

import "unicode/utf8"

// entities is a hash table of the named characters in entityNames. A name is packed into a number.
type entities [512]struct {
	name uint64
	char rune
}

// maxEntity is the longest name, or number with its "#x", that is resolved.
const maxEntity = 10

func isAlphanumeric(b byte) bool { return (b|0x20)-'a' < 26 || b-'0' < 10 }

func (e *entities) load() {
	var name uint64
	for _, r := range entityNames {
		if r < utf8.RuneSelf && isAlphanumeric(byte(r)) {
			name = name<<8 | uint64(r)
			continue
		}
		slot := &e[e.slot(name)]
		slot.name, slot.char, name = name, r, 0
	}
}

//go:noinline
func (e *entities) slot(name uint64) uint64 {
	i := name * 0x9e3779b97f4a7c15 >> 55
	for e[i].name != name && e[i].name != 0 {
		i = (i + 1) % uint64(len(e))
	}
	return i
}

// named returns the character of a name, or 0.
func (e *entities) named(name []byte) rune {
	if len(name) > 8 {
		return 0
	}
	var packed uint64
	for _, b := range name {
		packed = packed<<8 | uint64(b)
	}
	return e[e.slot(packed)].char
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
