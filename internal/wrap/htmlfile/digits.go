package htmlfile

import (
	"bytes"
	"encoding/binary"
	"math/bits"
)

// A group of 47 bytes is one little-endian number, spelled as 54 digits of base 125, highest first.
// See "Digits" in docs/format-html.md.
const (
	groupBytes  = 47
	groupDigits = 54
	base        = 125
	limbDigits  = 9 // as many as fit in 64 bits
	limbBase    = base * base * base * base * base * base * base * base * base
	limbs       = groupDigits / limbDigits
)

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

var (
	// current has no NUL, which a parser changes, and no line end, which editors change. A group's first digit is at
	// most 112, so the last three pairs keep '#', '-' and '>' from the start of a group, and so of a comment.
	current = newAlphabet([2]byte{0, 125}, [2]byte{'\n', 126}, [2]byte{'\r', 127}, [2]byte{'#', 122}, [2]byte{'-', 123}, [2]byte{'>', 124})
	// withLineEnds is the first release's. It has no '>', so it needs no escape.
	withLineEnds = newAlphabet([2]byte{0, 125}, [2]byte{'\r', 126}, [2]byte{'>', 127})
)

// Two hyphens could end a comment, or start a server-side include. So they are taken out of their group, which then starts
// with escapeMark and the digit of their position. No other group starts with so high a digit.
const (
	hyphens    = "--"
	escapeMark = 'x'
)

type spelling [groupDigits]byte

func (s *spelling) escape() {
	for at := bytes.Index(s[:], []byte(hyphens)); at >= 0; at = bytes.Index(s[:], []byte(hyphens)) {
		copy(s[len(hyphens):], s[:at])
		s[0], s[1] = escapeMark, current[at]
	}
}

func (s *spelling) unescape() {
	// Damage could make a group that is never done.
	for left := groupDigits / len(hyphens); s[0] == escapeMark && left > 0; left-- {
		at := int(current[s[1]])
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
		var group [8 * limbs]byte
		data = data[copy(group[:groupBytes], data):]
		var number [limbs]uint64
		for i := range number {
			number[i] = binary.LittleEndian.Uint64(group[8*i:])
		}
		var digits spelling
		for top := limbs - 1; top >= 0; top-- {
			var rest uint64
			for i := top; i >= 0; i-- {
				number[i], rest = bits.Div64(rest, number[i], limbBase)
			}
			for i := limbDigits - 1; i >= 0; i-- {
				digits[top*limbDigits+i] = current[rest%base]
				rest /= base
			}
		}
		digits.escape()
		dst = append(dst, digits[:]...)
	}
	return append(dst, commentClose...)
}

// decodeGroup reads one group into the first groupBytes of its result. It needs no error: a changed
// character gives other bytes, and the container's checksums find that.
func (a *alphabet) decodeGroup(digits spelling) (group [8 * limbs]byte) {
	if a == current {
		digits.unescape()
	}
	var number [limbs]uint64
	for top := range limbs {
		var carry uint64
		for _, c := range digits[top*limbDigits:][:limbDigits] {
			carry = carry*base + uint64(a[c])
		}
		for i := 0; i <= top; i++ {
			high, low := bits.Mul64(number[i], limbBase)
			number[i], carry = bits.Add64(low, carry, 0)
			carry += high
		}
	}
	for i, limb := range number {
		binary.LittleEndian.PutUint64(group[8*i:], limb)
	}
	return group
}
