package htmlfile

import "bytes"

// A group of 47 bytes is spelled as 54 digits of base 125. See "Digits" in docs/format-html.md.
const (
	groupBytes  = 47
	groupDigits = 54
	base        = 125
)

// digitsAfter says how many digits have been split off once so many bytes of a group have been taken in. Two digits
// are held back until the end. So the number in hand always fits 29 bits, which is what makes this quick in JavaScript.
var digitsAfter = func() (after [groupBytes + 1]int) {
	const heldBack = 2
	for taken := range after {
		after[taken] = max(taken*groupDigits/groupBytes-heldBack, 0)
	}
	after[groupBytes] = groupDigits
	return after
}()

// An alphabet turns a digit into its character, and back. Each digit is the character of its own value, but for some
// pairs that trade places.
type alphabet [256]byte

func newAlphabet(pairs ...[2]byte) *alphabet {
	a := new(alphabet)
	for c := range a {
		a[c] = byte(c)
	}
	for _, pair := range pairs {
		a[pair[0]], a[pair[1]] = pair[1], pair[0]
	}
	return a
}

// characters has no NUL, which a parser changes, and no line end, which editors change. A group's first digit is at
// most 112, so the last three pairs keep '#', '-' and '>' from the start of a group, and so of a comment.
var characters = newAlphabet([2]byte{0, 125}, [2]byte{'\n', 126}, [2]byte{'\r', 127}, [2]byte{'#', 122}, [2]byte{'-', 123}, [2]byte{'>', 124})

// Two hyphens could end a comment, or start a server-side include. So they are taken out of their group, which then starts
// with escapeMark and the digit of their position. No other group starts with so high a digit.
const (
	hyphens    = "--"
	escapeMark = 'x'
)

type (
	group    [groupBytes]byte
	spelling [groupDigits]byte
)

func (s *spelling) escape() {
	for at := bytes.Index(s[:], []byte(hyphens)); at >= 0; at = bytes.Index(s[:], []byte(hyphens)) {
		copy(s[len(hyphens):], s[:at])
		s[0], s[1] = escapeMark, characters[at]
	}
}

func (s *spelling) unescape() {
	// Damage could make a group that is never done.
	for left := groupDigits / len(hyphens); s[0] == escapeMark && left > 0; left-- {
		at := int(characters[s[1]])
		if at > groupDigits-len(hyphens) {
			return
		}
		copy(s[:at], s[len(hyphens):])
		copy(s[at:], hyphens)
	}
}

// AppendComment appends one HTML comment that holds data, padded with zeros to a whole group.
func AppendComment(dst, data []byte) []byte {
	dst = append(dst, commentOpen...)
	for len(data) > 0 {
		var g group
		data = data[copy(g[:], data):]
		digits := encodeGroup(&g)
		dst = append(dst, digits[:]...)
	}
	return append(dst, commentClose...)
}

func encodeGroup(g *group) (digits spelling) {
	var number uint32
	for i, b := range g {
		number = number<<8 | uint32(b)
		for d := digitsAfter[i]; d < digitsAfter[i+1]; d++ {
			digits[groupDigits-1-d] = characters[number%base]
			number /= base
		}
	}
	digits.escape()
	return digits
}

// decodeGroup takes the steps of encodeGroup backwards. It needs no error: a changed character gives other bytes,
// since the base is odd, and the container's checksums find that.
func decodeGroup(digits spelling) (g group) {
	digits.unescape()
	var number uint32
	for i, d := groupBytes-1, 0; i >= 0; i-- {
		for ; d < groupDigits-digitsAfter[i]; d++ {
			number = number*base + uint32(characters[digits[d]])
		}
		g[i] = byte(number)
		number >>= 8
	}
	return g
}
