package phrase

import (
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// dictionary is what Load reads, and what has been decoded of it since. Symbols are numbered by class, then by bucket.
type dictionary struct {
	model  model
	loaded bool

	starts  []uint32 // for each bucket its first symbol, and then the count. Unless pruned, these are the model's places.
	atPlace []uint32 // empty unless pruned: the symbol at each place plus one, or zero where it is gone

	words      blocks
	wordRows   [WordRows]Table
	wordIDs    []uint32 // the symbol of each word, in sorted order
	book       blocks
	bookRows   [BookRows]Table
	parts      []uint32 // the phrases read so far, each ending at a part with lastPart set
	partCount  int      // of all phrases together
	allDefined bool     // every phrase is read, and has its context

	// These go by symbol. They are kept apart, so that each stage of decoding brings only its own into the cache.
	entries  []entry
	contexts []uint8  // plus one, or unknownContext
	stated   []uint8  // the context of a symbol that states one, and else zero
	sources  []uint32 // for a word its index in the list; for a phrase its index in parts, or zero until read

	cache cache
}

// Decoder implements codec.Text.
type Decoder struct {
	dictionary

	expected, lone    queue
	stepsRead         int // since Load
	lanes             [maxLanes]*lane
	naming, recalling [maxLanes]*lane
	draft             *draft

	// Scratch space.
	stream   reader
	gathered []entry
	nextFree []uint32

	marks  []uint64
	marked []bool
}

const unknownContext = 0

//go:noinline
func damaged(cause string) error { return fault.New(fault.Damaged, cause) }

// Load takes the bodies of "Type 10: word list" and "Type 11: phrase book".
func (d *Decoder) Load(bodies [][]byte) error {
	d.loaded = false
	d.allDefined = false
	d.stepsRead = 0
	d.marked = d.marked[:0]
	d.expected.reset()
	d.lone.reset()
	if len(bodies) != 2 {
		return damaged("a phrase dictionary is not two records")
	}
	list, book := wire.Cursor{Rest: bodies[0]}, wire.Cursor{Rest: bodies[1]}
	words, spelling, listHead := list.Uint(), list.Uint(), list.Bytes()
	parts, model, bookHead := book.Uint(), book.Bytes(), book.Bytes()
	d.words.data, d.book.data = list.Rest, book.Rest
	if list.Bad || book.Bad || words == 0 {
		return damaged("a phrase dictionary is cut short")
	}
	if words > MaxSymbols || spelling > MaxSpelling || parts > MaxParts {
		return fault.New(fault.TooLarge, "a phrase dictionary has too many words or phrases")
	}
	d.partCount = int(parts)
	d.wordIDs = wire.Resize(d.wordIDs, int(words))
	d.parts = wire.Resize(d.parts, d.partCount+1)[:1] // no phrase starts at zero

	r := &d.stream
	r.start(listHead)
	if !d.words.read(r, d.wordRows[:], WordFamilies) ||
		!d.words.readLengths(r, d.wordRows[RowWordBlock], (len(d.wordIDs)+WordBlock-1)/WordBlock) {
		return damaged(badWordList)
	}
	if !d.model.read(r, model) {
		return damaged("the page model is malformed")
	}
	r.start(bookHead)
	if !d.book.read(r, d.bookRows[:], BookFamilies) || !d.readKept(r) || !d.readSymbols(r) ||
		!d.book.readLengths(r, d.bookRows[RowPhraseBlock], (len(d.entries)+PhraseBlock-1)/PhraseBlock) {
		return damaged("the phrase book is malformed")
	}
	d.cache.reset(int(spelling))
	d.loaded = true
	return nil
}

// readKept reads which places still have a symbol: "Head", step 2.
func (d *Decoder) readKept(r *reader) bool {
	d.starts = copyOf(d.starts, d.model.usedPlaces())
	d.atPlace = d.atPlace[:0]
	if r.uniform(2) == 0 {
		return true
	}
	d.atPlace = zeroed(d.atPlace, int(d.model.places[MaxClasses*Buckets]))
	id := uint32(0)
	for b, end := range d.model.usedPlaces()[1:] {
		place := d.model.places[b]
		span := end - place
		kept := r.number(d.bookRows[RowKept+Scale(span)])
		for range kept {
			place += r.number(d.bookRows[RowHole+Scale(span/kept)])
			if place >= end {
				return false
			}
			id++
			d.atPlace[place] = id
			place++
		}
		d.starts[b+1] = id
	}
	return true
}

// readSymbols reads the bucket and context of each word, and the contexts of the common phrases: "Head", steps 3 and 4.
func (d *Decoder) readSymbols(r *reader) bool {
	t := &d.bookRows
	count := int(d.starts[len(d.starts)-1])
	d.entries = zeroed(d.entries, count)
	d.sources = zeroed(d.sources, count)
	d.contexts = zeroed(d.contexts, count)
	d.stated = zeroed(d.stated, count)
	d.nextFree = copyOf(d.nextFree, d.starts)
	next := d.nextFree // the first symbol of each bucket that no word has taken
	var classes [Tiers]uint8
	var contexts [MaxClasses]uint8
	tier := uint32(0)
	for i := range d.wordIDs {
		kind := r.symbol(t[RowWordKind+int(tier)])
		tier = kind >> KindFlagBits % Tiers
		if kind&NewClass != 0 {
			classes[tier] = uint8(r.symbol(t[RowWordClass]))
		}
		class := classes[tier]
		if kind&NewContext != 0 {
			contexts[class] = uint8(r.symbol(t[RowContext]) % MaxContexts)
		}
		b := int(class)*Buckets + int(tier)
		if int(class) >= d.model.classes || next[b] == d.starts[b+1] {
			return false
		}
		id := next[b]
		next[b]++
		d.wordIDs[i] = id
		d.sources[id] = uint32(i)
		d.entries[id] = isWord
		d.setContext(id, contexts[class])
	}
	for b, end := range d.starts[1:] {
		if lacksWords := b%Buckets < Tiers && next[b] != end; lacksWords {
			return false
		}
		for id := d.starts[b]; id < end && b%Buckets >= OwnContextBucket; id++ {
			d.setContext(id, uint8(r.symbol(t[RowContext])%MaxContexts))
		}
	}
	return true
}

// setContext gives a symbol the context that it states.
func (d *Decoder) setContext(id uint32, context uint8) {
	d.stated[id] = context
	d.contexts[id] = context + 1
}

// copyOf returns a copy of from, in buf's memory if that is large enough.
//
//go:noinline
func copyOf(buf, from []uint32) []uint32 { return append(buf[:0], from...) }

// zeroed returns n zeros, in buf's memory if that is large enough. It leaves fresh memory untouched.
//
//go:noinline
func zeroed[T any](buf []T, n int) []T {
	if n <= cap(buf) {
		clear(buf[:n])
	}
	return wire.Resize(buf, n)
}
