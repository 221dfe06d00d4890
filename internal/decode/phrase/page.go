package phrase

import (
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// step is one symbol of a page: its number<<8 | its class.
type step uint32

func (s step) id() uint32 { return uint32(s >> 8) }

const (
	wrongSize = "a page is not of its stated size"
	malformed = "a word or phrase is malformed, too long or nested too deeply"
	missing   = "a page has a symbol that its dictionary lacks"
)

// AppendPage appends the size bytes of text that payload codes.
func (d *Decoder) AppendPage(dst, payload []byte, size int) ([]byte, error) {
	if uint(size) > codec.MaxPage {
		return dst, damaged(wrongSize)
	}
	// A search asks for the text of the page whose marks it has just seen.
	if len(payload) > 0 && string(payload) == string(d.marking) {
		d.stream.src, d.marking = d.marking, d.marking[:0]
	} else if err := d.readSteps(payload, size); err != nil {
		return dst, err
	}
	start := len(dst)
	if cap(dst)-start <= size+overrun {
		dst = append(make([]byte, 0, 2*start+max(size, min(2*cap(dst), codec.MaxPage))+overrun+1), dst...)
	}
	out := dst[start : start+size+overrun+1]
	flat := out
	width := int(d.stream.symbol(d.model.rows[RowWidth]))
	if width != 0 {
		d.flat = wire.Resize(d.flat, codec.MaxPage+overrun+1)
		flat = d.flat
	}
	end := d.join(flat, size)
	if end < 0 {
		return dst, damaged(malformed)
	}
	if end > size || width == 0 && end != size || width != 0 && !d.wrap(out[:size], flat[:end], width) {
		return dst, damaged(wrongSize)
	}
	return dst[:start+size], nil
}

// join writes the text of the steps and returns its length: more than limit if it is longer than that,
// and -1 if a symbol is malformed.
func (d *Decoder) join(dst []byte, limit int) int {
	d.makeRoom()
	at, before := 0, uint8(0)
	entries, text := d.entries, d.text
	for _, s := range d.steps {
		e := &entries[s.id()]
		if e.flags&ready == 0 && !d.expand(s.id(), 0, 0) {
			return -1
		}
		if at+int(e.size) > limit {
			return limit + 1
		}
		at, before = put(dst, at, text, *e, before), e.flags
	}
	return at
}

// ringSize has slack beyond Window, which keeps the rings out of each other's cache sets.
const ringSize = Window + 16

// readSteps decodes a page's symbols: "Pages".
func (d *Decoder) readSteps(payload []byte, size int) error {
	if !d.loaded {
		return damaged("a page has no dictionary")
	}
	d.marking = d.marking[:0]
	r, t := &d.stream, (*[ModelRows]Table)(d.model.rows)
	r.start(payload)
	count := int(r.number(t[RowCount]))
	if uint(size) > codec.MaxPage || count > 2*size {
		return damaged(wrongSize)
	}
	d.steps = wire.Resize(d.steps, count)
	steps := d.steps
	var seen [MaxClasses]uint32
	var context uint8
	var recent uint32
	state := r.state // kept in a register: each read waits for the one before
	for i := 0; i < len(steps); {
		var class, slot uint8
		state, class = t[RowClass+int(context)].Decode(state)
		if int(class) >= d.classes {
			return damaged("a page has an unknown class")
		}
		rate, had := d.recallRates[class], seen[class]
		state, slot = t[RecallRow(rate, had, recent)].Decode(r.fill(state))
		state = r.fill(state)
		if slot == 0 {
			var bucket uint8
			var id uint32
			state, bucket = t[RowBucket+int(class)].Decode(state)
			b := int(class)*Buckets + int(bucket%Buckets)
			place, end := d.places[b], d.places[b+1]
			if place == end {
				return damaged(missing)
			}
			state, id = choose(r.fill(state), end-place)
			state = r.fill(state)
			if id += place; len(d.atPlace) != 0 {
				if id = d.atPlace[id] - 1; int(id) >= len(d.entries) {
					return damaged(missing)
				}
			}
			if d.contexts[id] == 0 && !d.findContext(id, 0) {
				return damaged(malformed)
			}
			steps[i] = step(id<<8 | uint32(class))
			d.recent[int(class)*ringSize+int(had%Window)] = uint32(i)
			seen[class] = had + 1
			context, recent = d.contexts[id]-1, recent<<1
			i++
			continue
		}
		back, bits := SlotRange(uint32(slot - 1))
		if back += uint32(state) & (1<<bits - 1); slot > Slots || back >= min(had, Window) {
			return damaged("a page recalls what it has not had")
		}
		from := int(d.recent[int(class)*ringSize+int((had-1-back)%Window)])
		r.state = r.fill(state >> bits)
		end := i + 1 + int(r.number(t[LengthRow(rate, recent)]))
		if state = r.state; end > len(steps) {
			return damaged(wrongSize)
		}
		var s step
		for ; i < end; i, from = i+1, from+1 {
			s = steps[from]
			steps[i] = s
			d.recent[int(uint8(s))*ringSize+int(seen[uint8(s)]%Window)] = uint32(i)
			seen[uint8(s)]++
		}
		context, recent = d.contexts[s.id()]-1, recent<<1|1
	}
	r.state = state
	return nil
}
