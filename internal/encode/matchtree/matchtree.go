// Package matchtree finds, for each position of a chunk, the earlier places where the same bytes are. The LZMA and
// zstd encoders both choose among these.
package matchtree

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/sheaf/sheaf/internal/decode/wire"
)

const (
	// hashedBytes choose the tree that a position goes in. Shorter matches come from tables of the latest pair and triple.
	hashedBytes  = 4
	shortHashLog = 16
	multiplier   = 0x9E3779B1
	// Past farthestPair, two bytes copied save too little to be worth teaching a model that distance.
	farthestPair = 4096
	// So many trees are fetched from memory at a time, down to this depth. The tables for the first bytes are in the cache anyway.
	fetchedAtOnce, fetchedDepth, firstFetched = 32, 12, 128 << 10
)

// Effort bounds the search at each position.
type Effort struct {
	Depth      int // how many earlier positions to compare
	GoodLength int // a match this long is taken without looking further
}

// Match says that Length bytes are also Distance + 1 bytes back.
type Match struct{ Length, Distance uint32 }

// Finder keeps the positions seen in binary trees, sorted by the bytes that follow, with the latest at the root.
// It stores a position plus one, so that zero means none. Its tables take about nine bytes for each byte of a chunk.
type Finder struct {
	Effort
	data           []byte
	pairs, triples [1 << shortHashLog]uint32
	roots          []uint32
	rootShift      int
	children       [][2]uint32 // the lesser and the greater
	found          []Match
	fetchedTo      int
}

// Reset starts on a chunk.
func (f *Finder) Reset(data []byte, effort Effort) {
	f.data, f.Effort, f.fetchedTo = data, effort, firstFetched
	rootLog := max(bits.Len(uint(len(data)))-3, 10)
	f.roots, f.rootShift = wire.Resize(f.roots, 1<<rootLog), 32-rootLog
	if cap(f.children) < len(data) {
		f.children = make([][2]uint32, len(data))
	}
	clear(f.roots)
	clear(f.pairs[:])
	clear(f.triples[:])
}

// Release lets go of the chunk, and keeps the tables.
func (f *Finder) Release() { f.data = nil }

// CommonLength returns how far data at from and at the later pos agree, given that it is between known and limit.
func CommonLength(data []byte, from, pos, known, limit int) int {
	n := known
	for ; pos+n+8 <= len(data); n += 8 {
		difference := binary.LittleEndian.Uint64(data[from+n:from+n+8]) ^ binary.LittleEndian.Uint64(data[pos+n:pos+n+8])
		if difference != 0 || n+8 >= limit {
			return min(n+bits.TrailingZeros64(difference)>>3, limit)
		}
	}
	for n < limit && data[from+n] == data[pos+n] {
		n++
	}
	return n
}

func (f *Finder) root(pos int) *uint32 {
	return &f.roots[binary.LittleEndian.Uint32(f.data[pos:])*multiplier>>(f.rootShift&31)]
}

// fetchAhead walks down the trees of the next few positions side by side, and changes nothing. One walk waits for memory at
// each step, but these wait together, and leave in the cache most of what Insert will read.
func (f *Finder) fetchAhead(pos int) {
	f.fetchedTo = pos + fetchedAtOnce
	data, children := f.data, f.children
	if f.fetchedTo+2*8 > len(data) {
		return
	}
	type walk struct{ next, pos uint32 }
	var walks [fetchedAtOnce]walk
	for i := range walks {
		walks[i] = walk{*f.root(pos + i), uint32(pos + i)}
	}
	left := len(walks)
	for depth := min(f.Depth, fetchedDepth); depth > 0 && left > 1; depth-- {
		// There is no branch here that depends on what is read, since a wrong guess at one would stop the other reads.
		kept := uint(0)
		for _, w := range walks[:left] {
			from := w.next - 1 - uint32(int32(w.next-1)>>31)
			theirs, ours := binary.BigEndian.Uint64(data[from:from+8]), binary.BigEndian.Uint64(data[w.pos:w.pos+8])
			_, borrow := bits.Sub64(binary.BigEndian.Uint64(data[from+8:from+16]), binary.BigEndian.Uint64(data[w.pos+8:w.pos+16]), 0)
			_, isLesser := bits.Sub64(theirs, ours, borrow)
			next := children[from][isLesser&1]
			walks[kept%fetchedAtOnce] = walk{next, w.pos}
			kept += uint((-next & -w.next) >> 31)
		}
		left = int(kept)
	}
}

// Insert adds pos, and returns its matches that are longer than shortest, each longer and farther than the one before.
// Their lengths stop at GoodLength. They last until the next call.
func (f *Finder) Insert(pos, shortest int) []Match {
	data, found := f.data, f.found[:0]
	limit := min(len(data)-pos, f.GoodLength)
	if limit < hashedBytes {
		return nil
	}
	if pos >= f.fetchedTo {
		f.fetchAhead(pos)
	}
	start, root := binary.LittleEndian.Uint32(data[pos:]), f.root(pos)
	next := int(*root)
	*root = uint32(pos + 1)
	for _, latest := range [...]*uint32{&f.pairs[uint16(start)], &f.triples[start<<8*multiplier>>(32-shortHashLog)]} {
		from := int(*latest) - 1
		*latest = uint32(pos + 1)
		if from >= 0 && shortest < limit {
			if n := CommonLength(data, from, pos, 0, limit); n > shortest && (n > 2 || pos-from <= farthestPair) {
				shortest, found = n, append(found, Match{uint32(n), uint32(pos - from - 1)})
			}
		}
	}

	// The walk splits the old tree into what sorts before pos and what sorts after it.
	children := f.children
	lesser, greater := &children[pos][0], &children[pos][1]
	lesserLength, greaterLength := 0, 0
	var rest [2]uint32
	for depth := f.Depth; next != 0 && depth > 0; depth-- {
		from := next - 1
		node := &children[from]
		below := *node
		n := CommonLength(data, from, pos, min(lesserLength, greaterLength), limit)
		if n > shortest {
			shortest, found = n, append(found, Match{uint32(n), uint32(pos - from - 1)})
		}
		if n == limit {
			rest = below
			break
		}
		if data[from+n] < data[pos+n] {
			*lesser, lesser, lesserLength, next = uint32(next), &node[1], n, int(below[1])
		} else {
			*greater, greater, greaterLength, next = uint32(next), &node[0], n, int(below[0])
		}
	}
	*lesser, *greater = rest[0], rest[1]
	f.found = found
	return found
}

// Skip adds the positions from pos up to end.
func (f *Finder) Skip(pos, end int) {
	for ; pos < end; pos++ {
		f.Insert(pos, math.MaxInt)
	}
}
