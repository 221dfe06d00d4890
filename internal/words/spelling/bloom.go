package spelling

import "math/big"

// The paper's earlier list had 400,000 bits for 25,000 words, at which 11 hash functions are best.
const (
	bloomBitsPerWord = 16
	bloomHashes      = 11
)

// Bloom is the superimposed code that the hashed list replaced. The benchmark measures the two side by side.
type Bloom struct {
	table  []byte
	primes []uint64 // the largest below the number of bits
}

// NewBloom returns a filter of every key of a set.
func NewBloom(keys Plain) *Bloom {
	const smallest = 8 // bytes, below whose bits there are enough primes
	b := &Bloom{table: make([]byte, max(smallest, len(keys)*bloomBitsPerWord/8))}
	for n := int64(8*len(b.table)) - 1; len(b.primes) < bloomHashes; n-- {
		if big.NewInt(n).ProbablyPrime(0) {
			b.primes = append(b.primes, uint64(n))
		}
	}
	for key := range keys {
		h := hash(key)
		for _, prime := range b.primes {
			b.table[h%prime/8] |= 1 << (h % prime % 8)
		}
	}
	return b
}

// Has reports whether all of the key's bits are set.
func (b *Bloom) Has(key string) bool {
	h := hash(key)
	for _, prime := range b.primes {
		if b.table[h%prime/8]>>(h%prime%8)&1 == 0 {
			return false
		}
	}
	return true
}

// Size returns the bytes of the table.
func (b *Bloom) Size() int { return len(b.table) }
