package paging

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

const (
	// minLetters is the fewest letters past ASCII whose frequencies mean anything.
	minLetters = 16
	// minTelling is the fewest letters that Windows-1252 lacks which speak for another charset at all.
	minTelling = 4
	// maxStrangers is the share of characters that may be foreign to a language, as those of a name are.
	maxStrangers = 0.03
	// minFit is the least part of their usual share that a language's common letters must have.
	minFit = 0.7
	// minLead is how much better than any other reading the chosen one must fit.
	minLead = 0.15
	// strangerCost weighs foreign characters against the fit.
	strangerCost = 10
)

// reading is how some words look in one charset, taken for one language.
type reading struct {
	charset, text string
	// fit is about 1 for ordinary text in the language, and 0 for text that cannot be in it.
	fit float64
	// Of the characters past ASCII: the language's letters, those of them that Windows-1252 lacks, and foreign ones.
	letters, telling, strangers int
	// ample says that there are enough letters, and enough different ones, to go by.
	ample bool
}

// bestReading returns the reading that fits best, and whether the evidence for it is good.
func bestReading(words []byte) (best reading, good bool) {
	var second reading
	for i := range languages {
		switch own := languages[i].bestReading(words); {
		case own.text == best.text: // close languages agree on the charset
			best.fit, best.ample = max(best.fit, own.fit), best.ample || own.ample
		case own.fit > best.fit:
			best, second = own, best
		case own.fit > second.fit:
			second = own
		}
	}
	return best, best.ample && best.fit >= minFit && best.fit >= second.fit+minLead
}

// bestReading takes a less used charset only for a clear reason, since some differ in just a few letters.
func (l *language) bestReading(words []byte) (best reading) {
	for _, name := range l.charsets {
		r := l.read(name, words)
		fitsAsWell := r.fit > 0 && r.fit > best.fit-minLead
		if r.fit > best.fit+minLead || fitsAsWell && r.strangers < best.strangers {
			best = r
		}
	}
	return best
}

func (l *language) read(charset string, words []byte) reading {
	r := reading{charset: charset, text: decodeAll(Legacy(charset), words)}
	common, inRuns, kinds, previous := 0, 0, map[rune]bool{}, ' '
	for _, c := range r.text {
		small := c
		if c != 'İ' { // its small letter is the i of ASCII
			small = unicode.ToLower(c)
		}
		isCommon := strings.ContainsRune(l.common, small)
		capitalWithin := small != c && previous >= utf8.RuneSelf && unicode.IsLower(previous)
		if c >= utf8.RuneSelf && previous >= utf8.RuneSelf {
			inRuns++
		}
		switch previous = c; {
		case c < utf8.RuneSelf, isSharedSymbol(c):
		case capitalWithin, !isCommon && !strings.ContainsRune(l.alphabet, small) && !unicode.In(c, l.scripts...):
			r.strangers++
		default:
			r.letters++
			if isCommon {
				common, kinds[small] = common+1, true
			}
			if _, isWestern := charmap.Windows1252.EncodeRune(c); !isWestern {
				r.telling++
			}
		}
	}
	// The accents of a Latin language stand alone, and could else be taken for the common letters of another script.
	spellsWords := l.latin || 3*inRuns >= r.letters
	if letters := float64(r.letters); spellsWords && r.telling >= minTelling && float64(r.strangers) <= maxStrangers*letters {
		r.fit = float64(common)/letters/l.usualShare - strangerCost*float64(r.strangers)/letters
	}
	r.ample = r.letters >= minLetters && len(kinds) >= l.minKinds
	return r
}

// isSharedSymbol reports whether a character is punctuation or the like that any language may use.
func isSharedSymbol(r rune) bool {
	const (
		firstCJKSymbol, lastCJKSymbol = 0x3000, 0x303f
		firstFullWidth, lastFullWidth = 0xff01, 0xff5e
	)
	return strings.ContainsRune("\u00a0€«»„“”‘’–—―…•·・°©®№×→←※○●■□◆★～،؛؟\u200c\u200e\u200f", r) ||
		firstCJKSymbol <= r && r <= lastCJKSymbol || firstFullWidth <= r && r <= lastFullWidth
}
