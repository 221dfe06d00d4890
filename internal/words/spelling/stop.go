package spelling

import (
	_ "embed"
	"strings"
	"sync"
)

//go:embed stop.txt
var stopText string

// stops are the false derivations that would come too close to a real word.
type stops struct {
	words map[string]bool
	// doubling holds the stems of several vowels that double their last letter, as a monosyllable does.
	doubling map[string]bool
}

// stopList builds the stop list from classes of real words, each with the mistake that its members invite.
var stopList = sync.OnceValue(func() stops {
	s := stops{words: map[string]bool{}, doubling: map[string]bool{}}
	class := ""
	for line := range strings.Lines(stopText) {
		line, _, _ = strings.Cut(line, "#")
		for word := range strings.FieldsSeq(line) {
			switch {
			case strings.HasPrefix(word, "["):
				class = word
			case class == "[doubling]":
				s.doubling[word] = true
			default:
				for _, mistake := range mistakes(class, word) {
					s.words[mistake] = true
				}
			}
		}
	}
	return s
})

func mistakes(class, word string) []string {
	last := word[len(word)-1:]
	switch class {
	case "[irregular-verb]":
		return []string{strings.TrimSuffix(word, "e") + "ed", word + last + "ed"}
	case "[irregular-noun]":
		return []string{word + "s", word + "es"}
	case "[-ible]":
		return []string{strings.TrimSuffix(word, "ible") + "able"}
	case "[-ar-or]":
		return []string{word[:len(word)-2] + "er"}
	case "[in-]":
		return []string{"un" + word[2:]}
	case "[em-]":
		return []string{"en" + word[2:]}
	case "[run-on]":
		var joined []string
		for _, prefix := range [...]string{"out", "over", "under", "counter", "fore", "mid"} {
			joined = append(joined, prefix+word)
		}
		return joined
	}
	return []string{word}
}
