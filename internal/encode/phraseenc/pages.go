package phraseenc

import (
	"cmp"
	"math/bits"
	"slices"
	"sync"

	"github.com/sheaf/sheaf/internal/decode/phrase"
)

// minUsesForContext is the count from which a phrase is in a bucket that states its context.
const minUsesForContext = 1 << (phrase.OwnContextBucket - phrase.Tiers)

// bucketOf deals a symbol into a bucket by the octave of its count.
func (e *encoder) bucketOf(id uint32) uint16 {
	bucket := int(e.nodes[id].class)*phrase.Buckets + min(bits.Len32(uint32(e.symbols[id].uses)>>1), phrase.Tiers-1)
	if int(id) >= len(e.words) {
		bucket += phrase.Tiers
	}
	return uint16(bucket)
}

// number gives the symbols the decoder's numbers, and returns the dictionary and the number of each.
func (e *encoder) number() (*dictionary, []uint32) {
	order := make([]uint32, len(e.words), len(e.words)+len(e.phrases))
	for id := range order {
		order[id] = uint32(id)
	}
	order = append(order, e.phrases...)
	buckets, firsts := make([]uint16, len(e.symbols)), make([]uint32, len(e.symbols))
	for _, id := range order {
		buckets[id] = e.bucketOf(id)
		if parts := e.symbols[id].parts; parts != nil {
			firsts[id] = parts[0]
			if !hasOwnContext(buckets[id]) {
				e.nodes[id].context = e.nodes[parts[len(parts)-1]].context
			}
		}
	}
	// Within a bucket, phrases are in the order of their first parts' numbers, counted round from the start of their class.
	slices.SortFunc(order, func(a, b uint32) int {
		for origin := uint16(0); ; a, b = firsts[a], firsts[b] {
			if buckets[a] != buckets[b] {
				return cmp.Compare(buckets[a]-origin, buckets[b]-origin)
			}
			if int(a) < len(e.words) || firsts[a] == firsts[b] {
				return cmp.Compare(a, b)
			}
			origin = buckets[a] - buckets[a]%phrase.Buckets
		}
	})
	numbers := make([]uint32, len(e.symbols))
	for number, id := range order {
		numbers[id] = uint32(number)
	}
	d := &dictionary{words: e.words, wordIDs: numbers[:len(e.words)], symbols: make([]definition, len(order))}
	for number, id := range order {
		parts := e.symbols[id].parts
		for i, part := range parts {
			parts[i] = numbers[part]
		}
		d.symbols[number] = definition{parts: parts, bucket: buckets[id], context: e.nodes[id].context}
	}
	d.setStarts(e.classes * phrase.Buckets)
	return d, numbers
}

// write returns the dictionary's records and the pages' payloads.
func (e *encoder) write() (bodies, payloads [][]byte) {
	d, numbers := e.number()
	// Pages name symbols all over the dictionary, so what that takes is gathered where it stays in the cache.
	addresses := make([]address, len(numbers))
	for id, number := range numbers {
		addresses[id] = d.addressOf(number)
	}
	name := func(w *writer, id uint32) { d.writeMember(w, addresses[id]) }
	counter := &writer{tally: e.tallyPages(name)}
	e.writeModel(counter, d)
	t := newTables(counter.tally, phrase.ModelFamilies)
	w := t.newSection()
	e.writeModel(w, d)
	d.model = w.finish(nil)
	payloads = make([][]byte, len(e.pages))
	inParallel(1+len(e.pages), func() func(int) {
		w := &writer{tables: t}
		return func(job int) {
			if job == 0 {
				bodies = d.bodies()
				return
			}
			e.writePage(w, &e.pages[job-1], name)
			payloads[job-1] = w.finish(nil)
		}
	})
	return bodies, payloads
}

// tallyPages counts what writePage writes, over all pages.
func (e *encoder) tallyPages(name func(w *writer, id uint32)) tally {
	var lock sync.Mutex
	var tallies []tally
	inParallel(len(e.pages), func() func(int) {
		w := &writer{tally: make(tally, phrase.ModelRows)}
		lock.Lock()
		defer lock.Unlock()
		tallies = append(tallies, w.tally)
		return func(p int) { e.writePage(w, &e.pages[p], name) }
	})
	all := make(tally, phrase.ModelRows)
	for _, t := range tallies {
		for row, counts := range t {
			all.merge(row, counts)
		}
	}
	return all
}

// writeModel writes what follows the tables of the "Page model".
func (e *encoder) writeModel(w *writer, d *dictionary) {
	w.uniform(uint32(e.classes-1), phrase.MaxClasses)
	for _, rate := range e.recallRates[:e.classes] {
		w.symbol(phrase.RowRecallRate, uint32(rate))
	}
	for b, end := range d.starts[1:] {
		w.number(phrase.RowSpan+b%phrase.Buckets, end-d.starts[b])
	}
}

// writePage writes a payload, as "Pages" and "Line breaks" read it. name writes which symbol of its class one is.
func (e *encoder) writePage(w *writer, p *page, name func(w *writer, id uint32)) {
	w.number(phrase.RowCount, uint32(len(p.symbols)))
	var seen [phrase.MaxClasses]uint32
	var context uint8
	var recent uint32
	for s := range p.steps {
		class := e.nodes[s.id].class
		w.symbol(phrase.RowClass+int(context), uint32(class))
		row := phrase.RecallRow(e.recallRates[class], seen[class], recent)
		if s.recall == 0 {
			w.symbol(row, 0)
			name(w, s.id)
			recent <<= 1
		} else {
			slot := slotOf(s.recall.back())
			base, bits := phrase.SlotRange(slot)
			w.symbol(row, slot+1)
			w.uniform(s.recall.back()-base, 1<<bits)
			w.number(phrase.LengthRow(e.recallRates[class], recent), uint32(s.recall.length()-1))
			recent = recent<<1 | 1
		}
		for _, id := range p.symbols[s.at:][:max(s.recall.length(), 1)] {
			seen[e.nodes[id].class]++
			context = e.nodes[id].context
		}
	}
	w.symbol(phrase.RowWidth, uint32(p.wrapping.width))
	for _, c := range p.wrapping.choices {
		w.symbol(int(c.row), uint32(c.value))
	}
}
