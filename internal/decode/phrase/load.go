package phrase

import (
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// Decoder implements codec.Text. Symbols are numbered by class, then by bucket.
type Decoder struct {
	loaded bool

	model       tables
	modelBody   []byte
	classes     int
	recallRates [MaxClasses]uint8
	places      []uint32 // for each bucket, where it starts in the pages' numbering; then the end
	starts      []uint32 // the same in the symbols' numbering, which differs once the dictionary is pruned
	atPlace     []uint32 // empty unless pruned: the symbol at each place plus one, or zero where it is gone

	words     blocks
	wordIDs   []uint32 // the symbol of each word, in sorted order
	book      blocks
	parts     []uint32 // the phrases of the blocks read so far, each ending at a part with lastPart set
	partCount int      // of all phrases together

	entries []entry
	// contexts has each symbol's context plus one, or zero until it is known. Each step of a page waits for it,
	// so it is kept apart from the entries, which would not stay in the cache.
	contexts []uint8
	sources  []uint32 // for a word its index in the list; for a phrase its index in parts, or zero until read
	text     []byte   // the words spelled so far, and from spelling on the phrases expanded so far
	spelled  int
	// spelling is the length of all words together.
	spelling int
	expanded int

	stream reader
	steps  []step
	recent []uint32 // for each class, a ring of the steps that had it
	flat   []byte

	marks   []uint64
	marked  []bool
	marking []byte // the payload that PageMarks has just read into steps
}

// entry is what a page needs to know of a symbol.
type entry struct {
	at    uint32 // in text
	size  uint16
	flags uint8
}

const (
	startsSpaced = 1 << iota
	endsSpaced
	ready // its text is there
	isWord
	ownContext
)

// blocks is a series of blocks with the tables to read them by.
type blocks struct {
	tables
	data   []byte
	starts []uint32 // of each block; then the end
}

func (b *blocks) block(i int) []byte { return b.data[b.starts[i]:b.starts[i+1]] }

func (b *blocks) readStarts(r *reader, row, count int) bool {
	b.starts = wire.Resize(b.starts, count+1)
	b.starts[0] = 0
	at := 0
	for i := range count {
		at += int(r.number(b.rows[row]))
		if at > len(b.data) {
			return false
		}
		b.starts[i+1] = uint32(at)
	}
	return true
}

//go:noinline
func damaged(cause string) error { return fault.New(fault.Damaged, cause) }

// Load takes the word list and the phrase book.
func (d *Decoder) Load(bodies [][]byte) error {
	d.loaded, d.marked, d.marking = false, d.marked[:0], d.marking[:0]
	if len(bodies) != 2 {
		return damaged("a phrase dictionary is not two records")
	}
	list, book := wire.Cursor{Rest: bodies[0]}, wire.Cursor{Rest: bodies[1]}
	words, spelling, parts := list.Uint(), list.Uint(), book.Uint()
	listHead := list.Bytes()
	d.modelBody = book.Bytes()
	bookHead := book.Bytes()
	d.words.data, d.book.data = list.Rest, book.Rest
	if list.Bad || book.Bad || words == 0 {
		return damaged("a phrase dictionary is cut short")
	}
	if words > MaxSymbols || spelling > MaxSpelling || parts > MaxParts {
		return fault.New(fault.TooLarge, "a phrase dictionary has too many words or phrases")
	}
	d.spelling, d.partCount = int(spelling), int(parts)
	d.wordIDs = wire.Resize(d.wordIDs, int(words))
	d.parts = wire.Resize(d.parts, int(parts)+1)[:1]

	r := &d.stream
	r.start(listHead)
	if !d.words.read(r, WordRows, WordFamilies) ||
		!d.words.readStarts(r, RowWordBlock, (len(d.wordIDs)+WordBlock-1)/WordBlock) {
		return damaged("the word list is malformed")
	}
	r.start(d.modelBody)
	if !d.readModel(r) {
		return damaged("the page model is malformed")
	}
	r.start(bookHead)
	if !d.book.read(r, BookRows, BookFamilies) || !d.readKept(r) || !d.readSymbols(r) ||
		!d.book.readStarts(r, RowPhraseBlock, (len(d.entries)+PhraseBlock-1)/PhraseBlock) {
		return damaged("the phrase book is malformed")
	}
	d.text = wire.Resize(d.text, max(cap(d.text), d.spelling+minCache))
	d.spelled, d.expanded = 0, d.spelling+overrun
	d.recent = wire.Resize(d.recent, d.classes*ringSize)
	d.loaded = true
	return nil
}

// readModel reads the "Page model".
func (d *Decoder) readModel(r *reader) bool {
	if !d.model.read(r, ModelRows, ModelFamilies) {
		return false
	}
	d.classes = int(r.uniform(MaxClasses)) + 1
	for class := range d.classes {
		d.recallRates[class] = uint8(r.symbol(d.model.rows[RowRecallRate]) % RecallRates)
	}
	d.places = wire.Resize(d.places, d.classes*Buckets+1)
	d.places[0] = 0
	for b := range d.classes * Buckets {
		d.places[b+1] = d.places[b] + r.number(d.model.rows[RowSpan+b%Buckets])
		if d.places[b+1] > MaxSymbols {
			return false
		}
	}
	return true
}

// readKept reads which places still have a symbol: "Head", step 2.
func (d *Decoder) readKept(r *reader) bool {
	d.starts = append(d.starts[:0], d.places...)
	d.atPlace = d.atPlace[:0]
	if r.uniform(2) == 0 {
		return true
	}
	d.atPlace = zeroed(d.atPlace, int(d.places[len(d.places)-1]))
	id := uint32(0)
	for b, end := range d.places[1:] {
		place := d.places[b]
		span := end - place
		kept := r.number(d.book.rows[RowKept+Scale(span)])
		for range kept {
			place += r.number(d.book.rows[RowHole+Scale(span/kept)])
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
	t := d.book.rows
	count := int(d.starts[len(d.starts)-1])
	d.entries, d.sources, d.contexts = zeroed(d.entries, count), zeroed(d.sources, count), zeroed(d.contexts, count)
	// Reuse d.recent as scratch space, for the next symbol of each bucket; no page is being read.
	d.recent = append(d.recent[:0], d.starts...)
	next := d.recent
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
		if int(class) >= d.classes || next[b] == d.starts[b+1] {
			return false
		}
		id := next[b]
		next[b]++
		d.wordIDs[i], d.sources[id] = id, uint32(i)
		d.entries[id].flags, d.contexts[id] = isWord|ownContext, contexts[class]+1
	}
	for b, end := range d.starts[1:] {
		if b%Buckets < Tiers && next[b] != end {
			return false
		}
		for id := d.starts[b]; id < end && b%Buckets >= OwnContextBucket; id++ {
			d.entries[id].flags, d.contexts[id] = ownContext, uint8(r.symbol(t[RowContext])%MaxContexts)+1
		}
	}
	return true
}

// zeroed returns n zeros, in buf's memory if that is large enough. It leaves fresh memory untouched.
func zeroed[T any](buf []T, n int) []T {
	if n <= cap(buf) {
		clear(buf[:n])
	}
	return wire.Resize(buf, n)
}
