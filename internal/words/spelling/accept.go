// Package spelling is the spelling checker of McIlroy's "Development of a Spelling List": a word is looked up
// in a set, then with its affixes stripped, unless a stop list knows it for a false derivation.
// docs/words.md has the rules, and the format of a hashed list.
package spelling

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Set is a spelling list, as far as it has to be known: it may answer yes for a few words that it was not given.
type Set interface {
	Has(key string) bool
}

// Plain is a set that keeps its words.
type Plain map[string]struct{}

// Has reports whether key is in the set.
func (p Plain) Has(key string) bool {
	_, ok := p[key]
	return ok
}

// Add adds a word. One such as McIlroy is also added in capitals, because no rule leads back from there.
func (p Plain) Add(word string) {
	p[word] = struct{}{}
	if rest := afterFirstLetter(word); rest != strings.ToLower(rest) {
		p[strings.ToUpper(word)] = struct{}{}
	}
}

// AddText adds the words of a text, so that an entry such as helter-skelter is split as a document's would be.
func (p Plain) AddText(text string) {
	for word := range Words(text) {
		p.Add(word)
	}
}

// Union is the set of what is in any of its parts.
type Union []Set

// Has reports whether key is in any part.
func (u Union) Has(key string) bool {
	for _, set := range u {
		if set.Has(key) {
			return true
		}
	}
	return false
}

// Accepts reports whether a word, as Words gives it, is in the set or is derived from one that is.
func Accepts(set Set, word string) bool {
	forms := caseForms(word)
	for _, form := range forms {
		if set.Has(form) {
			return true
		}
	}
	if owner, ok := cutPossessive(word); ok {
		return utf8.RuneCountInString(owner) == 1 || !strings.Contains(owner, "'") && Accepts(set, owner)
	}
	if isOrdinal(word) {
		return true
	}
	stops := stopList().words
	stopped := func(stem string) bool { return stops[stem] && !set.Has(stem) }
	derived := false
	for _, form := range forms {
		if anyStem(form, stopped) {
			return false
		}
		derived = derived || anyStem(form, func(stem string) bool { return stem != form && set.Has(stem) })
	}
	return derived
}

// caseForms returns the spellings in a list that a word matches. A capital in the list must be matched,
// but any word may start a sentence or be set in capitals.
func caseForms(word string) []string {
	if !isCapitalized(word) {
		return []string{word}
	}
	rest := afterFirstLetter(word)
	first, lowRest := word[:len(word)-len(rest)], strings.ToLower(rest)
	if rest != lowRest && rest == strings.ToUpper(rest) {
		return []string{word, first + lowRest, strings.ToLower(word)}
	}
	return []string{word, strings.ToLower(first) + rest}
}

func isCapitalized(word string) bool {
	first, _ := utf8.DecodeRuneInString(word)
	return unicode.IsUpper(first)
}

func afterFirstLetter(word string) string {
	_, size := utf8.DecodeRuneInString(word)
	return word[size:]
}

func cutPossessive(word string) (owner string, ok bool) {
	owner, ok = strings.CutSuffix(word, "'s")
	if ok {
		return owner, true
	}
	owner, ok = strings.CutSuffix(word, "'S")
	return owner, ok && owner == strings.ToUpper(owner)
}

// isOrdinal accepts 13th and 21st, and not 13rd.
func isOrdinal(word string) bool {
	ending := strings.TrimLeft(word, "0123456789,")
	number := word[:len(word)-len(ending)]
	if number == "" {
		return false
	}
	want, last := "th", number[len(number)-1]
	if teen := strings.HasSuffix(number[:len(number)-1], "1"); !teen && '1' <= last && last <= '3' {
		want = [...]string{"st", "nd", "rd"}[last-'1']
	}
	return strings.EqualFold(ending, want)
}
