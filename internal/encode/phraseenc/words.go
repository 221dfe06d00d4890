package phraseenc

import (
	"unicode/utf8"

	"github.com/sheaf/sheaf/internal/decode/phrase"
)

const (
	// maxDigits keeps numbers, which seldom repeat, from swelling the word list.
	maxDigits = 3
	// maxEntity is the length of the longest HTML entity that search resolves.
	maxEntity = 12
)

// wordEnd returns where the word at text[at] ends: a run of letters up to a capital after a small letter, up to
// three digits, a run of one kind of rule or space, an entity, or else one character. It stops at about limit bytes.
func wordEnd(text []byte, at, limit int) int {
	first, end := text[at], at+1
	stop := min(len(text), at+limit)
	switch {
	case isDigit(first):
		stop = min(stop, at+maxDigits)
		for end < stop && isDigit(text[end]) {
			end++
		}
	case phrase.Spaced(first):
		return lettersEnd(text, at, stop)
	case first == ' ' || first == '\t' || first == '=' || first == '-':
		for end < stop && text[end] == first {
			end++
		}
	case first == '&': // search relies on an HTML entity being one word
		return entityEnd(text, at, min(stop, at+maxEntity))
	case first >= utf8.RuneSelf:
		// Even the shortest limit keeps a Chinese or Japanese character whole.
		if size := runeSize(text[at:]); size <= max(limit, 3) {
			end = at + size
		}
	}
	return end
}

// lettersEnd returns the end of the run of letters at text[at], which a capital after a small letter also ends.
func lettersEnd(text []byte, at, stop int) int {
	end := at + runeSize(text[at:])
	hadSmall := isSmall(text[at])
	for end < stop {
		switch b := text[end]; {
		case isSmall(b):
			hadSmall = true
			end++
		case isCapital(b) && !hadSmall:
			end++
		case b >= utf8.RuneSelf && phrase.Spaced(b) && end+runeSize(text[end:]) <= stop:
			end += runeSize(text[end:])
		default:
			return end
		}
	}
	return end
}

// entityEnd returns the end of the HTML entity at text[at], or that of the ampersand if it starts none.
func entityEnd(text []byte, at, stop int) int {
	for i := at + 1; i < stop; i++ {
		b := text[i]
		if b == ';' {
			return i + 1
		}
		if inName := b == '#' || isDigit(b) || isSmall(b) || isCapital(b); !inName {
			break
		}
	}
	return at + 1
}

func isDigit(b byte) bool   { return '0' <= b && b <= '9' }
func isSmall(b byte) bool   { return 'a' <= b && b <= 'z' }
func isCapital(b byte) bool { return 'A' <= b && b <= 'Z' }

func runeSize(text []byte) int {
	_, size := utf8.DecodeRune(text)
	return size
}
