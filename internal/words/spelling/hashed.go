package spelling

import (
	"bytes"
	"cmp"
	"errors"
	"hash/crc32"
	"maps"
	"math/bits"
	"slices"
	"strings"

	"github.com/sheaf/sheaf/internal/decode/wire"
)

const (
	// HashedMagic starts a hashed list. A version byte follows.
	HashedMagic   = "\x89spell\x1a"
	hashedVersion = 1

	// spread is the hash values for each word: one look-up in so many succeeds by chance.
	// It is as large as 14 bits a word allow, because a word with affixes takes several look-ups.
	spread = 5600
	// maxGolomb keeps the sums of a damaged list from overflowing.
	maxGolomb = 1 << 24
)

var (
	errHashedDamaged = errors.New("the hashed word list is damaged")
	errHashedVersion = errors.New("the hashed word list needs a newer sheaf")
)

// Hashed is a set that keeps only the hash values of its words.
type Hashed struct {
	size   uint64 // of the range of values
	values []uint64
}

// hash is FNV-1a, and then a round that lets a word's last letter reach the highest bits.
func hash(key string) uint64 {
	h := uint64(0xcbf29ce484222325)
	for i := range len(key) {
		h = (h ^ uint64(key[i])) * 0x100000001b3
	}
	return (h ^ h>>32) * 0x9e3779b97f4a7c15
}

func (h *Hashed) value(key string) uint64 {
	value, _ := bits.Mul64(hash(key), h.size)
	return value
}

// NewHashed hashes every key of a set.
func NewHashed(keys Plain) *Hashed {
	h := &Hashed{size: uint64(len(keys)) * spread}
	for key := range keys {
		h.values = append(h.values, h.value(key))
	}
	slices.Sort(h.values)
	h.values = slices.Compact(h.values)
	return h
}

// Has reports whether key hashes to one of the set's values.
func (h *Hashed) Has(key string) bool {
	_, found := slices.BinarySearch(h.values, h.value(key))
	return found
}

// Bytes returns the set as a file: the differences between its values, in a Golomb code.
func (h *Hashed) Bytes() []byte {
	code := golombFor(spread)
	w := bitWriter{out: append([]byte(HashedMagic), hashedVersion)}
	for _, n := range [...]uint64{uint64(len(h.values)), h.size, code.m} {
		w.out = wire.AppendUint(w.out, int64(n))
	}
	next := uint64(0)
	for _, value := range h.values {
		code.write(&w, value-next)
		next = value + 1
	}
	return wire.AppendUint32(w.out, crc32.ChecksumIEEE(w.out))
}

// ParseHashed is the inverse of Bytes.
func ParseHashed(file []byte) (*Hashed, error) {
	end := len(file) - crc32.Size
	if !bytes.HasPrefix(file, []byte(HashedMagic)) || end < len(HashedMagic) || crc32.ChecksumIEEE(file[:end]) != wire.Uint32(file[end:]) {
		return nil, errHashedDamaged
	}
	c := wire.Cursor{Rest: file[len(HashedMagic):end]}
	if c.Byte() > hashedVersion {
		return nil, errHashedVersion
	}
	count, size, m := c.Count(8*len(c.Rest)), uint64(c.Uint()), uint64(c.Count(maxGolomb))
	if c.Bad || m == 0 {
		return nil, errHashedDamaged
	}
	h := &Hashed{size: size, values: make([]uint64, count)}
	code, r, next := newGolomb(m), bitReader{in: c.Rest}, uint64(0)
	for i := range h.values {
		h.values[i] = next + code.read(&r)
		if r.short || h.values[i] >= size {
			return nil, errHashedDamaged
		}
		next = h.values[i] + 1
	}
	if (r.used+7)/8 != len(r.in) {
		return nil, errHashedDamaged
	}
	return h, nil
}

// Cull returns the words that are left when each that the others account for is dropped.
// All of the words are still accepted.
func Cull(words Plain) Plain {
	// Stems come before what is derived from them, and small letters before capitals.
	order := slices.SortedFunc(maps.Keys(words), func(a, b string) int {
		return cmp.Or(cmp.Compare(len(a), len(b)), strings.Compare(b, a))
	})
	kept := make(Plain)
	for _, word := range order {
		if stopList().words[word] || !Accepts(kept, word) {
			kept[word] = struct{}{}
		}
	}
	return kept
}
