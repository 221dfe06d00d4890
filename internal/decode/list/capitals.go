package list

import "unicode/utf8"

// Capitals says which of an entry's letters are to be raised. Other capitals are coded as they are.
type Capitals uint8

// The patterns of capitals.
const (
	None    Capitals = iota
	Initial          // the first letter
	Leading          // all letters up to the first character that is no small letter
)

// CaseShift is the distance from a capital to its small letter, in the alphabets that IsSmall knows.
const CaseShift = 0x20

// IsSmall reports whether r is one of the basic small letters of the Latin, Greek or Cyrillic alphabet.
func IsSmall(r rune) bool {
	if r < utf8.RuneSelf {
		return 'a' <= r && r <= 'z'
	}
	accentedLatin := 'à' <= r && r <= 'þ' && r != '÷'
	greek := 'α' <= r && r <= 'ω' && r != 'ς' // the final sigma has no capital of its own
	cyrillic := 'а' <= r && r <= 'я'
	return accentedLatin || greek || cyrillic
}

// Raise puts the capitals into word: the end of "Entries".
func (c Capitals) Raise(word []byte) {
	for c != None {
		r, size := utf8.DecodeRune(word)
		if !IsSmall(r) {
			return
		}
		utf8.EncodeRune(word, r-CaseShift)
		word = word[size:]
		if c == Initial {
			return
		}
	}
}
