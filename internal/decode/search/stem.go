package search

// maxStemmed is the longest word whose ending is cut, in letters.
const maxStemmed = 32

// stem cuts an English inflection from a word of the letters a to z, in place: "indexes", "indexed" and "indexing"
// all become "index". These are steps 1 and 5 of Porter's algorithm, which leave the meaning of a word alone.
func stem(word []byte) []byte {
	if len(word) <= len("has") {
		return word
	}
	word = cutTense(cutPlural(word))
	last := len(word) - 1
	switch rest := word[:last]; word[last] {
	case 'y': // so that "query" meets "queries"
		if hasVowel(rest) && !isVowel(word, last-1) {
			word[last] = 'i'
		}
	case 'e': // so that "create" meets "creating", but "note" stays apart from "not"
		if syllables := closedSyllables(rest); syllables > 1 || syllables == 1 && !endsShort(rest) {
			return rest
		}
	}
	return word
}

func cutPlural(word []byte) []byte {
	switch {
	case hasSuffix(word, "sses"), hasSuffix(word, "ies"), hasSuffix(word, "xes"):
		return word[:len(word)-len("es")]
	case hasSuffix(word, "s") && !hasSuffix(word, "ss") && !hasSuffix(word, "us"):
		return word[:len(word)-len("s")]
	}
	return word
}

func cutTense(word []byte) []byte {
	var rest []byte
	switch {
	case hasSuffix(word, "ed") && !hasSuffix(word, "eed"):
		rest = word[:len(word)-len("ed")]
	case hasSuffix(word, "ing"):
		rest = word[:len(word)-len("ing")]
	}
	if len(rest) < 2 || !hasVowel(rest) {
		return word
	}
	last := rest[len(rest)-1]
	doubled := len(rest) > len("add") && last == rest[len(rest)-2] && !isVowel(rest, len(rest)-1)
	switch {
	case doubled && last != 'l' && last != 's' && last != 'z': // "running", but not "calling"
		return rest[:len(rest)-1]
	case closedSyllables(rest) == 1 && endsShort(rest): // "noting"
		return append(rest, 'e')
	}
	return rest
}

// rootLength returns how many letters all words with this stem start with.
func rootLength(stem []byte) int {
	if last := len(stem) - 1; last > 1 && (stem[last] == 'e' || stem[last] == 'i') {
		return last
	}
	return len(stem)
}

func hasSuffix(word []byte, suffix string) bool {
	return len(word) >= len(suffix) && string(word[len(word)-len(suffix):]) == suffix
}

func isVowel(word []byte, i int) bool {
	switch word[i] {
	case 'a', 'e', 'i', 'o', 'u':
		return true
	}
	return word[i] == 'y' && i > 0 && !isVowel(word, i-1)
}

func hasVowel(word []byte) bool {
	for i := range word {
		if isVowel(word, i) {
			return true
		}
	}
	return false
}

// closedSyllables counts the places where a consonant follows a vowel.
func closedSyllables(word []byte) (n int) {
	for i := 1; i < len(word); i++ {
		if isVowel(word, i-1) && !isVowel(word, i) {
			n++
		}
	}
	return n
}

// endsShort reports whether a word ends in one vowel and one consonant, where a final "e" makes another word of it.
func endsShort(word []byte) bool {
	n := len(word)
	if n < 2 || isVowel(word, n-1) || !isVowel(word, n-2) || n > 2 && isVowel(word, n-3) {
		return false
	}
	return word[n-1] != 'w' && word[n-1] != 'x' && word[n-1] != 'y'
}
