// Package language tells which language a document is in, and has the rules by which search finds the forms of its words.
// The builder puts the rules of an archive's languages in its header, so no extractor carries any.
package language

import (
	"slices"
	"strings"
	"sync"
	"unicode"
)

// Number is what an archive knows a language by.
type Number uint8

// None is English, whose endings search knows itself, or a language that has no rules.
const None Number = 0

// rules are those of one language.
type rules struct {
	// tags are the codes that declare it, and those of close relatives that its endings serve.
	tags string
	// common are its most frequent short words.
	common string
	// script is the name of one that few other languages are written in, or "".
	script string
	forms  string
}

// commonEnglish keeps English text from being taken for the language of a quotation in it.
const commonEnglish = "the of and to a in is that it for with as on be are this by or not you can from an if was at which i do no so all"

// Rules returns those of all languages, as a header has them.
func Rules() []string {
	var fields []string
	for i, r := range all {
		fields = append(fields, string(rune(i+1))+r.forms)
	}
	return fields
}

// ByTag returns the language that a tag such as "pt-BR" declares.
func ByTag(tag string) Number {
	code, _, _ := strings.Cut(strings.ReplaceAll(strings.ToLower(tag), "_", "-"), "-")
	return Number(1 + slices.IndexFunc(all, func(r rules) bool { return slices.Contains(strings.Fields(r.tags), code) }))
}

// speakers lists the languages that have each common word.
var speakers = sync.OnceValue(func() map[string][]Number {
	byWord := map[string][]Number{}
	for i, r := range slices.Concat([]rules{{common: commonEnglish}}, all) {
		for word := range strings.FieldsSeq(r.common) {
			byWord[word] = append(byWord[word], Number(i))
		}
	}
	return byWord
})

// Of tells the language of some text, and whether there is enough to tell it by.
func Of(text string) (n Number, sure bool) {
	// Prose has one of its language's common words in every three or so, and source code and lists have far fewer.
	const wordsPerCommon = 8
	words := strings.Fields(strings.ToLower(text))
	if n, found := byScript(words); found {
		return n, true
	}
	counts := make([]int, len(all)+1)
	varied := make([]int, len(all)+1) // how many different words those are, not counting single letters
	seen := map[string]bool{}
	for _, word := range words {
		word = strings.TrimRight(word, ",.")
		for _, n := range speakers()[word] {
			counts[n]++
			if !seen[word] && len(word) > 1 {
				varied[n]++
			}
		}
		seen[word] = true
	}
	most := slices.Max(counts)
	n = Number(slices.Index(counts, most))
	// A few words may do for a short text, but in a long one they are chance.
	const wordsPerVariety, enoughVariety = 12, 6
	isVaried := varied[n] >= min(1+len(words)/wordsPerVariety, enoughVariety)
	if !isVaried || most*wordsPerCommon < len(words) {
		return None, false
	}
	return n, true
}

// byScript finds a language by its script, if a good part of the words are in that. Manuals are full of Latin names.
func byScript(words []string) (n Number, found bool) {
	const wordsPerNative = 4
	for i, r := range all {
		if r.script == "" {
			continue
		}
		native := 0
		for _, word := range words {
			if strings.ContainsFunc(word, func(c rune) bool { return c > unicode.MaxLatin1 && unicode.Is(unicode.Scripts[r.script], c) }) {
				native++
			}
		}
		if native > 0 && native*wordsPerNative >= len(words) {
			return Number(i + 1), true
		}
	}
	return None, false
}
