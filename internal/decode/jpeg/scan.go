package jpeg

import (
	"math/bits"

	"github.com/sheaf/sheaf/internal/decode/wire"
)

// Symbols of an AC table, and where the Independent JPEG Group's library ends a run of empty blocks.
const (
	sixteenZeros   = 0xF0
	longestRun     = 0x7FFF
	maxCorrections = 937
)

// codes has the Huffman code of each symbol, shifted up by 8, and its length. A symbol with no code has 0.
type codes [256]uint32

// EachCode visits the codes of a table (annex C).
func EachCode(table []byte, visit func(symbol byte, code uint32, length int)) {
	code, next := uint32(0), LongestCode
	for i, count := range table[:min(LongestCode, len(table))] {
		for range count {
			visit(table[next], code&(2<<i-1), i+1)
			code++
			next++
		}
		code <<= 1
	}
}

//go:noinline
func (c *codes) fill(table []byte) {
	*c = codes{}
	EachCode(table, func(symbol byte, code uint32, length int) { c[symbol] = code<<8 | uint32(length) })
}

// Writer writes the coded data of all scans of a picture at once, each to its own place.
type Writer struct{ scans []scanWriter }

// Start readies the Writer to fill in the scans of a picture that starts at dst[0].
// The bits that fill a byte before a marker are those of padding.
func (w *Writer) Start(p *Picture, dst []byte, padding byte) {
	w.scans = wire.Resize(w.scans, len(p.Scans))
	for i := range w.scans {
		s, scan := &w.scans[i], &p.Scans[i]
		s.scanState = scanState{scan: scan, out: dst[scan.Start:scan.End], padding: padding, progressive: p.Progressive}
		for m := range scan.Count {
			s.dc[m].fill(scan.Members[m].DC)
			s.ac[m].fill(scan.Members[m].AC)
		}
	}
}

// Band writes the current band, and reports whether all is well so far. After the last, each scan must just fill its place.
func (w *Writer) Band(p *Picture, band int) bool {
	for i := range w.scans {
		s := &w.scans[i]
		p.Visit(s.scan, band, s)
		if band == p.Bands-1 {
			s.align()
			s.bad = s.bad || s.at != len(s.out)
		}
		if s.bad {
			return false
		}
	}
	return true
}

type scanWriter struct {
	scanState
	dc, ac [MaxComponents]codes
	// corrections are the bits, one a byte, that follow the current run of empty blocks.
	corrections [maxCorrections + Coefficients]byte
}

type scanState struct {
	scan        *Scan
	out         []byte
	at          int
	pending     uint64 // the low count bits
	count       uint
	padding     byte
	progressive bool
	bad         bool

	previous       [MaxComponents]int
	run, corrected int
}

// put writes up to 32 bits.
func (w *scanWriter) put(value uint64, count uint) {
	w.pending = w.pending<<(count&63) | value
	w.count += count
	if w.count >= 32 {
		w.drain()
	}
}

// drain writes whole bytes, with a zero after each that would be a marker.
func (w *scanWriter) drain() {
	word := uint32(w.pending >> ((w.count - 32) & 63))
	hasMarker := word&0x80808080&(word&0x7F7F7F7F+0x01010101) != 0
	if w.count >= 32 && !hasMarker && w.at+4 <= len(w.out) {
		out := w.out[w.at : w.at+4]
		out[0], out[1], out[2], out[3] = byte(word>>24), byte(word>>16), byte(word>>8), byte(word)
		w.at += 4
		w.count -= 32
		return
	}
	for w.count >= 8 {
		w.count -= 8
		b := byte(w.pending >> (w.count & 63))
		w.putByte(b)
		if b == Marker {
			w.putByte(0)
		}
	}
}

func (w *scanWriter) putByte(b byte) {
	if w.at >= len(w.out) {
		w.bad = true
		return
	}
	w.out[w.at] = b
	w.at++
}

// symbol writes a code, and then the low size bits of extra.
func (w *scanWriter) symbol(code uint32, extra int, size uint) {
	if code == 0 {
		w.bad = true
	}
	size &= 15
	w.put(uint64(code>>8)<<size|uint64(extra)&(1<<size-1), uint(uint8(code))+size)
}

// sized returns how many bits a value has, and those bits in the form of F.1.2.1.
func sized(value int) (extra int, size uint) {
	sign := value >> 63
	return value + sign, uint(bits.Len32(uint32(value ^ sign - sign)))
}

func (w *scanWriter) align() {
	w.endRun()
	fill := -w.count & 7
	w.put(uint64(w.padding)&(1<<fill-1), fill)
	w.drain()
}

// Restart implements Visitor.
func (w *scanWriter) Restart(marker byte) {
	w.align()
	w.putByte(Marker)
	w.putByte(marker)
	w.previous = [MaxComponents]int{}
}

