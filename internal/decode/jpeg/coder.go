package jpeg

import "github.com/sheaf/sheaf/internal/decode/wire"

// The stream is a range variant of asymmetric numeral systems, whose state is at least LeastState between steps.
const (
	ShareBits  = 15
	LeastState = 1 << 32
	allShares  = 1 << ShareBits
)

// Step is one symbol, which has Size shares from Start on, and then Count plain bits.
type Step struct {
	Start, Size, Bits, Count uint16
}

// Recorder takes what a Model makes of a picture, to write the stream.
type Recorder interface {
	Record(Step)
	// Cut ends a section of the stream.
	Cut()
}

// coder reads symbols, or if it has a recorder gives that the known ones. So both directions share one model.
type coder struct {
	recorder Recorder
	state    uint64
	in       []byte
	bad      bool
}

// startSection ends a section, if there is one, and starts the next.
func (c *coder) startSection() {
	if c.recorder != nil {
		c.recorder.Cut()
		return
	}
	c.bad = c.bad || c.state != LeastState
	c.state = 0
	c.refill()
	c.refill()
}

//go:noinline
func (c *coder) refill() {
	c.state <<= 32
	if len(c.in) < 4 {
		c.bad = true
		return
	}
	c.state |= uint64(wire.Uint32(c.in))
	c.in = c.in[4:]
}

const symbols = 15

// tally is the odds of the symbols in one context. It fills one line of a cache.
type tally struct {
	// ends has where the shares of each symbol start, and then allShares, in two bytes each.
	ends   [2 * (symbols + 1)]byte
	counts [symbols]uint16
	// left is how many more symbols are coded before the shares follow the counts again.
	left uint16
}

// meaning says which values a symbol stands for: least, plus a number of so many plain bits.
// If sign is 1, the lowest of those bits is no part of the number, but negates the value.
type meaning struct {
	least       int16
	count, sign uint8
}

type alphabet [symbols + 1]meaning

var (
	// even is for values that are as often below zero as above.
	even = alphabet{
		{0, 0, 0}, {1, 1, 1}, {2, 1, 1}, {3, 1, 1}, {4, 2, 1}, {6, 2, 1}, {8, 3, 1}, {12, 3, 1},
		{16, 4, 1}, {24, 4, 1}, {32, 6, 1}, {64, 7, 1}, {128, 8, 1}, {256, 9, 1}, {512, 13, 1},
	}
	// leaning is for the errors of a guess.
	leaning = alphabet{
		{0, 0, 0}, {1, 0, 0}, {-1, 0, 0}, {2, 0, 0}, {-2, 0, 0}, {3, 1, 0}, {-4, 1, 0}, {5, 3, 1},
		{9, 3, 1}, {13, 4, 1}, {21, 5, 1}, {37, 6, 1}, {69, 7, 1}, {133, 9, 1}, {389, 13, 1},
	}
	// digit is for the values from 0 to 7.
	digit = alphabet{
		{0, 0, 0}, {1, 0, 0}, {2, 0, 0}, {3, 0, 0}, {4, 0, 0}, {5, 0, 0}, {6, 0, 0}, {7, 0, 0},
		{64, 0, 0}, {64, 0, 0}, {64, 0, 0}, {64, 0, 0}, {64, 0, 0}, {64, 0, 0}, {64, 0, 0},
	}
)

// What a symbol adds to its count, what a guess is worth, and the sum from which counts are halved.
const (
	countStep  = 16
	guessCount = 12 * countStep
	fullCount  = 1024 * countStep
	longestLag = 128
)

// refresh makes the shares follow the counts. A new tally guesses them from the expected magnitude, in sixteenths.
//
//go:noinline
func (t *tally) refresh(a *alphabet, expected int) {
	if t.ends[len(t.ends)-1] == 0 {
		// The odds of a value fall with the fourth power of its distance from a point below zero.
		scale := uint64(5*expected/2 + 20)
		var weights [symbols]uint64
		sum := uint64(0)
		for s := range weights {
			m := a[s]
			middle := magnitudeOf(16*int(m.least) + 8<<(m.count-m.sign) - 8)
			ratio := scale << 12 / (scale + uint64(middle))
			weights[s] = ratio * ratio * ratio * ratio >> 16 << m.count
			sum += weights[s]
		}
		for s, weight := range weights {
			t.counts[s] = uint16(guessCount * weight / sum)
		}
	}
	total := uint32(1)
	for _, count := range t.counts {
		total += uint32(count)
	}
	halving := min(total/fullCount, 1)
	scale, sum := (allShares-symbols)<<16/total, uint32(0)
	for s := range symbols {
		start := sum*scale>>16 + uint32(s)
		t.ends[2*s], t.ends[2*s+1] = byte(start), byte(start>>8)
		sum += uint32(t.counts[s])
		t.counts[s] >>= halving
	}
	t.ends[len(t.ends)-1] = allShares >> 8
	t.left = uint16(min(total/(8*countStep)+1, longestLag))
}

// number codes a value. When reading, it ignores known.
func (c *coder) number(t *tally, a *alphabet, expected, known int) int {
	if t.left == 0 {
		t.refresh(a, expected)
	}
	t.left--
	if c.recorder != nil {
		c.recordNumber(t, a, known)
		return known
	}
	// Four starts are compared at a time. The top bit of a lane stays set where the start is not past the slot.
	const lanes, tops = 0x0001000100010001, 0x8000800080008000
	slot := c.state % allShares
	slots := slot*lanes | tops
	passed := (slots-wire.Uint64(t.ends[0:]))&tops>>15 + (slots-wire.Uint64(t.ends[8:]))&tops>>15 +
		(slots-wire.Uint64(t.ends[16:]))&tops>>15 + (slots-wire.Uint64(t.ends[24:]))&tops>>15
	s := passed*lanes>>48 - 1
	t.counts[s] += countStep
	span := wire.Uint32(t.ends[2*s : 2*s+4])
	start, end := uint64(uint16(span)), uint64(span>>16)
	state := (end-start)*(c.state>>ShareBits) + slot - start

	m := &a[s]
	count := m.count & 15
	plain := int(state) & (1<<count - 1)
	sign := -(plain & int(m.sign))
	value := (int(m.least) + plain>>(m.sign&1)) ^ sign - sign
	state >>= count
	if state < LeastState {
		if len(c.in) >= 4 {
			state = state<<32 | uint64(wire.Uint32(c.in))
			c.in = c.in[4:]
		} else {
			c.bad = true
		}
	}
	c.state = state
	return value
}

func (c *coder) recordNumber(t *tally, a *alphabet, value int) {
	for s := range symbols {
		m := a[s]
		negate := value >> 63 & -int(m.sign)
		plain := uint((value^negate-negate)-int(m.least))<<(m.sign&1) | uint(negate&1)
		if plain>>(m.count&15) == 0 {
			t.counts[s] += countStep
			start, end := wire.Uint16(t.ends[2*s:]), wire.Uint16(t.ends[2*s+2:])
			c.recorder.Record(Step{start, end - start, uint16(plain), uint16(m.count)})
			return
		}
	}
}
