package spelling

import (
	"slices"
	"strings"
)

// prefixes are those of the paper's Appendix B. "under" comes before "un", as it must be stripped in preference.
var prefixes = [...]string{
	"anti", "auto", "bio", "counter", "dis", "electro", "en", "fore", "geo", "hyper",
	"intra", "inter", "iso", "kilo", "magneto", "meta", "micro", "mid", "milli", "mis",
	"mono", "multi", "non", "out", "over", "photo", "poly", "pre", "pseudo", "psycho",
	"re", "semi", "stereo", "sub", "super", "tele", "thermo", "ultra", "under", "un",
}

// A suffix gives the stems to try for what is left of a word without its ending. No rule means: do not strip.
type suffix struct {
	ending string
	stems  rule
}

type rule func(rest string) []string

// plurals can only end a word: no other suffix follows them.
var plurals = [...]suffix{
	{"hes", with("he", "h")}, {"ses", with("se", "s")}, {"xes", with("xe", "x")}, {"zes", with("ze", "z")},
	{"oes", with("oe", "o")}, {"ies", fromY}, {"s", afterNoY}, {"ss", nil}, {"xs", nil}, {"zs", nil}, {"shs", nil},
}

// suffixes are the rest of the paper's Appendix A. Only the longest ending that fits is stripped.
var suffixes = [...]suffix{
	{"er", likeEr}, {"ed", likeEr}, {"est", likeEr}, {"ier", fromY}, {"ied", fromY}, {"iest", fromY},
	{"ater", nil}, {"cter", nil},

	{"ing", likeIng}, {"ist", likeIng}, {"ism", likeIng}, {"ity", likeIng}, {"ize", likeIng}, {"able", likeIng},
	{"cable", nil}, {"gable", nil}, {"ceable", with("ce")}, {"geable", with("ge")},
	{"blity", nil}, {"bility", with("ble")}, {"fiable", with("fy")}, {"logist", with("logy")},

	{"graphic", with("graphy")}, {"istic", with("ist")}, {"itic", with("ite")}, {"like", with("")},
	{"logic", with("logy")}, {"ment", with("")}, {"mental", with("ment")}, {"metry", with("meter")},
	{"nce", with("nt")}, {"ncy", with("nt")}, {"ship", with("")}, {"ical", with("ic")}, {"ional", with("ion")},

	{"ly", afterNoY}, {"ful", afterNoY}, {"hood", with("")}, {"less", afterNoY}, {"ness", afterNoY},
	{"ily", fromY}, {"iful", fromY}, {"ihood", fromY}, {"iless", fromY}, {"iness", fromY},
	{"bly", with("ble")}, {"blely", nil}, {"icly", nil},

	{"ification", with("ify")}, {"ization", with("ize")}, {"ction", with("ct")}, {"rtion", with("rt")},
	{"ation", with("ate")}, {"ator", with("ate")}, {"ctor", with("ct")}, {"ive", with("ion")},

	{"an", ofName("a")}, {"onian", ofName("on")},
}

// with puts each of these endings in the place of the suffix.
func with(endings ...string) rule {
	return func(rest string) []string {
		stems := make([]string, len(endings))
		for i, ending := range endings {
			stems[i] = rest + ending
		}
		return stems
	}
}

// ofName is like with, for capitalized words only.
func ofName(ending string) rule {
	return func(rest string) []string {
		if !isCapitalized(rest) {
			return nil
		}
		return []string{rest + ending}
	}
}

// fromY undoes the change of y to i, which comes only after a consonant: copier, but not plaied.
func fromY(rest string) []string {
	if isVowel(rest[len(rest)-1]) {
		return nil
	}
	return []string{rest + "y", rest + "ie"}
}

// afterNoY strips a suffix unless it should have changed a y to i, as in flys and happyness. A name keeps its y.
func afterNoY(rest string) []string {
	if endsInConsonantAnd('y', rest) && !isCapitalized(rest) {
		return nil
	}
	return []string{rest}
}

// likeEr strips a suffix that starts with e, and which therefore follows neither e nor an unchanged y.
func likeEr(rest string) []string {
	if endsInConsonantAnd('y', rest) || strings.HasSuffix(rest, "e") {
		return []string{rest + "e"}
	}
	return likeIng(rest)
}

// likeIng strips a suffix that starts with a vowel, before which a silent e is dropped and a consonant may double.
func likeIng(rest string) []string {
	last := len(rest) - 1
	switch {
	case endsInConsonantAnd('e', rest) || strings.HasSuffix(rest, "ue"):
		return nil
	case doublesItsEnd(rest):
		return []string{rest + "e"}
	case last > 0 && rest[last] == rest[last-1] && doublesItsEnd(rest[:last]):
		return []string{rest + "e", rest, rest[:last]}
	}
	return []string{rest + "e", rest}
}

// doublesItsEnd reports whether a stem is like map, which makes mapping, and not like mix or neat.
func doublesItsEnd(stem string) bool {
	last := len(stem) - 1
	if last > 0 && strings.IndexAny(stem, vowels) == last-1 {
		return !isVowel(stem[last]) && stem[last] != 'x' && stem[last] != 'w'
	}
	return stopList().doubling[stem]
}

const vowels = "aeiouyAEIOUY"

func isVowel(letter byte) bool { return strings.IndexByte(vowels, letter) >= 0 }

func endsInConsonantAnd(letter byte, word string) bool {
	last := len(word) - 1
	return last > 0 && word[last] == letter && !isVowel(word[last-1])
}

// Bounds that keep short or contrived words from being derived by chance, or at great cost.
const (
	minStem        = 2
	minAfterPrefix = 3
	maxSuffixes    = 4
	maxDerived     = 64
)

// anyStem reports whether found is true of the word, or of any stem that stripping affixes leaves.
// Prefixes go first, so that the rule for monosyllables sees the map in unmapped.
func anyStem(word string, found func(stem string) bool) bool {
	if found(word) {
		return true
	}
	if len(word) > maxDerived {
		return false
	}
	for _, stem := range strip(word, plurals[:]) {
		if found(stem) || anySuffixStem(stem, maxSuffixes-1, found) {
			return true
		}
	}
	if anySuffixStem(word, maxSuffixes, found) {
		return true
	}
	for _, prefix := range &prefixes {
		if rest, ok := strings.CutPrefix(word, prefix); ok {
			return len(rest) >= minAfterPrefix && strings.ContainsAny(rest, vowels) && anyStem(rest, found)
		}
	}
	return false
}

func anySuffixStem(word string, left int, found func(stem string) bool) bool {
	for _, stem := range strip(word, suffixes[:]) {
		if strings.ContainsAny(stem, vowels) && (found(stem) || left > 1 && anySuffixStem(stem, left-1, found)) {
			return true
		}
	}
	return false
}

// strip applies the rule of the longest ending in the table that the word has.
func strip(word string, table []suffix) []string {
	var longest suffix
	for _, s := range table {
		if len(s.ending) > len(longest.ending) && len(s.ending) < len(word) && strings.HasSuffix(word, s.ending) {
			longest = s
		}
	}
	if longest.stems == nil {
		return nil
	}
	stems := longest.stems(word[:len(word)-len(longest.ending)])
	return slices.DeleteFunc(stems, func(stem string) bool { return len(stem) < minStem })
}
