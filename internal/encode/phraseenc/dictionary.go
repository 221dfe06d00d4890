package phraseenc

import (
	"github.com/sheaf/sheaf/internal/decode/phrase"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// dictionary is a dictionary in the decoder's numbering, ready to be written.
type dictionary struct {
	words   []string // sorted, starting with the empty word
	wordIDs []uint32
	symbols []definition
	starts  []uint32 // for each bucket its first symbol; then the count
	places  []uint32 // nil unless pruned: the same in the pages' numbering
	model   []byte
}

type definition struct {
	parts   []uint32 // nil for a word
	place   uint32
	bucket  uint16 // counting through all classes
	context uint8
}

func (s *definition) class() uint32 { return uint32(s.bucket / phrase.Buckets) }

// hasOwnContext reports whether the symbols of a bucket state their contexts.
func hasOwnContext(bucket uint16) bool {
	ofWords := bucket%phrase.Buckets < phrase.Tiers
	ofCommonPhrases := bucket%phrase.Buckets >= phrase.OwnContextBucket
	return ofWords || ofCommonPhrases
}

// setStarts finds the buckets of the symbols, which are in order.
func (d *dictionary) setStarts(buckets int) {
	d.starts = make([]uint32, buckets+1)
	for _, s := range d.symbols {
		d.starts[s.bucket+1]++
	}
	for b := range buckets {
		d.starts[b+1] += d.starts[b]
	}
}

// bodies returns the word list and the phrase book.
func (d *dictionary) bodies() [][]byte {
	bodies := make([][]byte, 2)
	forEach(2, func(i int) { bodies[i] = [...]func() []byte{d.wordList, d.book}[i]() })
	return bodies
}

// wordList returns the body of "Type 10: word list".
func (d *dictionary) wordList() []byte {
	spelling := 0
	for _, word := range d.words {
		spelling += len(word)
	}
	body := wire.AppendUint(wire.AppendUint(nil, int64(len(d.words))), int64(spelling))
	return blockSet{
		rows: phrase.WordRows, families: phrase.WordFamilies, sizeRow: phrase.RowWordBlock,
		count: (len(d.words) + phrase.WordBlock - 1) / phrase.WordBlock,
		head:  func(*writer) {}, block: d.writeWords,
	}.appendTo(body)
}

// book returns the body of "Type 11: phrase book".
func (d *dictionary) book() []byte {
	parts := 0
	for _, s := range d.symbols {
		parts += len(s.parts)
	}
	body := wire.AppendString(wire.AppendUint(nil, int64(parts)), string(d.model))
	return blockSet{
		rows: phrase.BookRows, families: phrase.BookFamilies, sizeRow: phrase.RowPhraseBlock,
		count: (len(d.symbols) + phrase.PhraseBlock - 1) / phrase.PhraseBlock,
		head:  func(w *writer) { d.writeKept(w); d.writeSymbols(w) }, block: d.writePhrases,
	}.appendTo(body)
}

// blockSet is a head, which holds the tables and the sizes of the blocks, and then the blocks.
type blockSet struct {
	rows, sizeRow, count int
	families             []phrase.Family
	head                 func(w *writer)
	block                func(w *writer, block int)
}

func (s blockSet) appendTo(body []byte) []byte {
	counter := &writer{tally: make(tally, s.rows)}
	s.head(counter)
	for block := range s.count {
		s.block(counter, block)
	}
	t := newTables(counter.tally, s.families)
	var data []byte
	sizes := make([]uint32, s.count)
	w := &writer{tables: t}
	for block := range sizes {
		s.block(w, block)
		start := len(data)
		data = w.finish(data)
		sizes[block] = uint32(len(data) - start)
		counter.number(s.sizeRow, sizes[block])
	}
	t.set(s.sizeRow, counter.tally[s.sizeRow])
	w = t.newSection()
	s.head(w)
	for _, size := range sizes {
		w.number(s.sizeRow, size)
	}
	return append(wire.AppendString(body, string(w.finish(nil))), data...)
}

// writeWords writes a block of the word list, each word against the one before.
func (d *dictionary) writeWords(w *writer, block int) {
	previous := ""
	for _, word := range d.words[max(block*phrase.WordBlock, 1):min((block+1)*phrase.WordBlock, len(d.words))] {
		shared := 0
		for shared < len(previous) && shared < len(word)-1 && previous[shared] == word[shared] {
			shared++
		}
		w.symbol(phrase.SharedRow(len(previous)), uint32(shared))
		var last byte
		if shared > 0 {
			last = word[shared-1]
		}
		row := phrase.RowExtend + int(last)
		if shared < len(previous) {
			row = phrase.RowDiffer + int(previous[shared])
		}
		for _, b := range []byte(word[shared:]) {
			w.symbol(row, uint32(b^phrase.ByteFlip))
			row = phrase.ByteRow(last, b)
			last = b
		}
		w.symbol(row, 0)
		previous = word
	}
}

// writeKept writes which places still have a symbol: "Head", step 2.
func (d *dictionary) writeKept(w *writer) {
	if d.places == nil {
		w.uniform(0, 2)
		return
	}
	w.uniform(1, 2)
	for b, end := range d.places[1:] {
		place := d.places[b]
		span, kept := end-place, d.symbols[d.starts[b]:d.starts[b+1]]
		w.number(phrase.RowKept+phrase.Scale(span), uint32(len(kept)))
		for _, s := range kept {
			w.number(phrase.RowHole+phrase.Scale(span/uint32(len(kept))), s.place-place)
			place = s.place + 1
		}
	}
}

// writeSymbols writes the bucket and context of each word, and the contexts of the common phrases: "Head", steps 3 and 4.
func (d *dictionary) writeSymbols(w *writer) {
	var classes [phrase.Tiers]uint32
	var contexts [phrase.MaxClasses]uint8
	previous := 0
	for _, id := range d.wordIDs {
		s := &d.symbols[id]
		class, tier := s.class(), int(s.bucket%phrase.Buckets)
		kind := uint32(tier) << phrase.KindFlagBits
		if class != classes[tier] {
			kind |= phrase.NewClass
		}
		if s.context != contexts[class] {
			kind |= phrase.NewContext
		}
		w.symbol(phrase.RowWordKind+previous, kind)
		if kind&phrase.NewClass != 0 {
			w.symbol(phrase.RowWordClass, class)
		}
		if kind&phrase.NewContext != 0 {
			w.symbol(phrase.RowContext, uint32(s.context))
		}
		classes[tier] = class
		contexts[class] = s.context
		previous = tier
	}
	for _, s := range d.symbols {
		if s.parts != nil && hasOwnContext(s.bucket) {
			w.symbol(phrase.RowContext, uint32(s.context))
		}
	}
}

// writePhrases writes one of the "Blocks" of the phrase book.
func (d *dictionary) writePhrases(w *writer, block int) {
	count := uint32(len(d.symbols))
	var first uint32
	bucket, gap := -1, 0
	for _, s := range d.symbols[block*phrase.PhraseBlock : min((block+1)*phrase.PhraseBlock, len(d.symbols))] {
		if s.parts == nil {
			continue
		}
		class := d.starts[s.class()*phrase.Buckets:]
		if int(s.bucket) != bucket {
			bucket = int(s.bucket)
			first = class[0]
			gap = phrase.NoGap
		}
		row := phrase.FirstRow(gap, phrase.Scale((class[phrase.Buckets]-class[0])/(d.starts[bucket+1]-d.starts[bucket])))
		gap = int((s.parts[0] + count - first) % count)
		first = s.parts[0]
		w.number(row, uint32(gap))
		w.number(phrase.RowParts+bucket%phrase.Tiers, uint32(len(s.parts)-2))
		for i, id := range s.parts[1:] {
			row := phrase.RowClass
			if before := &d.symbols[s.parts[i]]; hasOwnContext(before.bucket) {
				row += int(before.context)
			}
			w.symbol(row, d.symbols[id].class())
			d.writeMember(w, d.addressOf(id))
		}
	}
}

// address is a symbol's bucket, and its index there.
type address struct{ bucket, index uint32 }

func (d *dictionary) addressOf(id uint32) address {
	bucket := uint32(d.symbols[id].bucket)
	return address{bucket, id - d.starts[bucket]}
}

// writeMember writes which symbol of its class one is.
func (d *dictionary) writeMember(w *writer, a address) {
	w.symbol(phrase.RowBucket+int(a.bucket/phrase.Buckets), a.bucket%phrase.Buckets)
	w.uniform(a.index, d.starts[a.bucket+1]-d.starts[a.bucket])
}
