package phraseenc

import (
	"context"
	"math/bits"
	"sync"

	"github.com/sheaf/sheaf/internal/work"
)

// bit is the unit of every cost. Costs are integers, so that the output is the same on every CPU.
const bit = 64

// Multiplying by these, which are 2ⁿ over the golden ratio, spreads a key over the top bits: Knuth's Fibonacci hashing.
const golden32, golden64 = 0x9e3779b1, 0x9e3779b97f4a7c15

// fractions holds log2(1+i/256) in units of bit, found by repeated squaring.
var fractions = sync.OnceValue(func() *[256]uint8 {
	var table [256]uint8
	for i := range table {
		x, log := uint64(256+i)<<22, 0 // x has 30 bits after the point
		for range 7 {
			x = x * x >> 30
			log <<= 1
			if x >= 2<<30 {
				x >>= 1
				log |= 1
			}
		}
		table[i] = uint8((log + 1) >> 1)
	}
	return &table
})

// log2 returns the logarithm of n, which is positive, in units of bit.
func log2[T int | int32 | uint32 | int64](n T) int32 {
	zeros := bits.LeadingZeros64(uint64(n))
	return int32(63-zeros)*bit + int32(fractions()[uint8(uint64(n)<<zeros>>55)])
}

// slotOf is the inverse of phrase.SlotRange.
func slotOf(n uint32) uint32 {
	if n < 4 {
		return n
	}
	shift := uint32(bits.Len32(n) - 2)
	return 2*shift + n>>shift
}

// inParallel does jobs 0 to n-1 on all cores. Each core calls newWorker once, for a function with its own scratch space.
func inParallel(n int, newWorker func() func(job int)) {
	// No job fails, and nothing stops them.
	_ = work.EachWith(context.Background(), maxWorkers, n, func() func(int) error {
		do := newWorker()
		return func(job int) error {
			do(job)
			return nil
		}
	})
}

// maxWorkers bounds the scratch space, some of which has an entry for each symbol.
const maxWorkers = 16

// forEach does jobs 0 to n-1 on all cores.
func forEach(n int, do func(job int)) { work.Do(maxWorkers, n, do) }
