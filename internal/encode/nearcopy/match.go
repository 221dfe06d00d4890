package nearcopy

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// Copy is a run of a stretch that is also in a source.
type Copy struct {
	At   int // in the stretch
	From Stretch
}

// The shortest copies that cost less than the bytes themselves, which LZMA gets at about a quarter.
const (
	minOnward = 8  // one that goes on in step with the last, after bytes that were replaced
	minNear   = 16 // one that needs a short move
	minFar    = 40
	nearMove  = 1 << 10
)

const (
	hashBytes = 8
	// indexEvery leaves most positions out of the table. A copy is found a few bytes in, and then followed back.
	indexEvery = 4
	maxTries   = 24
)

// Matcher compares a stretch with its windows. It keeps its memory from call to call.
type Matcher struct {
	windows []Stretch
	ends    []int  // of each window in source
	source  []byte // the windows, end to end
	heads   []int32
	links   []int32
	shift   int
}

// Match returns the copies, in order, that make most of target. It gets each window's bytes from read.
func (m *Matcher) Match(target []byte, windows []Stretch, read func(Stretch, []byte) error) ([]Copy, error) {
	if err := m.load(windows, read); err != nil {
		return nil, err
	}
	var copies []Copy
	// The last copy ended at these places. Before the first, a file is expected to start as its source does.
	copied, cursor := 0, 0
	for at := 0; at+hashBytes <= len(target); {
		best := m.bestAt(target, at, copied, cursor)
		if best.gain <= 0 {
			at++
			continue
		}
		// The table may show a far better one only a few bytes on.
		for ahead := at + 1; ahead < at+indexEvery && ahead+hashBytes <= len(target) && !best.isAmple(); ahead++ {
			if other := m.bestAt(target, ahead, copied, cursor); other.gain > best.gain {
				best = other
			}
		}
		copies = append(copies, Copy{best.at, m.stretch(best.from, best.length)})
		copied, cursor = best.at+best.length, best.from+best.length
		at = copied
	}
	return copies, nil
}

func (m *Matcher) load(windows []Stretch, read func(Stretch, []byte) error) error {
	m.windows, m.ends, m.source = windows, m.ends[:0], m.source[:0]
	for _, w := range windows {
		start := len(m.source)
		m.source = slices.Grow(m.source, int(w.Size()))[:start+int(w.Size())]
		if err := read(w, m.source[start:]); err != nil {
			return err
		}
		m.ends = append(m.ends, len(m.source))
	}
	slots := len(m.source)/indexEvery + 1
	width := bits.Len(uint(slots))
	m.shift = 64 - width
	m.heads, m.links = append(m.heads[:0], make([]int32, 1<<width)...), append(m.links[:0], make([]int32, slots)...)
	// From the end, so that the best window is tried first. Slots count from 1, and 0 ends a list.
	for slot := (len(m.source) - hashBytes + indexEvery) / indexEvery; slot > 0; slot-- {
		head := &m.heads[m.hash(m.source[(slot-1)*indexEvery:])]
		m.links[slot-1], *head = *head, int32(slot)
	}
	return nil
}

func (m *Matcher) hash(b []byte) uint64 {
	return binary.LittleEndian.Uint64(b) * 0x9e3779b97f4a7c15 >> m.shift
}

// match is a candidate for a copy. Its gain is how much longer it is than it has to be.
type match struct{ at, from, length, gain int }

func (c match) isAmple() bool { return c.length >= 256 }

// bestAt returns the best match that covers a position of the target.
func (m *Matcher) bestAt(target []byte, at, copied, cursor int) (best match) {
	onward := cursor + at - copied
	try := func(from int) {
		if from+hashBytes > len(m.source) || binary.LittleEndian.Uint64(m.source[from:]) != binary.LittleEndian.Uint64(target[at:]) {
			return
		}
		c := m.extend(target, at, from, copied)
		switch move := from - onward; {
		case move == 0:
			c.gain = c.length - minOnward + 1
		case max(move, -move) < nearMove:
			c.gain = c.length - minNear + 1
		default:
			c.gain = c.length - minFar + 1
		}
		if c.gain > best.gain {
			best = c
		}
	}
	// Bytes were replaced, or put in.
	try(onward)
	try(cursor)
	slot := m.heads[m.hash(target[at:])]
	for tries := maxTries; slot != 0 && tries > 0 && !best.isAmple(); tries-- {
		try(int(slot-1) * indexEvery)
		slot = m.links[slot-1]
	}
	return best
}

// extend follows a match both ways: within its window, and back no further than the last copy.
func (m *Matcher) extend(target []byte, at, from, copied int) match {
	_, start, end := m.windowAt(from)
	a, b := target[at:], m.source[from:end]
	ahead := 0
	for limit := min(len(a), len(b)); ahead < limit && a[ahead] == b[ahead]; {
		ahead++
	}
	back := 0
	for back < min(at-copied, from-start) && target[at-back-1] == m.source[from-back-1] {
		back++
	}
	return match{at: at - back, from: from - back, length: back + ahead}
}

func (m *Matcher) windowAt(position int) (index, start, end int) {
	for position >= m.ends[index] {
		start = m.ends[index]
		index++
	}
	return index, start, m.ends[index]
}

func (m *Matcher) stretch(position, length int) Stretch {
	index, start, _ := m.windowAt(position)
	w := m.windows[index]
	offset := w.Start + int64(position-start)
	return Stretch{w.File, offset, offset + int64(length)}
}
