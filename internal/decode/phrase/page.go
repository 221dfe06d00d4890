package phrase

import (
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// AppendPage appends the size bytes of text that payload codes.
func (d *Decoder) AppendPage(dst, payload []byte, size int) ([]byte, error) {
	p, err := d.pageOf(payload, size)
	if err != nil {
		return dst, err
	}
	flat, problem := d.join(p.steps)
	if problem != sound {
		return dst, problem.err()
	}
	start := len(dst)
	if cap(dst)-start < size {
		dst = append(make([]byte, 0, 2*start+max(size, min(2*cap(dst), codec.MaxPage))), dst...)
	}
	d.stream = p.stream
	if !d.wrap(dst[start:start+size], flat) {
		return dst, wrongSize.err()
	}
	return dst[:start+size], nil
}

// draft is where the symbols of a page are joined, before its lines are wrapped.
type draft struct {
	text [codec.MaxPage + 1 + stride]byte
	long [maxLong]struct{ step, at uint32 } // the symbols of more than a stride, and their places in text
}

const maxLong = codec.MaxPage / stride

// join returns the text of the steps. It works in passes that have no branch which depends on the text,
// so that the processor can fetch many symbols from memory at a time.
func (d *Decoder) join(steps []step) ([]byte, problem) {
	if d.passesHalf(&d.cache.stepsJoined, len(steps)) {
		d.expandAll()
	}
	if !d.cache.hasAll && !d.expandSteps(steps) {
		return nil, malformed
	}
	d.gathered = wire.Resize(d.gathered, len(steps))
	gathered, entries := d.gathered[:len(steps)], d.entries
	for i, s := range steps {
		gathered[i] = entries[s.id()]
	}
	if d.draft == nil {
		d.draft = new(draft)
	}
	end, longs := d.draft.putStrides(gathered, d.cache.text)
	if end > codec.MaxPage {
		return nil, wrongSize
	}
	for _, long := range d.draft.long[:longs] {
		e := gathered[long.step]
		copy(d.draft.text[long.at:][:e.size()], d.cache.text[e.at():])
	}
	return d.draft.text[:end], sound
}

// passesHalf adds to a count of steps, and reports whether that has just passed half the number of symbols.
// Pages with so many steps will come to need most symbols, which are quicker to decode in their own order.
//
//go:noinline
func (d *Decoder) passesHalf(count *int, steps int) bool {
	half := len(d.entries) / 2
	passes := *count <= half && half < *count+steps
	*count = min(*count+steps, half+1)
	return passes
}

// expandSteps makes the symbols of a page ready.
func (d *Decoder) expandSteps(steps []step) bool {
	if !d.cache.makeRoom() {
		d.forgetPhrases()
	}
	for _, s := range steps {
		if d.entries[s.id()]&ready == 0 && !d.expand(s.id(), 0, 0) {
			return false
		}
	}
	return true
}

// putStrides writes the first stride of each symbol, and lists those that have more. It returns the length of the text,
// or more than codec.MaxPage, and that of the list.
//
//go:noinline
func (p *draft) putStrides(symbols []entry, cache []byte) (at, longs uint) {
	var before entry
	for i, e := range symbols {
		if at > codec.MaxPage {
			break
		}
		p.text[at] = ' '
		at += e.spaceAfter(before)
		before = e
		copyStride(strideAt(p.text[:], at), strideAt(cache, e.at()))
		// Every symbol is written to the list, and only a long one is counted.
		long := &p.long[longs%maxLong]
		long.step, long.at = uint32(i), uint32(at)
		longs += isBelow(stride, e.size())
		at += e.size()
	}
	return at, longs
}
