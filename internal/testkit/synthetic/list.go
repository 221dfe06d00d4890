package synthetic

import (
	"slices"
	"strings"
)

// Words returns count distinct words of the language of Text, sorted, and about one in ten with a capital.
func (s *Source) Words(count int) []string {
	words := make([]string, 0, count)
	for word := 1; len(words) < count; word += 1 + s.IntN(5) {
		words = append(words, string(appendWord(nil, word)))
		if len(words) == count {
			slices.Sort(words)
			words = slices.Compact(words)
		}
	}
	for i, word := range words {
		if s.IntN(10) == 0 {
			words[i] = strings.ToUpper(word[:1]) + word[1:]
		}
	}
	return words
}
