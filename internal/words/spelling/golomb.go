package spelling

import (
	"math"
	"math/bits"
)

// golomb is the infinite Huffman code of the paper's Appendix C. The first x numbers take k-1 bits,
// the next m take k, and each later block of m takes one bit more than the block before.
type golomb struct {
	m, x uint64
	k    int
}

func newGolomb(m uint64) golomb {
	k := bits.Len64(m-1) + 1
	return golomb{m: m, x: 1<<(k-1) - m, k: k}
}

// golombFor returns the shortest code for numbers that fall off geometrically, with this mean.
func golombFor(mean uint64) golomb { return newGolomb(uint64(math.Ln2*float64(mean)) + 1) }

func (g golomb) write(w *bitWriter, n uint64) {
	if n < g.x {
		w.write(n, g.k-1)
		return
	}
	for range (n - g.x) / g.m {
		w.write(1, 1)
	}
	w.write(2*g.x+(n-g.x)%g.m, g.k)
}

func (g golomb) read(r *bitReader) uint64 {
	window := r.read(g.k - 1)
	if window < g.x {
		return window
	}
	for blocks := uint64(0); !r.short; blocks++ {
		window = (window<<1 | r.read(1)) & (1<<g.k - 1)
		if window < 2*g.x+g.m {
			return window - g.x + blocks*g.m
		}
	}
	return 0
}

// bitWriter fills each byte from its highest bit.
type bitWriter struct {
	out  []byte
	used int
}

func (w *bitWriter) write(value uint64, width int) {
	for width--; width >= 0; width-- {
		if w.used%8 == 0 {
			w.out = append(w.out, 0)
		}
		w.out[len(w.out)-1] |= byte(value>>width&1) << (7 - w.used%8)
		w.used++
	}
}

type bitReader struct {
	in    []byte
	used  int
	short bool // a read ran past the end
}

func (r *bitReader) read(width int) (value uint64) {
	for range width {
		if r.used == 8*len(r.in) {
			r.short = true
			return 0
		}
		value = value<<1 | uint64(r.in[r.used/8]>>(7-r.used%8)&1)
		r.used++
	}
	return value
}
