package listenc

import (
	"unicode/utf8"

	"github.com/sheaf/sheaf/internal/decode/list"
)

// takeCapitals lowers the capitals of word that a pattern can restore, and returns that pattern.
func takeCapitals(word []byte) list.Capitals {
	first, run := 0, 0 // bytes in the first capital, and in all that lead the word
	for {
		r, size := utf8.DecodeRune(word[run:])
		if isCapital := list.IsSmall(r + list.CaseShift); !isCapital {
			if several := run > first; several && !list.IsSmall(r) {
				lower(word[:run])
				return list.Leading
			}
			break
		}
		if run == 0 {
			first = size
		}
		run += size
	}
	if first == 0 {
		return list.None
	}
	lower(word[:first])
	return list.Initial
}

// lower turns a run of capitals into their small letters.
func lower(capitals []byte) {
	for len(capitals) > 0 {
		r, _ := utf8.DecodeRune(capitals)
		capitals = capitals[utf8.EncodeRune(capitals, r+list.CaseShift):]
	}
}
