package htmlfile

import (
	"encoding/binary"
	"math/bits"
)

// A group of 47 bytes is one little-endian number, spelled as 54 digits of base 125, highest first.
// The digits are the ASCII characters that a comment keeps as they are: all but NUL, CR and '>'.
const (
	groupBytes  = 47
	groupDigits = 54
	base        = 125
	limbDigits  = 9 // as many as fit in 64 bits
	limbBase    = base * base * base * base * base * base * base * base * base
	limbs       = groupDigits / limbDigits
)

// swap turns a digit into its character and back: each stands for itself, but the three
// that a comment cannot hold trade places with the three that are no digit.
func swap(c byte) byte {
	switch c {
	case 0:
		return base
	case '\r':
		return base + 1
	case '>':
		return base + 2
	case base:
		return 0
	case base + 1:
		return '\r'
	case base + 2:
		return '>'
	}
	return c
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
		var digits [groupDigits]byte
		for top := limbs - 1; top >= 0; top-- {
			var rest uint64
			for i := top; i >= 0; i-- {
				number[i], rest = bits.Div64(rest, number[i], limbBase)
			}
			for i := limbDigits - 1; i >= 0; i-- {
				digits[top*limbDigits+i] = swap(byte(rest % base))
				rest /= base
			}
		}
		dst = append(dst, digits[:]...)
	}
	return append(dst, commentClose...)
}

// decodeGroup reads one group into the first groupBytes of its result. It needs no error: any one changed
// character changes the first byte, since the base is odd, and the container's checksums find that.
func decodeGroup(digits []byte) (group [8 * limbs]byte) {
	var number [limbs]uint64
	for top := range limbs {
		var carry uint64
		for _, c := range digits[top*limbDigits:][:limbDigits] {
			carry = carry*base + uint64(swap(c))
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
