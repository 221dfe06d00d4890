package command

import (
	"errors"
	"strings"
)

var errUnclosed = errors.New("a quote is not closed")

// split cuts a line into words as a shell would, and expands nothing. A backslash takes the meaning from the next
// character, unless it is there to separate folders.
func split(line string, backslashEscapes bool) (words []string, err error) {
	var word strings.Builder
	var quote byte // that is open
	inWord := false
	for i := 0; i < len(line); i++ {
		c := line[i]
		escapes := backslashEscapes && c == '\\' && i+1 < len(line) &&
			(quote == 0 || quote == '"' && strings.IndexByte("\"\\$`", line[i+1]) >= 0)
		switch {
		case escapes:
			i++
			word.WriteByte(line[i])
		case quote != 0 && c == quote:
			quote = 0
		case quote == 0 && (c == '"' || c == '\''):
			quote = c
		case quote == 0 && (c == ' ' || c == '\t' || c == '\n'):
			if inWord {
				words = append(words, word.String())
			}
			word.Reset()
			inWord = false
			continue
		default:
			word.WriteByte(c)
		}
		inWord = true
	}
	if quote != 0 {
		return nil, errUnclosed
	}
	if inWord {
		words = append(words, word.String())
	}
	return words, nil
}
