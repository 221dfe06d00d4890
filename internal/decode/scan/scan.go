// Package scan finds a byte in a text, with the processor's wide instructions where it can.
package scan

import (
	"math/bits"

	"github.com/sheaf/sheaf/internal/decode/wire"
)

// byWords is Until for any processor. It looks at eight bytes at a time.
func byWords(text []byte, b byte) int {
	const ones = 0x0101010101010101
	at := 0
	for ; at+8 <= len(text); at += 8 {
		x := wire.Uint64(text[at:at+8]) ^ ones*uint64(b) // b is now a zero, which borrows when 1 is taken from it
		if found := (x - ones) &^ x & (ones << 7); found != 0 {
			return at + bits.TrailingZeros64(found)/8
		}
	}
	for at < len(text) && text[at] != b {
		at++
	}
	return at
}