// Block implements Visitor.
func (w *scanWriter) Block(b *Block, member int) {
	s := w.scan
	member &= MaxComponents - 1
	if s.First == 0 {
		value := int(b.Values[0]) >> (s.LowBit & 15)
		if s.Refines {
			w.put(uint64(value&1), 1)
			return
		}
		extra, size := sized(value - w.previous[member])
		w.previous[member] = value
		w.symbol(w.dc[member][uint8(size)], extra, size)
	}
	present := b.NonZero & (2<<(s.Last&63) - 1) &^ (1<<(s.First&63) - 1)
	switch {
	case s.Last == 0:
	case s.Refines:
		w.refine(b, present)
	default:
		w.firstBits(b, present, &w.ac[member])
	}
}

// firstBits writes AC coefficients by F.1.2.2 or G.1.2.2.
func (w *scanWriter) firstBits(b *Block, present uint64, table *codes) {
	next, low := max(w.scan.First, 1), uint(w.scan.LowBit)&15
	for ; present != 0; present &= present - 1 {
		k := bits.TrailingZeros64(present) & 63
		value := int(b.Values[k])
		sign := value >> 63
		magnitude := (value ^ sign - sign) >> low
		if magnitude == 0 {
			continue
		}
		if w.run > 0 {
			w.endRun()
		}
		zeros := uint(k - next)
		for ; zeros > 15; zeros -= 16 {
			w.symbol(table[sixteenZeros], 0, 0)
		}
		// This is w.symbol, which is too long for the compiler to put here.
		size := uint(bits.Len32(uint32(magnitude))) & 15
		code := table[uint8(zeros<<4|size)]
		if code == 0 {
			w.bad = true
		}
		count := uint(uint8(code)) + size
		w.pending = w.pending<<(count&63) | uint64(code>>8)<<size | uint64(magnitude^sign)&(1<<size-1)
		w.count += count
		if w.count >= 32 {
			w.drain()
		}
		next = k + 1
	}
	switch {
	case next > w.scan.Last:
	case w.progressive:
		w.extendRun()
	default:
		w.symbol(table[0], 0, 0)
	}
}

// refine writes one more bit of each AC coefficient, by G.1.2.3.
func (w *scanWriter) refine(b *Block, present uint64) {
	low := uint(w.scan.LowBit) & 15
	// Those that have just become other than zero, those that were so before, and the bit of each.
	var fresh, known, odd uint64
	for ; present != 0; present &= present - 1 {
		k := bits.TrailingZeros64(present) & 63
		value := int(b.Values[k])
		magnitude := uint64(max(value, -value)) >> low
		known |= (1 - magnitude) >> 63 << k
		odd |= magnitude & 1 << k
	}
	fresh = odd &^ known

	next, zeros := w.scan.First, 0
	var corrections uint64
	var count uint
	for rest := fresh | known; rest != 0; rest &= rest - 1 {
		k := bits.TrailingZeros64(rest) & 63
		zeros += k - next
		next = k + 1
		for ; zeros > 15 && fresh>>k != 0; zeros -= 16 {
			w.correctedSymbol(sixteenZeros, 0, corrections, count)
			corrections, count = 0, 0
		}
		if fresh>>k&1 == 0 {
			corrections = corrections<<1 | odd>>k&1
			count++
			continue
		}
		w.correctedSymbol(uint8(zeros<<4|1), ^int(b.Values[k])>>15, corrections, count)
		corrections, count, zeros = 0, 0, 0
	}
	if zeros == 0 && count == 0 && next > w.scan.Last {
		return
	}
	for ; count > 0; count-- {
		w.corrections[w.corrected] = byte(corrections >> ((count - 1) & 63) & 1)
		w.corrected++
	}
	w.extendRun()
}

func (w *scanWriter) correctedSymbol(symbol uint8, sign int, corrections uint64, count uint) {
	if w.run > 0 {
		w.endRun()
	}
	w.symbol(w.ac[0][symbol], sign, uint(symbol&1))
	if count > 32 {
		w.put(corrections>>32, count-32)
	}
	w.put(uint64(uint32(corrections)), min(count, 32))
}

func (w *scanWriter) extendRun() {
	w.run++
	if w.run == longestRun || w.corrected > maxCorrections {
		w.endRun()
	}
}

func (w *scanWriter) endRun() {
	if w.run == 0 {
		return
	}
	size := uint(bits.Len32(uint32(w.run))) - 1
	w.symbol(w.ac[0][uint8(size<<4)], w.run, size)
	for _, bit := range w.corrections[:w.corrected] {
		w.put(uint64(bit), 1)
	}
	w.run, w.corrected = 0, 0
}
