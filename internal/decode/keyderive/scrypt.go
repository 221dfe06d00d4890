package keyderive

import (
	"math/bits"

	"github.com/sheaf/sheaf/internal/decode/sha256"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// The age format fixes scrypt's block size r at 8, and its parallelism p at 1.
const cellsInRow = 2 * 8

// cell is what Salsa20 works on, and row what RFC 7914 calls a block: 1 KiB.
type (
	cell [16]uint32
	row  [cellsInRow]cell
)

// Scrypt is the function of RFC 7914. It keeps its memory, so that a second try at a passphrase takes no more.
type Scrypt struct{ table []row }

// Key derives a key with the cost N = 2^workFactor, which takes N KiB of memory (section 6).
func (s *Scrypt) Key(passphrase, salt []byte, workFactor int) Key {
	const cellSize, rowSize = 64, 64 * cellsInRow
	text := make([]byte, 0, rowSize)
	for block := range byte(rowSize / sha256.Size) {
		part := pbkdf2(passphrase, salt, 1+block)
		text = append(text, part[:]...)
	}
	var x row
	for i := range x {
		for j := range x[i] {
			x[i][j] = wire.Uint32(text[cellSize*i+4*j:])
		}
	}
	s.mix(&x, 1<<workFactor)
	text = text[:0]
	for i := range x {
		for _, word := range &x[i] {
			text = wire.AppendUint32(text, word)
		}
	}
	return pbkdf2(passphrase, text, 1)
}

// mix is scryptROMix (section 5).
func (s *Scrypt) mix(x *row, n int) {
	if len(s.table) < n {
		s.table = make([]row, n)
	}
	table := s.table[:n]
	for i := range table {
		table[i] = *x
		blockMix(x, &table[i])
	}
	var sum row
	for range n {
		other := &table[x[cellsInRow-1][0]&uint32(n-1)]
		for i := range sum {
			xor(&sum[i], &x[i], &other[i])
		}
		blockMix(x, &sum)
	}
	// With the first rows, a guess at the passphrase could be tested at almost no cost.
	clear(table)
}

// blockMix is scryptBlockMix (section 4). The even results fill the first half of to, and the odd ones the second.
func blockMix(to, from *row) {
	last := &from[cellsInRow-1]
	for i := range from {
		next := &to[i/2+i%2*cellsInRow/2]
		xor(next, last, &from[i])
		salsa(next)
		last = next
	}
}

func xor(to, a, b *cell) {
	for i := 0; i < len(to); i += 4 {
		to[i], to[i+1], to[i+2], to[i+3] = a[i]^b[i], a[i+1]^b[i+1], a[i+2]^b[i+2], a[i+3]^b[i+3]
	}
}

// salsa is the Salsa20/8 core (section 3). Its words are variables so that they can stay in registers.
func salsa(c *cell) {
	x0, x1, x2, x3, x4, x5, x6, x7 := c[0], c[1], c[2], c[3], c[4], c[5], c[6], c[7]
	x8, x9, x10, x11, x12, x13, x14, x15 := c[8], c[9], c[10], c[11], c[12], c[13], c[14], c[15]
	for range 4 {
		x0, x4, x8, x12 = quarterRound(x0, x4, x8, x12)
		x5, x9, x13, x1 = quarterRound(x5, x9, x13, x1)
		x10, x14, x2, x6 = quarterRound(x10, x14, x2, x6)
		x15, x3, x7, x11 = quarterRound(x15, x3, x7, x11)

		x0, x1, x2, x3 = quarterRound(x0, x1, x2, x3)
		x5, x6, x7, x4 = quarterRound(x5, x6, x7, x4)
		x10, x11, x8, x9 = quarterRound(x10, x11, x8, x9)
		x15, x12, x13, x14 = quarterRound(x15, x12, x13, x14)
	}
	c[0], c[1], c[2], c[3] = c[0]+x0, c[1]+x1, c[2]+x2, c[3]+x3
	c[4], c[5], c[6], c[7] = c[4]+x4, c[5]+x5, c[6]+x6, c[7]+x7
	c[8], c[9], c[10], c[11] = c[8]+x8, c[9]+x9, c[10]+x10, c[11]+x11
	c[12], c[13], c[14], c[15] = c[12]+x12, c[13]+x13, c[14]+x14, c[15]+x15
}

func quarterRound(a, b, c, d uint32) (_, _, _, _ uint32) {
	b ^= bits.RotateLeft32(a+d, 7)
	c ^= bits.RotateLeft32(b+a, 9)
	d ^= bits.RotateLeft32(c+b, 13)
	a ^= bits.RotateLeft32(d+c, 18)
	return a, b, c, d
}
