// Package sha256 is the hash of FIPS 180-4 for the stubs, which cannot link the standard library's.
package sha256

import "math/bits"

// Size is the length of a digest, and BlockSize that of the blocks which the hash works on.
const (
	Size      = 32
	BlockSize = 64
)

// Hash takes a message in parts. Its zero value is that of the empty message, and a copy goes on independently.
type Hash struct {
	state   [8]uint32 // unset until the first block
	pending [BlockSize]byte
	length  uint64
}

// Reset starts a new message.
func (h *Hash) Reset() { h.length = 0 }

// Write adds to the message. It never fails.
func (h *Hash) Write(p []byte) (int, error) {
	for rest := p; len(rest) > 0; {
		if h.length == 0 {
			h.state = initial
		}
		n := copy(h.pending[h.length%BlockSize:], rest)
		rest = rest[n:]
		h.length += uint64(n)
		if h.length%BlockSize == 0 {
			h.compress()
		}
	}
	return len(p), nil
}

// Sum appends the digest of the message so far, which may go on afterwards.
func (h *Hash) Sum(dst []byte) []byte {
	// Section 5.1.1: a 1 bit, zeros, and the length in bits as the last eight bytes of a block.
	const lengthSize = 8
	padding := [BlockSize + lengthSize]byte{0x80}
	size := BlockSize - (h.length+lengthSize)%BlockSize + lengthSize
	for i := range uint64(lengthSize) {
		padding[size-1-i] = byte(8 * h.length >> (8 * i))
	}
	last := *h
	_, _ = last.Write(padding[:size])
	for _, word := range last.state {
		dst = append(dst, byte(word>>24), byte(word>>16), byte(word>>8), byte(word))
	}
	return dst
}

// compress mixes the pending block into the state, as in section 6.2.2, whose letters it keeps.
func (h *Hash) compress() {
	var w [64]uint32
	for t := range 16 {
		b := h.pending[4*t:][:4]
		w[t] = uint32(b[0])<<24 | uint32(b[1])<<16 | uint32(b[2])<<8 | uint32(b[3])
	}
	for t := 16; t < len(w); t++ {
		x, y := w[t-15], w[t-2]
		w[t] = w[t-16] + (right(x, 7) ^ right(x, 18) ^ x>>3) + w[t-7] + (right(y, 17) ^ right(y, 19) ^ y>>10)
	}
	s := &h.state
	a, b, c, d, e, f, g, hh := s[0], s[1], s[2], s[3], s[4], s[5], s[6], s[7]
	for t := range w {
		choice, majority := e&f^^e&g, a&b^a&c^b&c
		t1 := hh + (right(e, 6) ^ right(e, 11) ^ right(e, 25)) + choice + rounds[t] + w[t]
		t2 := (right(a, 2) ^ right(a, 13) ^ right(a, 22)) + majority
		a, b, c, d, e, f, g, hh = t1+t2, a, b, c, d+t1, e, f, g
	}
	for i, word := range [...]uint32{a, b, c, d, e, f, g, hh} {
		s[i] += word
	}
}

func right(x uint32, n int) uint32 { return bits.RotateLeft32(x, -n) }

// initial holds the fractions of the square roots of the first 8 primes.
var initial = [8]uint32{
	0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a, 0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19,
}

// rounds holds the fractions of the cube roots of the first 64 primes.
var rounds = [64]uint32{
	0x428a2f98, 0x71374491, 0xb5c0fbcf, 0xe9b5dba5, 0x3956c25b, 0x59f111f1, 0x923f82a4, 0xab1c5ed5,
	0xd807aa98, 0x12835b01, 0x243185be, 0x550c7dc3, 0x72be5d74, 0x80deb1fe, 0x9bdc06a7, 0xc19bf174,
	0xe49b69c1, 0xefbe4786, 0x0fc19dc6, 0x240ca1cc, 0x2de92c6f, 0x4a7484aa, 0x5cb0a9dc, 0x76f988da,
	0x983e5152, 0xa831c66d, 0xb00327c8, 0xbf597fc7, 0xc6e00bf3, 0xd5a79147, 0x06ca6351, 0x14292967,
	0x27b70a85, 0x2e1b2138, 0x4d2c6dfc, 0x53380d13, 0x650a7354, 0x766a0abb, 0x81c2c92e, 0x92722c85,
	0xa2bfe8a1, 0xa81a664b, 0xc24b8b70, 0xc76c51a3, 0xd192e819, 0xd6990624, 0xf40e3585, 0x106aa070,
	0x19a4c116, 0x1e376c08, 0x2748774c, 0x34b0bcb5, 0x391c0cb3, 0x4ed8aa4a, 0x5b9cca4f, 0x682e6ff3,
	0x748f82ee, 0x78a5636f, 0x84c87814, 0x8cc70208, 0x90befffa, 0xa4506ceb, 0xbef9a3f7, 0xc67178f2,
}
