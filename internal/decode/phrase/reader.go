package phrase

import "github.com/sheaf/sheaf/internal/decode/wire"

// The sizes of the entropy coder, which is Duda's rANS.
const (
	UniformBits = 24 // the precision of a choice among equals
	StateBits   = 32 // the state takes in this many bits whenever it has no more than that
)

// reader decodes one of the "Streams". Whatever it reads, it gives values within the range asked for,
// so only its callers have errors to report.
type reader struct {
	state uint64
	src   []byte
	at    uint
}

// start begins a stream with the bytes that leave a multiple of four.
//
//go:noinline
func (r *reader) start(src []byte) {
	r.src = src
	r.at = uint(len(src)) % 4
	var state uint64
	for i, b := range src[:r.at] {
		state |= uint64(b) << (8 * i & 31)
	}
	r.state = r.fill(r.fill(state))
}

// fill returns the state, topped up if it is low and the stream has more.
func (r *reader) fill(state uint64) uint64 {
	if state < 1<<StateBits && r.at < uint(len(r.src)) {
		r.at += 4
		return state<<StateBits | uint64(wire.Uint32(r.src[r.at-4:r.at]))
	}
	return state
}

// choose takes one of n equally likely values from the state. n is not zero.
func choose(state uint64, n uint32) (uint64, uint32) {
	slot := uint32(state) % (1 << UniformBits)
	return state>>UniformBits*uint64(1<<UniformBits/n) + uint64(slot/n), slot % n
}

// symbol reads a value by a table.
func (r *reader) symbol(t Table) uint32 {
	state, value := t.Decode(r.state)
	r.state = r.fill(state)
	return uint32(value)
}

// uniform reads one of n equally likely values. n is not zero.
//
//go:noinline
func (r *reader) uniform(n uint32) uint32 {
	state, value := choose(r.state, n)
	r.state = r.fill(state)
	return value
}

// number reads a slot by a table, and then a number within it, which is below 1<<24.
func (r *reader) number(t Table) uint32 {
	state, slot := t.Decode(r.state)
	state, n := widen(r.fill(state), min(uint32(slot), Slots-1))
	r.state = r.fill(state)
	return n
}

// widen takes from the state the bits that tell the numbers of a slot apart.
func widen(state uint64, slot uint32) (uint64, uint32) {
	base, bits := SlotRange(slot)
	return state >> bits, base + uint32(state)&(1<<bits-1)
}
