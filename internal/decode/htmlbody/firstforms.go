package htmlbody

import "math/bits"

// firstCharacters are the first release's. They have no '>', and so need no escape.
var firstCharacters = alphabet{
	0: 125, 125: 125,
	'\r': '\r' ^ 126, 126: '\r' ^ 126,
	'>': '>' ^ 127, 127: '>' ^ 127,
}

// DecodeFirstGroup reads a group of the first forms, which is one little-endian number with its highest digit first.
func DecodeFirstGroup(digits Spelling) (g Group) {
	const (
		limbDigits = 9 // as many as fit in 64 bits
		limbBase   = Base * Base * Base * Base * Base * Base * Base * Base * Base
		limbs      = GroupDigits / limbDigits
	)
	var number [limbs]uint64
	for top := range limbs {
		var carry uint64
		for _, c := range digits[top*limbDigits:][:limbDigits] {
			carry = carry*Base + uint64(firstCharacters.swap(c))
		}
		for i := 0; i <= top; i++ {
			high, low := bits.Mul64(number[i], limbBase)
			number[i], carry = bits.Add64(low, carry, 0)
			carry += high
		}
	}
	for i := range g {
		g[i] = byte(number[i/8] >> (i % 8 * 8))
	}
	return g
}
