package paging

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
)

// The Go ports of chardet do not serve here. The one that is kept up builds its tables at the start of every
// command, takes Windows-1251 for Mac Cyrillic in one file of ten, and knows no Arabic or Central European text.

const (
	// sampleSize bounds the bytes of the words that a guess rests on.
	sampleSize = 2048
	// minWestern is the share of the accented letters that one Western alphabet must cover to end the search.
	minWestern = 0.97
)

// Guess returns the charset of text that is not UTF-8. Where the evidence is good for none, that is Windows-1252,
// and it is doubtful unless the text reads as a Western language in it.
func Guess(text []byte) (name string, doubtful bool) {
	words := sampleWords(text)
	western := decodeAll(charmap.Windows1252, words)
	// Some odd words are usual: box drawing, formulas, a stray byte.
	garbled := 4*countOddWords(western) > len(strings.Fields(western))
	if !garbled && hasWesternAlphabet(western) {
		return defaultCharset, false
	}
	best, good := bestReading(words)
	if good {
		return best.charset, false
	}
	return defaultCharset, garbled || best.fit >= minFit
}

// Legacy returns the charset that a user's label names, or nil if it is empty, unknown or a form of Unicode.
func Legacy(label string) encoding.Encoding {
	if name, enc := lookup(label); isLegacy(name) {
		return enc
	}
	return nil
}

// sampleWords returns the different words that have a byte past ASCII, with a space after each. Repeats add no
// evidence. No charset has a byte below '0', or an angle bracket, within a character.
func sampleWords(text []byte) (words []byte) {
	seen := map[string]bool{}
	for start, end := 0, 0; start < len(text) && len(words) < sampleSize; start = end + 1 {
		var all byte
		for end = start; end < len(text) && text[end] >= '0' && text[end] != '<' && text[end] != '>'; end++ {
			all |= text[end]
		}
		// A word beside a control byte is binary data.
		if all < utf8.RuneSelf || start > 0 && isControl(text[start-1]) || end < len(text) && isControl(text[end]) {
			continue
		}
		if word := text[start:min(end, start+sampleSize)]; !seen[string(word)] {
			seen[string(word)] = true
			words = append(append(words, word...), ' ')
		}
	}
	return words
}

func decodeAll(enc encoding.Encoding, raw []byte) string {
	text, _ := enc.NewDecoder().Bytes(raw) // what is invalid becomes U+FFFD
	return string(text)
}

func countOddWords(text string) (count int) {
	for word := range strings.FieldsSeq(text) {
		if isOddWord([]rune(word)) {
			count++
		}
	}
	return count
}

// isOddWord reports whether a word that was read as Windows-1252 is one that no Western language would have.
func isOddWord(word []rune) bool {
	const (
		joiners   = "’‘´`·\u00ad–—…•×°®™“”«»„§" // may stand between letters
		longRun   = 4                           // as many accented letters in a row are rare even in Icelandic
		notSpelt  = "ƒˆ"                        // Unicode calls them letters
		undefined = "\u0081\u008d\u008f\u0090\u009d\ufffd"
	)
	isLetter := func(i int) bool {
		return i >= 0 && i < len(word) && unicode.IsLetter(word[i]) && !strings.ContainsRune(notSpelt, word[i])
	}
	run := 0
	for i, r := range word {
		if r < utf8.RuneSelf {
			run = 0
			continue
		}
		if isPunctuation := strings.ContainsRune(joiners, r); !isPunctuation && (i == 0 || r != word[i-1]) {
			run++
			symbolWithin := !isLetter(i) && (isLetter(i-1) || run > 1) && isLetter(i+1)
			capitalWithin := unicode.IsUpper(r) && i > 0 && unicode.IsLower(word[i-1])
			if run >= longRun || symbolWithin || capitalWithin || strings.ContainsRune(undefined, r) {
				return true
			}
		}
	}
	return false
}

func hasWesternAlphabet(text string) bool {
	accented := []rune(strings.Map(func(r rune) rune {
		if r < utf8.RuneSelf || !unicode.IsLetter(r) || r == 'º' || r == 'ª' || r == 'µ' {
			return -1
		}
		return unicode.ToLower(r)
	}, text))
	for _, alphabet := range westernAlphabets {
		covered := 0
		for _, r := range accented {
			if strings.ContainsRune(alphabet, r) {
				covered++
			}
		}
		if float64(covered) >= minWestern*float64(len(accented)) {
			return true
		}
	}
	return false
}
