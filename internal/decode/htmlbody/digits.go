// Package htmlbody reads the digits in which an HTML file holds its container. It is the part of package htmlfile
// that a stub needs too, to take a page as the base of an update. See docs/format-html.md.
package htmlbody

// A group of 47 bytes is spelled as 54 digits of base 125. See "Digits" in the format.
const (
	GroupBytes  = 47
	GroupDigits = 54
	Base        = 125
)

type (
	// Group is the bytes of a group.
	Group [GroupBytes]byte
	// Spelling is its characters.
	Spelling [GroupDigits]byte
)

// DigitsAfter says how many digits have been split off once so many bytes of a group have been taken in. Two digits
// are held back until the end. So the number in hand always fits 29 bits, which is what makes this quick in JavaScript.
func DigitsAfter(taken int) int {
	const heldBack = 2
	if taken == GroupBytes {
		return GroupDigits
	}
	return max(taken*GroupDigits/GroupBytes-heldBack, 0)
}

// An alphabet turns a digit into its character, and back. Each digit is the character of its own value, but for some
// pairs that trade places. The table holds the bits in which the two differ.
type alphabet [256]byte

func (a *alphabet) swap(c byte) byte { return c ^ a[c] }

// characters has no NUL, which a parser changes, and no line end, which editors change. A group's first digit is at
// most 112, so the last three pairs keep '#', '-' and '>' from the start of a group, and so of a comment.
var characters = alphabet{
	0: 125, 125: 125,
	'\n': '\n' ^ 126, 126: '\n' ^ 126,
	'\r': '\r' ^ 127, 127: '\r' ^ 127,
	'#': '#' ^ 122, 122: '#' ^ 122,
	'-': '-' ^ 123, 123: '-' ^ 123,
	'>': '>' ^ 124, 124: '>' ^ 124,
}

// Character returns the character of a digit.
func Character(digit byte) byte { return characters.swap(digit) }

// Two hyphens could end a comment, or start a server-side include. So they are taken out of their group, which then starts
// with EscapeMark and the digit of their position. No other group starts with so high a digit.
const (
	Hyphens    = "--"
	EscapeMark = 'x'
)

func (s *Spelling) unescape() {
	// Damage could make a group that is never done.
	for left := GroupDigits / len(Hyphens); s[0] == EscapeMark && left > 0; left-- {
		at := int(characters.swap(s[1]))
		if at > GroupDigits-len(Hyphens) {
			return
		}
		copy(s[:at], s[len(Hyphens):])
		copy(s[at:], Hyphens)
	}
}

// DecodeGroup takes the steps of the encoder backwards. It needs no error: a changed character gives other bytes,
// since the base is odd, and the container's checksums find that.
func DecodeGroup(digits Spelling) (g Group) {
	digits.unescape()
	var number uint32
	for i, d := GroupBytes-1, 0; i >= 0; i-- {
		for end := GroupDigits - DigitsAfter(i); d < end; d++ {
			number = number*Base + uint32(characters.swap(digits[d]))
		}
		g[i] = byte(number)
		number >>= 8
	}
	return g
}
