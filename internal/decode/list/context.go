package list

import (
	"math/bits"
)

// End is the letter that ends an entry.
const End = '\n'

const (
	deepest    = 63 // letters past this depth share one age
	maxAge     = 127
	memoryBits = 12
)

// These keep the four kinds of key to a block's memory apart.
const (
	nearBranch = iota + 1
	farBranch
	nearLetter
	farLetter
)

// Context follows the entries of a block and gives the clues to each question. The encoder and the decoder
// drive it alike: Ask a question, then tell it the answer. The table in "Clues" lists each clue in the order used here.
type Context struct {
	// Clues are the hashed clues to the question that was last asked.
	Clues [Clues]uint32
	// Word is the entry so far, without capitals. Until Keep is told yes, it is the entry before.
	Word []byte
	// Depth is the length of the start of Word that is in question, or settled.
	Depth int

	recent  uint64 // the eight bytes before Depth, the nearest lowest
	sibling uint64 // the letter that the entry before has at Depth, up to the first new letter; then 0
	dropped uint64 // a hash of the letters past Depth in the entry before, and then of the new letters
	change  uint64 // what dropped came to for the entry before
	added   uint64 // new letters so far
	cases   uint64 // of the entries before, two bits each
	entries uint32
	born    [deepest + 2]uint32 // the entry in which each start of Word first appeared
	seen    [2]*uint16          // the cells of memory for the question that was last asked
	memory  [1 << memoryBits]uint16
}

// Reset starts a block.
func (c *Context) Reset() { *c = Context{Word: c.Word[:0], sibling: End} }

func hash(value uint64) uint32 { return uint32((value + 1) * 0x9e3779b97f4a7c15 >> 32) }

// age is the rough count of entries that have shared the first depth letters.
func (c *Context) age(depth int) uint64 {
	return uint64(bits.Len32(min(c.entries-c.born[min(depth, deepest)], maxAge)))
}

// recall finds how the block has answered in two like places, and returns both cells.
func (c *Context) recall(near, far uint64) (uint64, uint64) {
	c.seen[0] = &c.memory[hash(near)>>(32-memoryBits)]
	c.seen[1] = &c.memory[hash(far)>>(32-memoryBits)]
	return uint64(*c.seen[0]), uint64(*c.seen[1])
}

// last returns so many of the bytes before Depth, the nearest lowest.
func (c *Context) last(bytes uint) uint64 { return c.recent & (1<<(8*bytes) - 1) }

func (c *Context) ask(clues *[Clues]uint64) {
	for i := range clues {
		c.Clues[i] = hash(clues[i])
	}
}

// AskBranch asks whether the next entry keeps Depth letters. It is not asked at depth 0.
func (c *Context) AskBranch() {
	sibling, age := c.sibling, c.age(c.Depth)
	childAge := uint64(0)
	if sibling != End {
		childAge = c.age(c.Depth + 1)
	}
	near, far := c.recall(c.last(1)<<40|sibling<<32|nearBranch, c.last(3)<<40|sibling<<32|farBranch)
	c.ask(&[Clues]uint64{
		uint64(min(c.Depth, 12))<<16 | age<<8 | childAge, // how deep and how old this start is
		sibling<<8 | age, // whether any letter is likely to sort after the sibling
		c.last(2)<<8 | sibling,
		c.last(4)<<8 | sibling,
		c.dropped<<8 | min(age, 2), // the ending that is being taken off
		c.dropped<<16 | c.last(2),
		c.dropped + c.change<<20, // and what the entry before did to its own
		near&15<<8 | far&15,      // the last two answers in like places
	})
}

// Keep answers AskBranch. A no steps back one letter.
func (c *Context) Keep(yes bool) {
	answer := uint16(0b10) // the high bit tells a no from a cell that has had no answer
	if yes {
		answer = 0b11
	}
	for _, cell := range c.seen {
		*cell = *cell<<2 | answer
	}
	if yes {
		return
	}
	c.Depth--
	c.sibling = uint64(c.Word[c.Depth])
	c.dropped = uint64(hash(c.dropped<<8 | c.sibling))
	c.recent >>= 8
	if c.Depth >= 8 {
		c.recent |= uint64(c.Word[c.Depth-8]) << 56
	}
}

// AskLetter asks for the letter at Depth.
func (c *Context) AskLetter() {
	sibling, added := c.sibling, min(c.added, 4)
	branchAge := c.age(c.Depth - int(c.added))
	roughDepth := uint64(min(c.Depth/3, 3)) * min(added, 1) // zero for the first new letter
	near, far := c.recall(c.last(2)<<40|sibling<<32|nearLetter, c.last(4)<<24|sibling<<16|farLetter)
	c.ask(&[Clues]uint64{
		sibling<<24 | added<<16 | branchAge<<8 | roughDepth, // where in the entry this is
		c.last(1)<<16 | sibling<<8 | min(added, 2),
		c.last(2)<<8 | sibling,
		c.last(3)<<8 | min(added, 1),
		c.last(5),
		c.dropped,                               // the old ending, and the new one so far
		near&0xff<<8 | same(near>>8, near&0xff), // the letter that came in a like place, and whether it came twice
		far&0xff<<8 | same(far&0xff, near&0xff),
	})
}

func same(a, b uint64) uint64 {
	if a == b {
		return 1
	}
	return 0
}

// Add answers AskLetter.
func (c *Context) Add(letter byte) {
	for _, cell := range c.seen {
		*cell = *cell<<8 | uint16(letter)
	}
	c.Word = c.Word[:c.Depth]
	if letter == End {
		return
	}
	c.Word = append(c.Word, letter)
	c.Depth++
	c.born[min(c.Depth, deepest)] = c.entries
	c.recent = c.recent<<8 | uint64(letter)
	c.dropped = uint64(hash(c.dropped<<8 | uint64(letter) | 1<<40)) // bit 40 tells a new letter from one taken off
	c.sibling = 0
	c.added++
}

// AskCase asks which letters of the finished Word are capitals.
func (c *Context) AskCase() {
	const twentyEntries, allInitial = 1<<40 - 1, 0x5555555555
	previous, kept := c.cases&3, uint64(c.Depth)-c.added
	c.ask(&[Clues]uint64{
		c.cases & 0xfff, // those of the last six entries
		min(kept, 12)<<16 | min(c.added, 4)<<8 | previous,
		c.last(2)<<8 | previous,
		c.last(3),
		c.last(5),
		c.dropped<<8 | previous,
		same(c.cases&twentyEntries, 0)<<8 | same(c.cases&twentyEntries, allInitial), // a long run of one pattern
		uint64(min(c.Depth, 12))<<8 | previous,
	})
}

// Finish answers AskCase, and turns to the next entry.
func (c *Context) Finish(capitals Capitals) {
	c.cases = c.cases<<2 | uint64(capitals)
	c.entries++
	c.change = c.dropped
	c.dropped = 0
	c.added = 0
	c.sibling = End
}
