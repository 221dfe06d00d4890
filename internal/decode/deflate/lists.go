package deflate

import "github.com/sheaf/sheaf/internal/decode/wire"

const (
	// longKey is how many bytes the positions of a long list have in common, but for clashes of their hashes.
	longKey      = 6
	longHashBits = 15
	// none is the link of a position that has no other within a window before it.
	none = 1<<16 - 1
)

// links has, for each of the last positions, how far back the one before it in its list is.
type links [1 << 16]uint16

// lists join the positions whose bytes have the same hash.
type lists struct {
	// short are the lists of "Matches". ranks number the positions along each, so two of them tell how many lie between.
	short  links
	ranks  [1 << 16]uint16
	listed [1 << 16]uint16 // the last rank of each hash
	// long are no part of the format. They only lead to the same matches sooner.
	long links

	// The last position of each hash is counted from origin. That moves on with each stream, which spares clearing the tables.
	newestShort [1 << 16]int32
	newestLong  [1 << longHashBits]int32
	origin      int
	hashShift   uint
	hashMask    uint16
	// inserted is where insertAhead goes on.
	inserted int
	Effort
}

func (w *window) startLists(memLevel int) {
	w.origin += w.length + none
	if w.origin > 1<<30 {
		clear(w.newestShort[:])
		clear(w.newestLong[:])
		w.origin = none
	}
	hashBits := uint(memLevel + 7)
	w.hashShift, w.hashMask = (hashBits+minMatch-1)/minMatch, 1<<hashBits-1
	w.inserted, w.Effort = 0, Effort{}
}

// insert puts positions at the front of their short lists.
func (w *window) insert(from, to int) {
	data, shift, mask, origin := w.data[:to+minMatch-1], w.hashShift&15, w.hashMask, w.origin
	hash := uint16(data[from])<<shift ^ uint16(data[from+1])
	for i, b := range data[from+2:] {
		at := from + i
		hash = (hash<<shift ^ uint16(b)) & mask
		back := origin + at - int(w.newestShort[hash])
		w.newestShort[hash] = int32(origin + at)
		w.short[uint16(at)] = uint16(min(back, none))
		w.listed[hash]++
		w.ranks[uint16(at)] = w.listed[hash]
	}
}

// insertAhead enters the next positions in both kinds of list. The lazy levels insert every position, so that can be done
// before they are parsed.
func (w *window) insertAhead() {
	const stride = 4 << 10
	from, to := min(w.inserted, w.length), min(w.inserted+stride, w.length)
	w.insert(from, to)
	data, origin := w.data, w.origin
	for at := from; at < to; at++ {
		hash := wire.Uint64(data[at:at+8]) << (64 - 8*longKey) * 0x9e3779b97f4a7c15 >> (64 - longHashBits)
		w.long[uint16(at)] = uint16(min(origin+at-int(w.newestLong[hash]), none))
		w.newestLong[hash] = int32(origin + at)
	}
	w.inserted += stride
}

// quickMatch gives what longestMatch does, for a fraction of its steps.
//
// A match that is longer than the best so far repeats every key within that length. So it is enough to walk the list of any one
// of those keys, and the one whose last occurrence is farthest back is likely the rarest. The ranks tell whether the level would
// have tried a candidate that is found so.
func (e *Encoder) quickMatch(first, toBeat int) (length, distance int) {
	data, at, oldest := e.data, e.at, max(0, e.at-e.maxDistance)
	// Only the first candidate may be the oldest position, and gzip compares past the end, where the lists stop.
	if first == oldest || e.GNU && e.length-at < maxMatch {
		return e.longestMatch(first, toBeat)
	}
	tries, enough := e.limits(toBeat)
	length = toBeat
	if e.Filtered {
		length = max(length, maxFiltered)
	}
	// The list is that of the key at this offset. Those at offsets under judged have been considered.
	list, key := &e.short, minMatch
	var offset, judged, farthest int
	candidate, left := at, tries
	for length < e.length-at {
		if key == minMatch && length+1 >= longKey {
			list, key, judged, farthest = &e.long, longKey, 0, 0
		}
		for ; judged+key <= length+1; judged++ {
			if back := int(list[uint16(at+judged)]); back > farthest {
				farthest, offset, candidate = back, judged, at
			}
		}
		ends, tail := data[length-1:], wire.Uint16(data[at+length-1:])
		n := 0
		for n <= length {
			candidate -= int(list[uint16(candidate+offset)])
			if candidate <= oldest {
				e.Candidates += tries - left
				return length, distance
			}
			left--
			if left < 0 {
				e.Candidates += tries
				return e.longestMatch(first, toBeat)
			}
			if wire.Uint16(ends[candidate:candidate+2]) == tail {
				n = commonLength(data[candidate:], data[at:])
			}
		}
		if int(e.ranks[uint16(at)]-e.ranks[uint16(candidate)]) > tries {
			break
		}
		length, distance = n, at-candidate
		if n >= enough {
			break
		}
	}
	e.Candidates += tries - left
	return min(length, e.length-at), distance
}
