// Package bytemodel is a small adaptive arithmetic coder for a few kilobytes of mixed fields, such as a
// directory block. It needs no table in the file, and one routine serves both directions.
package bytemodel

const (
	tableBits = 16
	// A slot holds the chance of a 1 in its top 12 bits, and in the low 4 how often it was used. 0 is unused.
	countMask  = 15
	chanceMask = 0xfff0
	half       = 1 << 15
)

// Coder writes or reads one stream. Each byte is predicted from its field and the field's last two bytes.
type Coder struct {
	// Bad is set once a reader has run past the end of its input.
	Bad bool

	reading         bool
	data            []byte
	padding         int
	low, high, code uint32
	history         [16]uint16
	slots           []uint16
}

func (c *Coder) reset(data []byte, reading bool) {
	slots := c.slots
	if slots == nil {
		slots = make([]uint16, 1<<tableBits)
	} else {
		clear(slots)
	}
	*c = Coder{reading: reading, data: data, high: 1<<32 - 1, slots: slots}
}

// StartWriting begins a stream that Finish will append to dst.
func (c *Coder) StartWriting(dst []byte) { c.reset(dst, false) }

// Finish ends the stream and returns it.
func (c *Coder) Finish() []byte { return append(c.data, byte(c.low>>24)+1) }

// StartReading begins to decode src.
func (c *Coder) StartReading(src []byte) {
	c.reset(src, true)
	for range 4 {
		c.shiftIn()
	}
}

// shiftIn takes the next byte. Finish leaves off the last three, which are zero.
func (c *Coder) shiftIn() {
	c.code <<= 8
	if len(c.data) > 0 {
		c.code |= uint32(c.data[0])
		c.data = c.data[1:]
	} else {
		c.padding++
		if c.padding > 3 {
			c.Bad = true
		}
	}
}

// Follow makes the field's next byte be predicted as if the field had just held text.
func (c *Coder) Follow(field int, text []byte) {
	c.history[field&15] = 0
	for _, b := range text[max(0, len(text)-2):] {
		c.history[field&15] = c.history[field&15]<<8 | uint16(b)
	}
}

// Byte writes b and returns it, or when reading ignores b and returns the next byte. Fields count from 0 to 15.
func (c *Coder) Byte(field int, b byte) byte {
	history := uint32(c.history[field&15])
	contexts := [3]uint32{0, 1<<16 | history&0xff, 2<<16 | history}
	for order := range contexts {
		contexts[order] = (contexts[order]<<4 | uint32(field&15)) * 0x9e3779b1 >> (32 - tableBits)
	}
	slots, node := (*[1 << tableBits]uint16)(c.slots), uint32(1)
	for ; node < 256; b <<= 1 {
		s0, s1, s2 := &slots[uint16(contexts[0]^node)], &slots[uint16(contexts[1]^node)], &slots[uint16(contexts[2]^node)]
		p0 := start(s0, half)
		p1 := start(s1, p0)
		p2 := start(s2, p1)
		chance := (p0>>4 + 3*(p1>>4) + 5*(p2>>4)) / 9
		middle := c.low + uint32(uint64(c.high-c.low)*uint64(chance)>>12)
		isOne := c.code <= middle
		if !c.reading {
			isOne = b >= 0x80
		}
		node <<= 1
		target := uint32(0)
		if isOne {
			c.high = middle
			node++
			target = chanceMask
		} else {
			c.low = middle + 1
		}
		learn(s0, target)
		learn(s1, target)
		learn(s2, target)
		if c.low^c.high < 1<<24 {
			c.shift()
		}
	}
	c.history[field&15] = uint16(history<<8 | node&0xff)
	return byte(node)
}

// start returns a slot's value. An unused one starts from that of the order below it.
func start(slot *uint16, below uint32) uint32 {
	value := uint32(*slot)
	if value == 0 {
		value = below&chanceMask | 1
		*slot = uint16(value)
	}
	return value
}

// rates holds 2²⁰ / (count + 2), rounded up, which divides any chance exactly and is quicker than dividing.
var rates = [countMask + 1]uint32{
	524288, 349526, 262144, 209716, 174763, 149797, 131072, 116509, 104858, 95326, 87382, 80660, 74899, 69906, 65536, 61681,
}

// learn moves a slot's chance toward a target, which is none or all of chanceMask, and counts the use.
func learn(slot *uint16, target uint32) {
	distance := uint32(*slot) ^ target
	count := distance & countMask
	distance -= distance >> 4 * rates[count] >> 20 << 4
	if count < countMask {
		distance++
	}
	*slot = uint16(distance ^ target)
}

// shift passes on the leading bytes that both ends of the range have come to share.
//
//go:noinline
func (c *Coder) shift() {
	for c.low^c.high < 1<<24 {
		if c.reading {
			c.shiftIn()
		} else {
			c.data = append(c.data, byte(c.low>>24))
		}
		c.low <<= 8
		c.high = c.high<<8 | 0xff
	}
}

// Uint codes a number of up to 63 bits as Byte does, seven bits a byte, lowest first.
//
//go:noinline
func (c *Coder) Uint(field int, n int64) int64 {
	var result int64
	for shift := uint(0); shift < 63; shift += 7 {
		b := byte(n) & 0x7f
		n >>= 7
		if n > 0 {
			b |= 0x80
		}
		b = c.Byte(field, b)
		result |= int64(b&0x7f) << shift
		if b < 0x80 {
			return result
		}
	}
	c.Bad = true
	return 0
}
