package deflate

import "math/bits"

// chance learns how likely a choice is to be yes. Its zero value knows nothing. See "The coder".
type chance struct {
	lean int16 // the probability in 65,536ths, less a half
	seen uint8
}

// numberChances are those of one kind of number.
type numberChances struct {
	longer [maxNumberBits]chance
	second [maxNumberBits + 1]chance
}

const maxNumberBits = 21

// coder is a binary arithmetic coder that works both ways, so that the model is written only once. Each method takes the
// value to write and returns it, or when reading ignores that and returns what it has read.
type coder struct {
	writing bool
	// bytes are what has been written, or what is left to read.
	bytes            []byte
	low, high, value uint32
}

func (c *coder) startWriting() { *c = coder{writing: true, high: 1<<32 - 1} }

func (c *coder) startReading(bytes []byte) {
	*c = coder{bytes: bytes, high: 1<<32 - 1}
	for range 4 {
		c.shiftIn()
	}
}

// finish returns what was written. The top bytes of low and high differ, and a reader takes zeros after the end.
func (c *coder) finish() []byte { return append(c.bytes, byte(c.low>>24)+1) }

func (c *coder) shiftIn() {
	c.value <<= 8
	if len(c.bytes) > 0 {
		c.value |= uint32(c.bytes[0])
		c.bytes = c.bytes[1:]
	}
}

func (c *coder) choice(p *chance, yes bool) bool {
	const half, memory, margin = 1 << 15, 120, 32
	middle := c.low + uint32(uint64(c.high-c.low)*uint64(half+int(p.lean))>>16)
	if !c.writing {
		yes = c.value <= middle
	}
	target := int32(half - margin)
	if yes {
		c.high = middle
	} else {
		c.low, target = middle+1, -target
	}
	p.lean += int16((target - int32(p.lean)) / (int32(p.seen) + 2))
	p.seen = min(p.seen+1, memory)
	for c.low>>24 == c.high>>24 {
		if c.writing {
			c.bytes = append(c.bytes, byte(c.low>>24))
		} else {
			c.shiftIn()
		}
		c.low, c.high = c.low<<8, c.high<<8|0xff
	}
	return yes
}

// plain codes the low bits of a value, each as likely 0 as 1.
func (c *coder) plain(count, value int) (coded int) {
	for i := count - 1; i >= 0; i-- {
		coded = 2*coded + one(c.choice(&chance{}, value>>i&1 != 0))
	}
	return coded
}

// number codes a value from 0 up, the small ones in few choices.
func (c *coder) number(p *numberChances, value int) int {
	value++
	count := 0
	for count < maxNumberBits && c.choice(&p.longer[count], count+1 < bits.Len(uint(value))) {
		count++
	}
	if count == 0 {
		return 0
	}
	top := 2 + one(c.choice(&p.second[count], value>>(count-1)&1 != 0))
	return top<<(count-1) + c.plain(count-1, value) - 1
}

// differenceChances are those of one kind of number that has a guess.
type differenceChances struct {
	same, above chance
	by          [2]numberChances
}

// against codes a value by how far it is from a guess.
func (c *coder) against(p *differenceChances, guess, value int) int {
	switch {
	case c.choice(&p.same, value == guess):
		return guess
	case c.choice(&p.above, value > guess):
		return guess + 1 + c.number(&p.by[1], value-guess-1)
	}
	return guess - 1 - c.number(&p.by[0], guess-value-1)
}

func one(yes bool) int {
	if yes {
		return 1
	}
	return 0
}
