package agefile

import "unicode/utf8"

// One system types a letter with its accent as one character, and another as two. A stub has no room for all of Unicode's
// normal forms, so this knows the letters of the first plane that are another and a mark, and the syllables of Hangul.

// accent is a character that can join the one before it. Its letters are those of accented before end, and after the last accent's.
type accent struct {
	mark, end uint16
	class     uint8 // Marks are ordered by it.
}

// The syllables are numbered by their leading consonant, their vowel, and their final consonant if they have one.
const (
	firstSyllable, firstLead, firstVowel, noFinal = 0xac00, 0x1100, 0x1161, 0x11a7
	leads, vowels, finals                         = 19, 21, 28
)

// spellings returns a passphrase as in the normal forms C and D. Bytes that are no UTF-8 have no other spelling.
func spellings(passphrase []byte) (composed, decomposed []byte) {
	var apart, joined []rune
	for rest := passphrase; len(rest) > 0; {
		r, size := utf8.DecodeRune(rest)
		if r == utf8.RuneError {
			return passphrase, passphrase
		}
		apart, rest = appendApart(apart, r), rest[size:]
	}
	letter := 0 // the last in joined that is no mark
	for _, r := range apart {
		decomposed = utf8.AppendRune(decomposed, r)
		last := len(joined) - 1
		if last == letter || last > letter && classOf(joined[last]) < classOf(r) {
			if both := join(joined[letter], r); both != 0 {
				joined[letter] = both
				continue
			}
		}
		if classOf(r) == 0 {
			letter = len(joined)
		}
		joined = append(joined, r)
	}
	for _, r := range joined {
		composed = utf8.AppendRune(composed, r)
	}
	return composed, decomposed
}

// appendApart appends the parts of a character, and keeps marks in their order.
func appendApart(text []rune, r rune) []rune {
	if letter, mark := split(r); mark != 0 {
		return appendApart(appendApart(text, letter), mark)
	}
	// No writing has more marks on a letter, and sorting a whole passphrase of them would take long.
	const maxMarks = 30
	at, class := len(text), classOf(r)
	text = append(text, r)
	for ; class != 0 && at > max(len(text)-maxMarks, 0) && classOf(text[at-1]) > class; at-- {
		text[at-1], text[at] = r, text[at-1]
	}
	return text
}

func classOf(r rune) uint8 {
	for i := range accents {
		if rune(accents[i].mark) == r {
			return accents[i].class
		}
	}
	return 0
}

// split returns the two parts of a character, or zeros.
func split(r rune) (letter, mark rune) {
	if n := r - firstSyllable; 0 <= n && n < leads*vowels*finals {
		if n%finals != 0 {
			return r - n%finals, noFinal + n%finals
		}
		return firstLead + n/finals/vowels, firstVowel + n/finals%vowels
	}
	i := uint16(0)
	for a := range accents {
		for ; i < accents[a].end; i += 2 {
			if rune(accented[i+1]) == r {
				return rune(accented[i]), rune(accents[a].mark)
			}
		}
	}
	return 0, 0
}

// join returns the character that has these parts, or zero.
func join(letter, mark rune) rune {
	if lead, vowel := letter-firstLead, mark-firstVowel; 0 <= lead && lead < leads && 0 <= vowel && vowel < vowels {
		return firstSyllable + (lead*vowels+vowel)*finals
	}
	if n := letter - firstSyllable; 0 <= n && n < leads*vowels*finals && n%finals == 0 && noFinal < mark && mark < noFinal+finals {
		return letter + mark - noFinal
	}
	start := uint16(0)
	for a := range accents {
		for i := start; rune(accents[a].mark) == mark && i < accents[a].end; i += 2 {
			if rune(accented[i]) == letter {
				return rune(accented[i+1])
			}
		}
		start = accents[a].end
	}
	return 0
}
