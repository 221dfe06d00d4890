// Package chachapoly decrypts ChaCha20-Poly1305, as RFC 8439 defines it, for the stubs, which cannot link a library's.
// No branch and no address depends on a key or on the text.
package chachapoly

import (
	"math/bits"

	"github.com/sheaf/sheaf/internal/decode/wire"
)

// Lengths in bytes.
const (
	KeySize   = 32
	NonceSize = 12
	TagSize   = 16
	blockSize = 64
)

// Open decrypts in place a message that ends in its tag, and has no additional data (section 2.8).
// It checks the tag first, and leaves the message as it is if that fails.
func Open(key *[KeySize]byte, nonce *[NonceSize]byte, sealed []byte) (plain []byte, ok bool) {
	if len(sealed) < TagSize {
		return nil, false
	}
	text, tag := sealed[:len(sealed)-TagSize], sealed[len(sealed)-TagSize:]
	var oneTimeKey [KeySize]byte
	xorStream(key, nonce, 0, oneTimeKey[:]) // section 2.6
	if want := authenticate(&oneTimeKey, text); !Equal(want[:], tag) {
		return nil, false
	}
	xorStream(key, nonce, 1, text)
	return text, true
}

// Equal compares two tags in a time that depends only on their lengths.
func Equal(a, b []byte) bool {
	if len(a) != len(b) {
		return false
	}
	var difference byte
	for i := range a {
		difference |= a[i] ^ b[i]
	}
	return difference == 0
}

// xorStream adds the key stream, from the block with the given number on, to text (section 2.4).
func xorStream(key *[KeySize]byte, nonce *[NonceSize]byte, counter uint32, text []byte) {
	state := [16]uint32{0x61707865, 0x3320646e, 0x79622d32, 0x6b206574, 12: counter} // "expand 32-byte k"
	for i := range 8 {
		state[4+i] = wire.Uint32(key[4*i:])
	}
	for i := range 3 {
		state[13+i] = wire.Uint32(nonce[4*i:])
	}
	for len(text) > 0 {
		var block [blockSize]byte
		n := copy(block[:], text)
		xorBlock(&block, &state)
		copy(text, block[:n])
		text = text[n:]
		state[12]++
	}
}

// xorBlock adds one block of the key stream to a block of text (section 2.3).
func xorBlock(block *[blockSize]byte, state *[16]uint32) {
	x := *state
	for range 10 {
		x[0], x[4], x[8], x[12] = quarterRound(x[0], x[4], x[8], x[12])
		x[1], x[5], x[9], x[13] = quarterRound(x[1], x[5], x[9], x[13])
		x[2], x[6], x[10], x[14] = quarterRound(x[2], x[6], x[10], x[14])
		x[3], x[7], x[11], x[15] = quarterRound(x[3], x[7], x[11], x[15])

		x[0], x[5], x[10], x[15] = quarterRound(x[0], x[5], x[10], x[15])
		x[1], x[6], x[11], x[12] = quarterRound(x[1], x[6], x[11], x[12])
		x[2], x[7], x[8], x[13] = quarterRound(x[2], x[7], x[8], x[13])
		x[3], x[4], x[9], x[14] = quarterRound(x[3], x[4], x[9], x[14])
	}
	for i := range x {
		b := (*[4]byte)(block[4*i:])
		word := wire.Uint32(b[:]) ^ (x[i] + state[i])
		b[0], b[1], b[2], b[3] = byte(word), byte(word>>8), byte(word>>16), byte(word>>24)
	}
}

// quarterRound is that of section 2.1.
func quarterRound(a, b, c, d uint32) (_, _, _, _ uint32) {
	a += b
	d = bits.RotateLeft32(d^a, 16)
	c += d
	b = bits.RotateLeft32(b^c, 12)
	a += b
	d = bits.RotateLeft32(d^a, 8)
	c += d
	b = bits.RotateLeft32(b^c, 7)
	return a, b, c, d
}
