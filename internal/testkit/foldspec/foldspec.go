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
	// Kana and Hangul, which decompose.
	syllabaries = ranges{{0x3041, 0x3096}, {0x30a1, 0x30fa}, {0xac00, 0xd7a3}}
	// Accents, Hebrew and Arabic vowel marks, the soft hyphen, joiners, direction marks and variation selectors.
	ignored = ranges{
		{0xad, 0xad}, {0x300, 0x36f}, {0x483, 0x489}, {0x591, 0x5bd}, {0x5bf, 0x5bf}, {0x5c1, 0x5c2}, {0x64b, 0x65f},
		{0x670, 0x670}, {0x1ab0, 0x1aff}, {0x1dc0, 0x1dff}, {0x200c, 0x200f}, {0x202a, 0x202e}, {0x2060, 0x206f},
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
	case unicode.IsSpace(r) || r == 0x200b:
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
