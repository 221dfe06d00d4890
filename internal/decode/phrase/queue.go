package phrase

import (
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// page is a payload, and once it is read its symbols.
type page struct {
	start, end  int // of the payload, in its queue's
	size, count int // of its text, and of its symbols
	steps       []step
	stream      reader // from the end of the steps on
	problem     problem
}

// queue holds pages whose symbols are read together.
type queue struct {
	pages    []page
	payloads []byte // copies, end to end
	steps    []step
	read     bool // the steps are those of the pages
}

func (q *queue) reset() {
	q.pages = q.pages[:0]
	q.payloads = q.payloads[:0]
	q.read = false
}

//go:noinline
func (q *queue) add(payload []byte, size int) {
	start := len(q.payloads)
	q.payloads = append(q.payloads, payload...)
	q.pages = append(q.pages, page{start: start, end: len(q.payloads), size: size})
}

//go:noinline
func (q *queue) find(payload []byte, size int) *page {
	for i := range q.pages {
		if p := &q.pages[i]; p.size == size && string(q.payloads[p.start:p.end]) == string(payload) {
			return p
		}
	}
	return nil
}

// Expect announces a page that will be asked for soon. Pages that are announced together are quicker to decode.
func (d *Decoder) Expect(payload []byte, size int) {
	if d.expected.read {
		d.expected.reset()
	}
	d.expected.add(payload, size)
}

// pageOf returns the symbols of a payload. If it was not announced they are read alone, and still kept, since a search
// asks for the text of the page whose marks it has just seen.
func (d *Decoder) pageOf(payload []byte, size int) (*page, error) {
	if !d.loaded {
		return nil, noDictionary.err()
	}
	q := &d.expected
	p := q.find(payload, size)
	if p == nil {
		q = &d.lone
		p = q.find(payload, size)
	}
	if p == nil {
		q.reset()
		q.add(payload, size)
		p = &q.pages[0]
	}
	if !q.read {
		d.readQueue(q)
	}
	if p.problem != sound {
		return nil, p.problem.err()
	}
	return p, nil
}

// readQueue reads how many symbols each page has, and then the symbols.
func (d *Decoder) readQueue(q *queue) {
	total := 0
	for i := range q.pages {
		p := &q.pages[i]
		p.stream.start(q.payloads[p.start:p.end])
		p.count = int(p.stream.number(d.model.rows[RowCount]))
		if uint(p.size) > codec.MaxPage || p.count > 2*p.size {
			p.problem = wrongSize
			p.count = 0
		}
		total += p.count
	}
	q.steps = wire.Resize(q.steps, total)
	free := q.steps
	for i := range q.pages {
		p := &q.pages[i]
		p.steps = free[:p.count]
		free = free[p.count:]
	}
	if d.passesHalf(&d.stepsRead, total) {
		d.defineAll() // what is malformed is left for a page to meet
	}
	d.readSteps(q.pages)
	q.read = true
}
