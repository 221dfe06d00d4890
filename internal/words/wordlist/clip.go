package wordlist

import (
	"strings"

	"github.com/rivo/uniseg"
)

// Clip returns a word with blanks for the start that it shares with the one before, which leaves its new letters
// in their true columns. It always leaves one.
func Clip(before, word string) string {
	columns := 0
	for {
		letter, rest, width, _ := uniseg.FirstGraphemeClusterInString(word, -1)
		above, restAbove, _, _ := uniseg.FirstGraphemeClusterInString(before, -1)
		if letter != above || rest == "" {
			return strings.Repeat(" ", columns) + word
		}
		word, before, columns = rest, restAbove, columns+width
	}
}
