package phrase

import (
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

const (
	// The room for phrases starts small, since one page needs little, and grows up to a limit.
	minCache, maxCache, cacheGrowth = 4 * codec.MaxPage, 12 << 20, 5
	// stride is how many bytes are copied for a symbol at one go, however short it is. Each buffer has that to spare.
	stride = 32
)

// cache holds the text of symbols: the words spelled so far, and after the room for all words the phrases expanded so far.
type cache struct {
	text        []byte
	wordsEnd    int
	spelling    int // the room for words
	phrasesEnd  int
	stepsJoined int  // since it was reset
	hasAll      bool // every symbol is ready
}

// entry says where the text of a symbol is: its place in the cache, and above that its size and its flags.
// It is one number so that it stays in one register.
type entry uint64

// The flags of an entry.
const (
	startsSpaced entry = 1 << (48 + iota) // its first word is spaced
	endsSpaced                            // and its last
	ready                                 // its text is in the cache
	isWord
)

func newEntry(at, size int, flags entry) entry { return entry(at) | entry(size)<<32 | flags | ready }

func (e entry) at() uint   { return uint(uint32(e)) }
func (e entry) size() uint { return uint(uint16(e >> 32)) }

// spaceAfter returns 1 if a space is implied between another symbol and this one, and else 0: "Symbols".
// It rests on endsSpaced being the bit above startsSpaced, and has no branch because none could be predicted.
func (e entry) spaceAfter(before entry) uint { return uint((before >> 1 & e) / startsSpaced & 1) }

func (c *cache) reset(spelling int) {
	*c = cache{text: wire.Resize(c.text, max(cap(c.text), spelling+minCache)), spelling: spelling, phrasesEnd: spelling + stride}
}

// addWord makes a word ready, unless the words are longer than the list says.
func (c *cache) addWord(e *entry, word []byte) bool {
	if c.wordsEnd+len(word) > c.spelling {
		return false
	}
	*e = newEntry(c.wordsEnd, len(word), isWord)
	if len(word) > 0 && Spaced(word[0]) {
		*e |= startsSpaced | endsSpaced
	}
	c.wordsEnd += copy(c.text[c.wordsEnd:], word)
	return true
}

// addPart appends a symbol that is ready to the phrase being built, after another.
func (c *cache) addPart(e, before entry) bool {
	at, size := uint(c.phrasesEnd), e.size()
	if at+size+stride >= uint(len(c.text)) {
		return false
	}
	c.text[at] = ' '
	at += e.spaceAfter(before)
	if size <= stride {
		copyStride(strideAt(c.text, at), strideAt(c.text, e.at()))
	} else {
		copy(c.text[at:at+size], c.text[e.at():])
	}
	c.phrasesEnd = int(at + size)
	return true
}

func strideAt(text []byte, at uint) *[stride]byte {
	return (*[stride]byte)(text[at : at+stride : at+stride])
}

// copyStride copies in halves, because the compiler leaves any wider copy to a function.
func copyStride(to, from *[stride]byte) {
	type half = [stride / 2]byte
	*(*half)(to[:]) = half(from[:])
	*(*half)(to[stride/2:]) = half(from[stride/2:])
}

// expand makes a symbol ready. A phrase is built at the end of the cache, so that parts which are not ready
// either are built in place. before is the symbol that it follows there, or zero.
func (d *Decoder) expand(id uint32, before entry, depth int) bool {
	if d.entries[id]&isWord != 0 {
		return d.spell(d.sources[id])
	}
	parts := d.partsOf(id)
	if parts == nil || depth == MaxDepth {
		return false
	}
	c := &d.cache
	start, last := c.phrasesEnd, before
	for _, part := range parts {
		p := &d.entries[part&^lastPart]
		inPlace := *p&(ready|isWord) == 0
		if *p&ready == 0 && !d.expand(part&^lastPart, last, depth+1) {
			return false
		}
		if !inPlace && !c.addPart(*p, last) {
			return false
		}
		last = *p
		if part&lastPart != 0 {
			break
		}
	}
	first := d.entries[parts[0]&^lastPart]
	start += int(first.spaceAfter(before))
	if c.phrasesEnd-start > MaxPhrase {
		return false
	}
	d.entries[id] = newEntry(start, c.phrasesEnd-start, first&startsSpaced|last&endsSpaced)
	return true
}

// expandAll makes every symbol ready, if they fit the cache. What is malformed is left for a page to meet.
func (d *Decoder) expandAll() {
	if d.cache.hasAll || !d.spellAll() {
		return
	}
	for id := range d.entries {
		if d.entries[id]&ready != 0 {
			continue
		}
		if !d.cache.makeRoom() || !d.expand(uint32(id), 0, 0) {
			return
		}
	}
	d.cache.hasAll = true
}

// makeRoom enlarges the cache if the phrases of a page might overflow it. It reports false if it is full.
//
//go:noinline
func (c *cache) makeRoom() bool {
	if len(c.text)-c.phrasesEnd > codec.MaxPage+2*stride {
		return true
	}
	room := len(c.text) - c.spelling
	if 2*room >= maxCache {
		return false
	}
	larger := make([]byte, c.spelling+min(cacheGrowth*room, maxCache))
	copy(larger, c.text[:c.phrasesEnd])
	c.text = larger
	return true
}

// forgetPhrases empties the cache, but for the words.
func (d *Decoder) forgetPhrases() {
	d.cache.phrasesEnd = d.cache.spelling + stride
	for id, e := range d.entries {
		if e&isWord == 0 {
			d.entries[id] = 0
		}
	}
}
