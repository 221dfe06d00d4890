package phrase

import "github.com/sheaf/sheaf/internal/decode/wire"

// Mark calls mark for each word in sorted order, and keeps the results for PageMarks.
func (d *Decoder) Mark(mark func(word []byte) uint64) error {
	if !d.loaded {
		return noDictionary.err()
	}
	if !d.spellAll() {
		return damaged(badWordList)
	}
	d.marks = wire.Resize(d.marks, len(d.entries))
	d.marked = zeroed(d.marked, len(d.entries))
	for _, id := range d.wordIDs {
		d.marks[id] = 0
		d.marked[id] = true
		if word := d.Word(id); len(word) > 0 {
			d.marks[id] = mark(word)
		}
	}
	return nil
}

// PageMarks returns the union of the marks of a page's words, or all ones if Mark has not been called.
func (d *Decoder) PageMarks(payload []byte, size int) (uint64, error) {
	p, err := d.pageOf(payload, size)
	if err != nil || len(d.marked) == 0 {
		return 1<<64 - 1, err
	}
	var union uint64
	for _, s := range p.steps {
		if !d.marked[s.id()] && !d.markPhrase(s.id(), 0) {
			return 0, malformed.err()
		}
		union |= d.marks[s.id()]
	}
	return union, nil
}

// markPhrase works out the marks of a phrase, and reports whether it is well formed.
func (d *Decoder) markPhrase(id uint32, depth int) bool {
	parts := d.partsOf(id)
	if parts == nil || depth == MaxDepth {
		return false
	}
	var union uint64
	for _, part := range parts {
		if !d.marked[part&^lastPart] && !d.markPhrase(part&^lastPart, depth+1) {
			return false
		}
		union |= d.marks[part&^lastPart]
		if part&lastPart != 0 {
			break
		}
	}
	d.marks[id] = union
	d.marked[id] = true
	return true
}
