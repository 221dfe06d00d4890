package htmlfile

import (
	"encoding/binary"
	"math/bits"
)

// firstCharacters are the first release's. They have no '>', and so need no escape.
var firstCharacters = newAlphabet([2]byte{0, 125}, [2]byte{'\r', 126}, [2]byte{'>', 127})

// decodeFirstGroup reads a group of the first forms, which is one little-endian number with its highest digit first.
func decodeFirstGroup(digits spelling) group {
	const (
		limbDigits = 9 // as many as fit in 64 bits
		limbBase   = base * base * base * base * base * base * base * base * base
		limbs      = groupDigits / limbDigits
	)
	var number [limbs]uint64
	for top := range limbs {
		var carry uint64
		for _, c := range digits[top*limbDigits:][:limbDigits] {
			carry = carry*base + uint64(firstCharacters[c])
		}
		for i := 0; i <= top; i++ {
			high, low := bits.Mul64(number[i], limbBase)
			number[i], carry = bits.Add64(low, carry, 0)
			carry += high
		}
	}
	var spelled [8 * limbs]byte
	for i, limb := range number {
		binary.LittleEndian.PutUint64(spelled[8*i:], limb)
	}
	return group(spelled[:])
}
