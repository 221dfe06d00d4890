package listenc

import (
	"bytes"

	"github.com/sheaf/sheaf/internal/decode/list"
)

// rangeEncoder keeps the whole low end of its interval in out, whose last byte is the unit of width.
// Its zero value needs a width of 1.
type rangeEncoder struct {
	out   []byte
	width uint32
}

// put codes a bit, as "Answers" decodes it.
func (e *rangeEncoder) put(yes bool, chance uint32) {
	for ; e.width < 1<<24; e.width <<= 8 {
		e.out = append(e.out, 0)
	}
	split := uint32(uint64(e.width) * uint64(chance) / list.One)
	if yes {
		e.width = split
		return
	}
	e.width -= split
	e.add(uint64(split))
}

// add raises the low end, carrying into the bytes before.
func (e *rangeEncoder) add(n uint64) {
	for i := len(e.out) - 1; n > 0; i-- {
		n += uint64(e.out[i])
		e.out[i] = byte(n)
		n >>= 8
	}
}

// finish picks a number in the interval that ends in zero bytes, which the decoder supplies itself.
func (e *rangeEncoder) finish() []byte {
	spare := 0
	for e.width>>(8*spare) > 0xff {
		spare++
	}
	e.add(1<<(8*spare) - 1)
	return bytes.TrimRight(e.out[:len(e.out)-spare], "\x00")
}
