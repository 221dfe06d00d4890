package phrase

import "github.com/sheaf/sheaf/internal/decode/wire"

// blocks is a series of blocks with the tables to read them by. A block is read only as far as a page needs it,
// and the reading is taken up there for the next.
type blocks struct {
	tables
	data      []byte
	bookmarks []bookmark
}

// bookmark is how far a block has been read.
type bookmark struct {
	state   uint64
	at, end uint32 // in data
	done    uint32 // how many of its words or symbols
	// Of the last phrase read.
	first uint32
	gap   int32
}

// readLengths reads the length of each of so many blocks.
func (b *blocks) readLengths(r *reader, t Table, count int) bool {
	b.bookmarks = wire.Resize(b.bookmarks, count)
	at := uint32(0)
	for i := range b.bookmarks {
		end := at + r.number(t)
		if int(end) > len(b.data) {
			return false
		}
		b.bookmarks[i] = bookmark{at: at, end: end}
		at = end
	}
	return true
}

// open sets r to read on from a bookmark.
//
//go:noinline
func (b *blocks) open(r *reader, m *bookmark) {
	if m.done == 0 {
		r.start(b.data[m.at:m.end])
	} else {
		*r = reader{state: m.state, src: b.data[m.at:m.end]}
	}
}

// moveTo records that r has read the block up to and including the item with this index in it.
func (m *bookmark) moveTo(r *reader, last uint32) {
	m.state = r.state
	m.at += uint32(r.at)
	m.done = last + 1
}
