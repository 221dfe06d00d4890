package nearcopy

import (
	"cmp"
	"slices"
)

// Index knows where each anchor has been seen. Files are numbered as they are added, and can copy only from earlier ones,
// or from their own earlier parts.
type Index struct {
	files   []indexed
	anchors []anchor
	// latest has the last anchor with each hash.
	latest map[uint64]int32
}

type indexed struct {
	size       int64
	first, end int32 // its anchors
	// chains has the stretches that are recipes, in order.
	chains []chain
}

type chain struct {
	start, end int64
	length     int
}

type anchor struct {
	offset int64
	file   int32
	// first and previous are the anchors with the same hash. Both are this one if it is the first.
	first, previous int32
	// usable is the last one before with that hash that may be copied from, once Lead has looked for it.
	usable int32
	// files is kept in the first: in how many files the hash is.
	files int32
}

// Add adds the next file, and returns its number.
func (x *Index) Add(size int64, sketch Sketch) int {
	if x.latest == nil {
		x.latest = map[uint64]int32{}
	}
	file, start := int32(len(x.files)), int32(len(x.anchors))
	for _, s := range sketch {
		own := int32(len(x.anchors))
		a := anchor{offset: s.offset, file: file, first: own, previous: own, usable: own, files: 1}
		if previous, seen := x.latest[s.hash]; seen {
			a.first, a.previous = x.anchors[previous].first, previous
			if previous < start {
				x.anchors[a.first].files++
			}
		}
		x.anchors, x.latest[s.hash] = append(x.anchors, a), own
	}
	x.files = append(x.files, indexed{size: size, first: start, end: int32(len(x.anchors))})
	return int(file)
}

// Known returns the share of a sketch's anchors that the index has.
func (x *Index) Known(sketch Sketch) float64 {
	known := 0
	for _, s := range sketch {
		if _, seen := x.latest[s.hash]; seen {
			known++
		}
	}
	return float64(known) / float64(max(1, len(sketch)))
}

// Stretch is a part of a file.
type Stretch struct {
	File       int
	Start, End int64
}

// Size returns how many bytes it has.
func (s Stretch) Size() int64 { return s.End - s.Start }

// Settle records that a stretch has become a recipe, at the head of a chain of that length. Stretches come in order.
func (x *Index) Settle(s Stretch, length int) {
	x.files[s.File].chains = append(x.files[s.File].chains, chain{s.Start, s.End, length})
}

// Chain returns the longest chain of recipes behind any byte of a stretch.
func (x *Index) Chain(s Stretch) (length int) {
	chains := x.files[s.File].chains
	first, _ := slices.BinarySearchFunc(chains, s.Start+1, func(c chain, at int64) int { return cmp.Compare(c.end, at) })
	for _, c := range chains[first:] {
		if c.start >= s.End {
			break
		}
		length = max(length, c.length)
	}
	return length
}

// within returns the numbers of the first anchor in a stretch, and of the first after it.
func (x *Index) within(s Stretch) (first, end int32) {
	f := &x.files[s.File]
	after := func(offset int64) int32 {
		i, _ := slices.BinarySearchFunc(x.anchors[f.first:f.end], offset+1, func(a anchor, at int64) int { return cmp.Compare(a.offset, at) })
		return f.first + int32(i)
	}
	return after(s.Start), after(s.End)
}

// Repeats reports whether any anchor of a file has been seen before.
func (x *Index) Repeats(file int) bool {
	f := &x.files[file]
	for i := f.first; i < f.end; i++ {
		if x.anchors[i].first != i {
			return true
		}
	}
	return false
}
