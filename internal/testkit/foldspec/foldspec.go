// Package foldspec says, in terms of Unicode's own data, how search folds a character.
// Search's tables are generated from it and tested against it.
package foldspec

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"
)

// Class says how a folded character bounds a match.
type Class uint8

// The classes, numbered as in package search.
const (
	Ignored Class = iota
	Space
	Punctuation
	Letter
	Solid
	Tail
)

type ranges [][2]rune

func (rs ranges) has(r rune) bool {
	return slices.ContainsFunc(rs, func(span [2]rune) bool { return span[0] <= r && r <= span[1] })
}

// Every range costs bytes in each stub, so rare scripts are left as plain letters that match only themselves.
var (
	// Latin, Greek, Cyrillic, Armenian, Arabic, the ohm, kelvin and angstrom signs, and ligatures.
	alphabets = ranges{{0, 0x24f}, {0x370, 0x586}, {0x622, 0x626}, {0x1e00, 0x1fff}, {0x2126, 0x2126}, {0x212a, 0x212b}, {0xfb00, 0xfb06}}
	// The shapes that Arabic letters take within a word, which the text of a PDF may have.
	arabicShapes = ranges{{0xfb56, 0xfb59}, {0xfb7a, 0xfb7d}, {0xfb8a, 0xfb95}, {0xfbfc, 0xfbff}, {0xfe80, 0xfefc}}
	// Devanagari, Bengali and Gurmukhi letters with a nukta, kana and Hangul, which decompose.
	syllabaries = ranges{
		{0x929, 0x934}, {0x958, 0x95f}, {0x9dc, 0x9df}, {0xa33, 0xa36}, {0xa59, 0xa5e}, {0x3041, 0x3096}, {0x30a1, 0x30fa}, {0xac00, 0xd7a3},
	}
	hiragana = ranges{{0x3041, 0x3096}}
	// Arabic, Persian, Devanagari and Bengali digits.
	digits = ranges{{0x660, 0x669}, {0x6f0, 0x6f9}, {0x966, 0x96f}, {0x9e6, 0x9ef}}
	// Accents, Hebrew and Arabic vowel marks, tatweel, nuktas, the soft hyphen, the zero-width space, joiners, direction marks
	// and variation selectors.
	ignored = ranges{
		{0xad, 0xad}, {0x300, 0x36f}, {0x483, 0x489}, {0x591, 0x5bd}, {0x5bf, 0x5bf}, {0x5c1, 0x5c2}, {0x640, 0x640}, {0x64b, 0x65f},
		{0x670, 0x670}, {0x93c, 0x93c}, {0x9bc, 0x9bc}, {0xa3c, 0xa3c},
		{0x1ab0, 0x1aff}, {0x1dc0, 0x1dff}, {0x200b, 0x200f}, {0x202a, 0x202e}, {0x2060, 0x206f},
		{0x20d0, 0x20ff}, {0xfe00, 0xfe0f}, {0xfe20, 0xfe2f}, {0xfeff, 0xfeff}, {0xe0000, 0xeffff},
	}
	// Thai, Lao, Tibetan, Myanmar, Hangul, Khmer, kana, Bopomofo, ideographs and Yi.
	solid = ranges{
		{0xe00, 0x109f}, {0x1100, 0x11ff}, {0x1780, 0x17ff}, {0x3005, 0x3007}, {0x3041, 0x30fa}, {0x30fc, 0x31ff},
		{0x3400, 0xa4cf}, {0xac00, 0xd7ff}, {0xf900, 0xfaff}, {0x20000, 0x3ffff},
	}
	tails = ranges{{0x1160, 0x11ff}, {0x3099, 0x309a}}
	// Blocks that are all punctuation and symbols, and those where Unicode's categories decide.
	symbols = ranges{{0x964, 0x965}, {0x2000, 0x2bff}, {0x2e00, 0x33ff}, {0xe000, 0xf8ff}, {0xfe10, 0xfe6f}, {0xff00, 0xffff}, {0x1f000, 0x1ffff}}
	mixed   = ranges{{0, 0x24f}, {0x37e, 0x387}, {0x589, 0x58a}, {0x5be, 0x5be}, {0x60c, 0x61f}, {0x6d4, 0x6d4}}
)

// typed spells as people type them the letters that Unicode does not decompose, and typographic marks.
var typed = strings.NewReplacer(
	"æ", "ae", "œ", "oe", "ø", "o", "đ", "d", "ð", "d", "ħ", "h", "ı", "i", "ł", "l", "ŧ", "t",
	"‘", "'", "’", "'", "ʼ", "'", "“", `"`, "”", `"`, "‐", "-", "‑", "-", "‒", "-", "–", "-", "—", "-", "−", "-",
	// Persian and Urdu keyboards have their own yeh, kaf and heh, and Arabic is often typed without the dots of a last letter.
	"\u06cc", "\u064a", "\u0649", "\u064a", "\u06a9", "\u0643", "\u0671", "\u0627",
	"\u0629", "\u0647", "\u06c0", "\u0647", "\u06c1", "\u0647", "\u06be", "\u0647",
	"\r", "\n", "\f", "\n",
)

// Fold returns what a character is matched as.
func Fold(r rune) []rune {
	s := string(r)
	switch {
	case r >= 0xd800 && r < 0xe000:
		return []rune{r}
	case r > 0xff00 && r < 0xffa0:
		s = width.Fold.String(s)
		s = strings.ToLower(s)
	case digits.has(r):
		s = string('0' + r - digits[slices.IndexFunc(digits, func(span [2]rune) bool { return r <= span[1] })][0])
	case arabicShapes.has(r):
		s = norm.NFKD.String(s)
	case hiragana.has(r):
		s = norm.NFD.String(string(r - 'ぁ' + 'ァ'))
	case syllabaries.has(r):
		s = norm.NFD.String(s)
	case r == 'ŉ' || r == 'ŀ' || r == 'Ŀ' || r == 'ẚ': // these hold punctuation
		s = strings.ToLower(norm.NFKD.String(strings.ReplaceAll(s, "ŉ", "n"))[:1])
	case alphabets.has(r) && unicode.IsLetter(r) && r != 'ͺ' && r != 'ʹ':
		// The accents go first, or an iota written under a letter would fold to one beside it.
		s = withoutIgnored(norm.NFKD.String(cases.Fold().String(withoutIgnored(norm.NFKD.String(s)))))
	}
	return []rune(typed.Replace(withoutIgnored(s)))
}

func withoutIgnored(s string) string {
	return strings.Map(func(r rune) rune {
		if ignored.has(r) {
			return -1
		}
		return r
	}, s)
}

// ClassOf returns the class of a character that Fold returned.
func ClassOf(r rune) Class {
	switch {
	case unicode.IsSpace(r):
		return Space
	case tails.has(r):
		return Tail
	case solid.has(r):
		return Solid
	case symbols.has(r), mixed.has(r) && !unicode.IsLetter(r) && !unicode.IsDigit(r):
		return Punctuation
	}
	return Letter
}
