package chachapoly

import (
	"math/bits"

	"github.com/sheaf/sheaf/internal/decode/wire"
)

// poly is Poly1305 (section 2.5) for whole blocks, which is all that the construction of section 2.8 gives it.
// It computes modulo p = 2^130 - 5, in words of 64 bits with the lowest first.
type poly struct {
	h    [3]uint64 // the accumulator. It stays below 5 * 2^128, which is less than 2p.
	r, s [2]uint64
}

func newPoly(key *[KeySize]byte) poly {
	return poly{
		r: [2]uint64{wire.Uint64(key[0:]) & 0x0ffffffc0fffffff, wire.Uint64(key[8:]) & 0x0ffffffc0ffffffc},
		s: [2]uint64{wire.Uint64(key[16:]), wire.Uint64(key[24:])},
	}
}

// authenticate returns the tag of a ciphertext: that of the text, padded with zeros, and then of two lengths.
func authenticate(key *[KeySize]byte, text []byte) [TagSize]byte {
	p := newPoly(key)
	rest := text
	for ; len(rest) >= TagSize; rest = rest[TagSize:] {
		p.add(wire.Uint64(rest), wire.Uint64(rest[8:]))
	}
	if len(rest) > 0 {
		var last [TagSize]byte
		copy(last[:], rest)
		p.add(wire.Uint64(last[:]), wire.Uint64(last[8:]))
	}
	const additionalData = 0
	p.add(additionalData, uint64(len(text)))
	return p.tag()
}

// add sets h to (h + block + 2^128) * r.
func (p *poly) add(low, high uint64) {
	h0, carry := bits.Add64(p.h[0], low, 0)
	h1, carry := bits.Add64(p.h[1], high, carry)
	h2 := p.h[2] + carry + 1

	// Both words of r are below 2^60 and h2 is below 8, so no sum in a column overflows.
	r0, r1 := p.r[0], p.r[1]
	high00, t0 := bits.Mul64(h0, r0)
	high01, low01 := bits.Mul64(h0, r1)
	high10, low10 := bits.Mul64(h1, r0)
	high11, low11 := bits.Mul64(h1, r1)
	t1, carry01 := bits.Add64(high00, low01, 0)
	t1, carry10 := bits.Add64(t1, low10, 0)
	t2, carry := bits.Add64(low11, high01+high10+h2*r0+carry01+carry10, 0)
	t3 := high11 + h2*r1 + carry

	// 2^130 is 5 modulo p. So what lies above bit 130 is added to the rest four times, and then once more.
	four0, four1 := t2&^3, t3
	h0, carry = bits.Add64(t0, four0, 0)
	h1, carry = bits.Add64(t1, four1, carry)
	h2 = t2&3 + carry
	p.h[0], carry = bits.Add64(h0, four0>>2|four1<<62, 0)
	p.h[1], carry = bits.Add64(h1, four1>>2, carry)
	p.h[2] = h2 + carry
}

// tag returns the low 128 bits of h modulo p, plus s.
func (p *poly) tag() (tag [TagSize]byte) {
	// h is at least p just if h + 5 reaches 2^130, and then taking p from it adds 5 to its low bits.
	_, carry := bits.Add64(p.h[0], 5, 0)
	_, carry = bits.Add64(p.h[1], 0, carry)
	reached := (p.h[2] + carry) >> 2
	low, carry := bits.Add64(p.h[0], 5*reached, 0)
	high := p.h[1] + carry

	low, carry = bits.Add64(low, p.s[0], 0)
	high += p.s[1] + carry
	for i := range 8 {
		tag[i], tag[8+i] = byte(low>>(8*i)), byte(high>>(8*i))
	}
	return tag
}
