package phrase

import "github.com/sheaf/sheaf/internal/decode/codec"

const (
	// Expanded phrases are kept in a cache. It starts small, since one page needs little, and grows up to a limit.
	minCache = 4 * codec.MaxPage
	maxCache = 12 << 20
	// overrun is how far a wide copy may read and write past the end of a symbol.
	overrun = 32

	lastPart = 1 << 31
)

// spell decodes the block that holds a word: "Type 10: word list".
func (d *Decoder) spell(index int) bool {
	var r reader
	t := d.words.rows
	r.start(d.words.block(index / WordBlock))
	index -= index % WordBlock
	var buffer [2 + MaxWord]byte // the word, after two zeros that are the context of its start
	size := 0
	for i, id := range d.wordIDs[index:min(index+WordBlock, len(d.wordIDs))] {
		if index+i > 0 { // the first word is the empty one
			shared := int(r.symbol(t[SharedRow(size)]))
			if shared > size || shared == MaxWord {
				return false
			}
			row := RowExtend + int(buffer[shared+1])
			if shared < size {
				row = RowDiffer + int(buffer[shared+2])
			}
			size = shared
			for b := r.symbol(t[row]); b != 0 || size == shared; b = r.symbol(t[ByteRow(buffer[size], buffer[size+1])]) {
				if size == MaxWord {
					return false
				}
				buffer[size+2] = byte(b) ^ ByteFlip
				size++
			}
		}
		if d.spelled+size > d.spelling {
			return false
		}
		e := &d.entries[id]
		e.at, e.size = uint32(d.spelled), uint16(size)
		e.flags |= ready
		if Spaced(buffer[2]) {
			e.flags |= startsSpaced | endsSpaced
		}
		d.spelled += copy(d.text[d.spelled:], buffer[2:2+size])
	}
	return true
}

// bucketOf returns the bucket that a symbol is in.
func (d *Decoder) bucketOf(id uint32) int {
	b := 0
	for n := len(d.starts) - 1; n > 1; n -= n / 2 {
		if d.starts[b+n/2] <= id {
			b += n / 2
		}
	}
	return b
}

// define decodes the block that holds a phrase: "Blocks".
func (d *Decoder) define(id uint32) bool {
	var r reader
	t := d.book.rows
	r.start(d.book.block(int(id / PhraseBlock)))
	id -= id % PhraseBlock
	count := uint32(len(d.entries))
	end := min(id+PhraseBlock, count)
	for b := d.bucketOf(id); id < end; b++ {
		stop := min(end, d.starts[b+1])
		class := b - b%Buckets
		first, gap := d.starts[class], NoGap
		for ; id < stop && b%Buckets >= Tiers; id++ {
			gap = int(r.number(t[FirstRow(gap, d.starts[class+Buckets]-d.starts[class], d.starts[b+1]-d.starts[b])]))
			if first += uint32(gap); first >= count {
				first %= count
			}
			more := int(r.number(t[RowParts+b%Tiers])) + 1
			at := len(d.parts)
			if at+more > d.partCount {
				return false
			}
			d.parts = d.parts[:at+more+1]
			part := first
			for i := range more {
				d.parts[at+i] = part
				row := RowClass
				if d.entries[part].flags&ownContext != 0 {
					row += int(d.contexts[part] - 1)
				}
				class := int(r.symbol(t[row]))
				bucket := class*Buckets + int(r.symbol(t[RowBucket+class]))
				if bucket+1 >= len(d.starts) || d.starts[bucket] == d.starts[bucket+1] {
					return false
				}
				part = d.starts[bucket] + r.uniform(d.starts[bucket+1]-d.starts[bucket])
			}
			d.parts[at+more] = part | lastPart
			d.sources[id] = uint32(at)
		}
		id = stop
	}
	return true
}

// partsOf returns the parts from a phrase's first on, or nil if its block is malformed.
func (d *Decoder) partsOf(id uint32) []uint32 {
	if d.sources[id] == 0 && !d.define(id) {
		return nil
	}
	return d.parts[d.sources[id]:]
}

// findContext gives a rare phrase the context of its last part.
func (d *Decoder) findContext(id uint32, depth int) bool {
	parts := d.partsOf(id)
	if parts == nil || depth == MaxDepth {
		return false
	}
	for parts[0]&lastPart == 0 {
		parts = parts[1:]
	}
	last := parts[0] &^ lastPart
	if d.contexts[last] == 0 && !d.findContext(last, depth+1) {
		return false
	}
	d.contexts[id] = d.contexts[last]
	return true
}

// expand makes a symbol ready. A phrase is built at the end of the cache, so that parts which are not ready
// either are built in place. before is the flags of the symbol that it follows there.
func (d *Decoder) expand(id uint32, before uint8, depth int) bool {
	e := &d.entries[id]
	if e.flags&isWord != 0 {
		return d.spell(int(d.sources[id]))
	}
	parts := d.partsOf(id)
	if parts == nil || depth == MaxDepth {
		return false
	}
	start, flags := d.expanded, before
	for _, part := range parts {
		p := &d.entries[part&^lastPart]
		inPlace := p.flags&(ready|isWord) == 0
		if p.flags&ready == 0 && !d.expand(part&^lastPart, flags, depth+1) {
			return false
		}
		if !inPlace {
			if d.expanded+int(p.size)+overrun >= len(d.text) {
				return false
			}
			d.expanded = put(d.text, d.expanded, d.text, *p, flags)
		}
		flags = p.flags
		if part&lastPart != 0 {
			break
		}
	}
	starts := d.entries[parts[0]&^lastPart].flags & startsSpaced
	start += impliedSpace(before, starts)
	if d.expanded-start > MaxPhrase {
		return false
	}
	e.at, e.size = uint32(start), uint16(d.expanded-start)
	e.flags |= ready | starts | flags&endsSpaced
	return true
}

// impliedSpace returns 1 if a space stands between symbols with these flags, and else 0. It rests on endsSpaced
// being the bit above startsSpaced, and has no branch because none could be predicted.
func impliedSpace(before, after uint8) int { return int(before >> 1 & after & startsSpaced) }

type half = [overrun / 2]byte

// put writes a symbol at dst[at:], after a space if it and the flags before imply one, and returns its end.
func put(dst []byte, at int, text []byte, e entry, before uint8) int {
	dst[at] = ' '
	at += impliedSpace(before, e.flags)
	if e.size <= overrun {
		// In halves, because the compiler leaves any wider copy to a function.
		to, from := (*[overrun]byte)(dst[at:]), (*[overrun]byte)(text[e.at:])
		*(*half)(to[:]), *(*half)(to[overrun/2:]) = half(from[:]), half(from[overrun/2:])
	} else {
		copy(dst[at:at+int(e.size)], text[e.at:])
	}
	return at + int(e.size)
}

// makeRoom enlarges or empties the cache of phrases if the next page might overflow it.
func (d *Decoder) makeRoom() {
	if len(d.text)-d.expanded > codec.MaxPage+2*overrun {
		return
	}
	if cache := len(d.text) - d.spelling; 2*cache < maxCache {
		d.text = append(make([]byte, 0, d.spelling+min(5*cache, maxCache)), d.text[:d.expanded]...)
		d.text = d.text[:cap(d.text)]
		return
	}
	d.expanded = d.spelling + overrun
	for i := range d.entries {
		if e := &d.entries[i]; e.flags&isWord == 0 {
			e.flags &= ownContext
		}
	}
}
