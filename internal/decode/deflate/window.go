package deflate

import (
	"math/bits"

	"github.com/sheaf/sheaf/internal/decode/wire"
)

const (
	minMatch = 3
	maxMatch = 258
	// minAhead is how much input the programs keep ahead of the position, as long as there is more.
	minAhead  = maxMatch + minMatch + 1
	maxWindow = 1 << 15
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

	hashShift uint
	// newest has the last position of each hash, and older for each position in the window the one before with the same hash.
	// As in the programs, 0 stands for none, so nothing matches the content's first byte.
	newest []int32
	older  [maxWindow]int32
}

func (e *Encoder) startWindow(content []byte) {
	w := &e.window
	w.data = wire.Resize(w.data, len(content)+overrun)
	clear(w.data[copy(w.data, content):])
	w.length, w.at = len(content), 0
	w.size = 1 << e.WindowBits
	w.maxDistance = w.size - minAhead
	w.base, w.loaded, w.ended = 0, min(w.length, 2*w.size), false
	hashBits := e.MemLevel + 7
	w.hashShift = uint(hashBits+minMatch-1) / minMatch
	w.newest = wire.Resize(w.newest, 1<<hashBits)
	clear(w.newest)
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

// insert enters a position under the hash of its three bytes, and returns the one before with that hash.
func (w *window) insert(at int) int {
	three, shift := w.data[at:at+minMatch], w.hashShift&31
	hash := ((int(three[0])<<shift^int(three[1]))<<shift ^ int(three[2])) & (len(w.newest) - 1)
	candidate := w.newest[hash]
	w.older[at&(maxWindow-1)] = candidate
	w.newest[hash] = int32(at)
	return int(candidate)
}

// firstCandidate inserts the position, and returns where the search for its match starts, or 0 if there is no search.
func (e *Encoder) firstCandidate() int {
	if e.loaded-e.at < minAhead {
		e.refill()
	}
	if e.length-e.at < minMatch {
		return 0
	}
	candidate := e.insert(e.at)
	atBufferEnd := e.GNU && e.at-e.base > 2*e.size-minAhead
	if candidate <= e.base || e.at-candidate > e.maxDistance || atBufferEnd {
		return 0
	}
	return candidate
}

// longestMatch returns the nearest of the longest matches among the candidates that the level tries. If none is longer than
// toBeat, the length is at most that, and the distance means nothing.
func (e *Encoder) longestMatch(candidate, toBeat int) (length, distance int) {
	effort := &efforts[e.Level-1]
	tries, enough, ahead := int(effort.tries), int(effort.enough), e.length-e.at
	if toBeat >= int(effort.good) {
		tries /= 4
	}
	if !e.GNU {
		enough = min(enough, ahead)
	}
	data, at, oldest := e.data, e.at, max(0, e.at-e.maxDistance)
	length = toBeat
	// A longer match has the same two bytes at the end of this one, and that test turns down nearly every candidate.
	tail := wire.Uint16(data[at+length-1:])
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
		candidate = int(e.older[candidate&(maxWindow-1)])
		tries--
		if candidate <= oldest || tries == 0 {
			break
		}
	}
	return min(length, ahead), distance
}

func commonLength(a, b []byte) int {
	for n := 0; n < maxMatch; n += 8 {
		if difference := wire.Uint64(a[n:]) ^ wire.Uint64(b[n:]); difference != 0 {
			return min(maxMatch, n+bits.TrailingZeros64(difference)/8)
		}
	}
	return maxMatch
}
