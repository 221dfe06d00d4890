package deflate

import (
	"math/bits"

	"github.com/sheaf/sheaf/internal/decode/wire"
)

const (
	minMatch = 3
	maxMatch = 258
	// minAhead is how much input the programs keep ahead of the position, as long as there is more.
	minAhead = maxMatch + minMatch + 1
	// overrun is the room after the content that a comparison may look into, eight bytes at a time.
	overrun = maxMatch + 8
)

// window finds matches. See "The window" and "Matches".
//
// The programs work in a buffer of two windows, which they slide along the content. Here all of the content is in memory, but
// where that buffer would be still decides a few things.
type window struct {
	data   []byte // the content, and overrun more bytes
	length int    // of the content
	at     int    // the position that is being parsed

	size        int
	maxDistance int
	base        int  // where the programs' buffer starts
	loaded      int  // and how far it is filled
	ended       bool // gzip has seen the end, and slides no more

	lists
}

func (e *Encoder) startWindow(content []byte) {
	w := &e.window
	w.data = content[:len(content)+overrun]
	clear(w.data[len(content):])
	w.startLists(e.MemLevel)
	w.length, w.at = len(content), 0
	w.size = 1 << e.WindowBits
	w.maxDistance = w.size - minAhead
	w.base, w.loaded, w.ended = 0, min(w.length, 2*w.size), false
}

// refill follows the programs' buffer. It is called whenever less than minAhead is loaded ahead of the position.
func (e *Encoder) refill() {
	if e.ended {
		return
	}
	if e.at-e.base >= e.size+e.maxDistance {
		e.base += e.size
	}
	if e.GNU && e.loaded == e.length {
		e.ended = true
		// gzip compares past the end, where it has put two zeros, and after those is what the buffer held before it slid.
		if e.base > 0 {
			for i := e.length + 2; i < len(e.data); i++ {
				e.data[i] = e.data[i-e.size]
			}
		}
	}
	e.loaded = min(e.length, e.base+2*e.size)
}

// firstCandidate returns where the search for the position's match starts, or 0 if there is no search.
// The position must be in its list.
func (e *Encoder) firstCandidate() int {
	if e.loaded-e.at < minAhead {
		e.refill()
	}
	if e.length-e.at < minMatch {
		return 0
	}
	candidate := e.at - int(e.short[uint16(e.at)])
	atBufferEnd := e.GNU && e.at-e.base > 2*e.size-minAhead
	if candidate <= e.base || e.at-candidate > e.maxDistance || atBufferEnd {
		return 0
	}
	return candidate
}

// limits returns how many candidates a search tries, and the length that ends it.
func (e *Encoder) limits(toBeat int) (tries, enough int) {
	effort := &efforts[e.Level-1]
	tries, enough = int(effort.tries), int(effort.enough)
	if toBeat >= int(effort.good) {
		tries /= 4
	}
	if !e.GNU {
		enough = min(enough, e.length-e.at)
	}
	return tries, enough
}

// longestMatch returns the nearest of the longest matches among the candidates that the level tries. If none is longer than
// toBeat, the length is at most that, and the distance means nothing.
func (e *Encoder) longestMatch(candidate, toBeat int) (length, distance int) {
	tries, enough := e.limits(toBeat)
	data, at, oldest := e.data, e.at, max(0, e.at-e.maxDistance)
	length = toBeat
	// A longer match has the same two bytes at the end of this one, and that test turns down nearly every candidate.
	tail := wire.Uint16(data[at+length-1:])
	e.Candidates += tries
	for {
		if end := candidate + length; uint16(data[end-1])|uint16(data[end])<<8 == tail {
			if n := commonLength(data[candidate:], data[at:]); n > length {
				length, distance = n, at-candidate
				if n >= enough {
					break
				}
				tail = wire.Uint16(data[at+length-1:])
			}
		}
		candidate -= int(e.short[uint16(candidate)])
		tries--
		if candidate <= oldest || tries == 0 {
			break
		}
	}
	e.Candidates -= tries
	return min(length, e.length-at), distance
}

func commonLength(a, b []byte) int {
	for n := 0; n < maxMatch; n += 8 {
		if difference := wire.Uint64(a[n:]) ^ wire.Uint64(b[n:]); difference != 0 {
			return min(maxMatch, n+bits.TrailingZeros64(difference)/8)
		}
	}
	return maxMatch
}
