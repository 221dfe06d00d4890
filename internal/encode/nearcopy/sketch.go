// Package nearcopy finds the stretches of files that are nearly copies of earlier ones, and what to copy from where.
//
// It samples all content at anchors: places that are chosen by the bytes just before them, so that equal text has equal anchors
// wherever it lies. Anchors that a stretch shares with earlier content point to a few windows, and only those are compared
// byte by byte. So time and memory grow linearly.
package nearcopy

import (
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"sync"
)

const (
	// minSpacing is the mean distance between anchors, unless that would make more than maxAnchors.
	minSpacing = 64
	maxAnchors = 1 << 20
	// hashShift makes a byte leave the hash after 64 / hashShift others.
	hashShift = 2
)

// gear has a random number for each byte. The seed is fixed, because the same input must give the same archive.
var gear = sync.OnceValue(func() (table *[256]uint64) {
	table = new([256]uint64)
	random := rand.NewPCG(0x5eaf, 0x5eaf)
	for i := range table {
		table[i] = random.Uint64()
	}
	return table
})

// Sketch is the anchors of one file.
type Sketch []sample

type sample struct {
	offset int64 // of the byte after those that were hashed
	hash   uint64
}

// Sketcher makes sketches. It belongs to one goroutine.
type Sketcher struct {
	spacing int64
	buffer  []byte
}

// NewSketcher returns a Sketcher for one of the files that together have this size.
func NewSketcher(total int64) *Sketcher {
	return &Sketcher{spacing: max(minSpacing, total/maxAnchors), buffer: make([]byte, 128<<10)}
}

// Sketch reads a file to its end.
func (s *Sketcher) Sketch(r io.Reader) (sketch Sketch, err error) {
	table, threshold := gear(), math.MaxUint64/uint64(s.spacing)
	var hash uint64
	// A short pattern that repeats could make every few bytes an anchor.
	var offset, earliest int64
	for err == nil {
		var n int
		n, err = r.Read(s.buffer)
		for i, b := range s.buffer[:n] {
			hash = hash<<hashShift + table[b]
			if hash >= threshold {
				continue
			}
			if at := offset + int64(i) + 1; at >= earliest {
				sketch = append(sketch, sample{at, hash})
				earliest = at + s.spacing/4
			}
		}
		offset += int64(n)
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return sketch, err
}
