package phrase

// lastPart marks the end of a phrase in Decoder.parts.
const lastPart = 1 << 31

// bucketOf returns the bucket that a symbol is in, by a binary search that has no branch to mispredict.
func (d *Decoder) bucketOf(id uint32) int {
	b := 0
	for n := len(d.starts) - 1; n > 1; n -= n / 2 {
		b += n / 2 * int(isBelow(uint(d.starts[b+n/2]), uint(id)+1))
	}
	return b
}

// define reads the phrase book up to a symbol, from where its block was left: "Blocks".
func (d *Decoder) define(last uint32) bool {
	var r reader
	m := &d.book.bookmarks[last/PhraseBlock]
	d.book.open(&r, m)
	id := last - last%PhraseBlock + m.done
	next := *m // which replaces m only if all goes well
	for b := d.bucketOf(id); id <= last; b++ {
		stop := min(last+1, d.starts[b+1])
		if hasPhrases := b%Buckets >= Tiers && id < stop; hasPhrases && !d.defineRun(&r, &next, b, id, stop) {
			return false
		}
		id = stop
	}
	next.moveTo(&r, last%PhraseBlock)
	*m = next
	return true
}

// defineRun reads the phrases from id up to stop, which are in one bucket of one block.
func (d *Decoder) defineRun(r *reader, m *bookmark, bucket int, id, stop uint32) bool {
	t := &d.bookRows
	class := d.starts[bucket-bucket%Buckets:]
	rarity := Scale((class[Buckets] - class[0]) / (d.starts[bucket+1] - d.starts[bucket]))
	if startsRun := id%PhraseBlock == 0 || id == d.starts[bucket]; startsRun {
		m.first, m.gap = class[0], NoGap
	}
	for ; id < stop; id++ {
		// Step 1.
		m.gap = int32(r.number(t[FirstRow(int(m.gap), rarity)]))
		m.first = (m.first + uint32(m.gap)) % uint32(len(d.entries))
		// Step 2.
		at := len(d.parts)
		end := at + 2 + int(r.number(t[RowParts+bucket%Tiers]))
		if end > d.partCount+1 {
			return false
		}
		// Step 3.
		last, ok := d.readParts(r, d.parts[at:end], m.first)
		if !ok {
			return false
		}
		d.parts = d.parts[:end]
		d.sources[id] = uint32(at)
		if bucket%Buckets < OwnContextBucket {
			d.contexts[id] = d.contexts[last] // if that is not known yet, findContext will follow it up
		}
	}
	return true
}

// readParts fills in the parts of a phrase, given the first, and returns the last.
func (d *Decoder) readParts(r *reader, parts []uint32, part uint32) (last uint32, ok bool) {
	t := &d.bookRows
	for i := range len(parts) - 1 {
		parts[i] = part
		state, class := t[RowClass+int(d.stated[part])].Decode(r.state)
		state, bucket := t[RowBucket+int(class)].Decode(r.fill(state))
		b := uint(class)*Buckets + uint(bucket)
		if b+1 >= uint(len(d.starts)) {
			return 0, false
		}
		first := d.starts[b]
		count := d.starts[b+1] - first
		if count == 0 {
			return 0, false
		}
		state, index := choose(r.fill(state), count)
		r.state = r.fill(state)
		part = first + index
	}
	parts[len(parts)-1] = part | lastPart
	return part, true
}

// partsOf returns the parts from a phrase's first on, or nil if its block is malformed.
//
//go:noinline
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
	if d.contexts[last] == unknownContext && !d.findContext(last, depth+1) {
		return false
	}
	d.contexts[id] = d.contexts[last]
	return true
}

// defineAll reads the rest of the phrase book, and finds every context. It stops at what is malformed.
func (d *Decoder) defineAll() bool {
	if d.allDefined {
		return true
	}
	count := uint32(len(d.entries))
	for id := uint32(0); id < count; id += PhraseBlock {
		if !d.define(min(id+PhraseBlock, count) - 1) {
			return false
		}
	}
	for id := range count {
		if d.contexts[id] == unknownContext && !d.findContext(id, 0) {
			return false
		}
	}
	d.allDefined = true
	return true
}
