// Package deflate makes the very deflate stream that zlib or GNU gzip makes of some bytes. It is an encoder, but it serves
// decoding: an archive keeps what was inside a stream, and extraction needs the stream again.
//
// Its output is a part of the format, so no choice in it may ever change, not even for a better one.
// docs/format-deflate.md is the specification, whose sections the comments name.
package deflate

import "github.com/sheaf/sheaf/internal/decode/wire"

// Settings are all that decides the bytes of a stream, beside its content.
type Settings struct {
	Level      int // 1 to 9
	MemLevel   int // 1 to 9, zlib's memLevel: it sizes the hash table and the blocks
	WindowBits int // 9 to 15
	// Filtered is zlib's Z_FILTERED, which libpng uses: no short matches.
	Filtered bool
	// Flushed says that the program flushed the stream just before it finished it.
	Flushed bool
	// GNU stands for gzip and Info-ZIP, which end blocks by a rule of their own. They have memLevel 8 and 15 window bits.
	GNU bool
}

// Number packs the settings into the number that an archive holds. See "Settings".
func (s Settings) Number() int {
	n := s.Level | s.MemLevel<<4 | s.WindowBits<<8
	for i, set := range [...]bool{s.Filtered, s.Flushed, s.GNU} {
		if set {
			n |= 1 << (12 + i)
		}
	}
	return n
}

// ParseSettings is the inverse of Number, and reports whether the settings are possible.
func ParseSettings(n int) (s Settings, ok bool) {
	s = Settings{
		Level: n & 15, MemLevel: n >> 4 & 15, WindowBits: n >> 8 & 15,
		Filtered: n>>12&1 != 0, Flushed: n>>13&1 != 0, GNU: n>>14&1 != 0,
	}
	inRange := 1 <= s.Level && s.Level <= 9 && 1 <= s.MemLevel && s.MemLevel <= 9 && s.WindowBits >= 9
	return s, inRange && n == s.Number() && (!s.GNU || s.MemLevel == 8 && s.WindowBits == 15)
}

// Effort counts what the last stream took to make.
type Effort struct {
	Candidates int // for matches, that were looked at
	Tokens     int // literals and matches
	Blocks     int
}

// Room is how many bytes an encoder needs after a content, to work without a copy of it.
const Room = overrun

// Grow makes room for count more bytes. Where memory is never freed, that wastes less than the many steps of append.
func Grow(b []byte, count int) []byte {
	if len(b)+count <= cap(b) {
		return b
	}
	return append(make([]byte, 0, max(len(b)+count, 2*len(b))), b...)
}

// Encoder keeps its buffers from stream to stream. Its zero value is ready for use.
type Encoder struct {
	Settings
	window
	block
	bits   bitWriter
	copied []byte
	// While comparing, the encoder gives up at the first block that is not in expected.
	expected  []byte
	compared  int
	comparing bool
	differs   bool
}

// Encode returns the stream, without any wrapper, in memory that lasts until the next call.
func (e *Encoder) Encode(content []byte, s Settings) []byte {
	return e.EncodeInPlace(e.withRoom(content), s)
}

// EncodeInPlace is Encode for a content that has a capacity of Room more bytes, which it overwrites.
func (e *Encoder) EncodeInPlace(content []byte, s Settings) []byte {
	e.comparing = false
	return e.encode(content, s)
}

// withRoom returns a copy of a content that may be encoded in place.
func (e *Encoder) withRoom(content []byte) []byte {
	e.copied = append(Grow(e.copied[:0], len(content)+Room), content...)
	return e.copied
}

// Makes reports whether Encode gives just this stream. A wrong guess costs only one block.
func (e *Encoder) Makes(stream, content []byte, s Settings) bool {
	e.comparing, e.expected, e.compared = true, stream, 0
	return string(e.encode(e.withRoom(content), s)) == string(stream)
}

func (e *Encoder) encode(content []byte, s Settings) []byte {
	e.Settings, e.differs = s, false
	e.begin(content)
	if s.Level <= lastGreedyLevel {
		e.parseGreedily()
	} else {
		e.parseLazily()
	}
	if s.Flushed && !e.differs {
		if len(e.tokens) > 0 {
			e.endBlock(false)
		}
		e.writeStored(nil, false)
	}
	if !e.differs {
		e.endBlock(true)
	}
	e.bits.align()
	return e.bits.out
}

func (e *Encoder) begin(content []byte) {
	// Room that is never written takes no memory, and few streams are larger than their content.
	e.bits = bitWriter{out: wire.Resize(e.bits.out, len(content)+len(content)/8+64)[:0]}
	e.startWindow(content)
	e.startBlock(0)
}

// compare notes whether the output has left the expected stream.
func (e *Encoder) compare() {
	out := e.bits.out
	e.differs = len(out) > len(e.expected) || string(out[e.compared:]) != string(e.expected[e.compared:len(out)])
	e.compared = len(out)
}

// bitWriter packs values from the lowest bit up.
type bitWriter struct {
	out     []byte
	pending uint64
	count   uint
}

// write takes at most 32 bits.
func (w *bitWriter) write(value uint32, width uint) {
	w.pending |= uint64(value) << (w.count & 63)
	w.count += width
	if w.count >= 32 {
		w.out = wire.AppendUint32(w.out, uint32(w.pending))
		w.pending >>= 32
		w.count -= 32
	}
}

// align fills the last byte with zeros, and writes out all that is pending.
func (w *bitWriter) align() {
	for left := int(w.count); left > 0; left -= 8 {
		w.out = append(w.out, byte(w.pending))
		w.pending >>= 8
	}
	w.count = 0
}
