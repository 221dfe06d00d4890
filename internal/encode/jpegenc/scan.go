package jpegenc

import (
	"encoding/binary"

	"github.com/sheaf/sheaf/internal/decode/jpeg"
)

// quickBits is the length of the codes that one look-up finds.
const quickBits = 9

// table finds the symbol of a code. Each entry is the symbol shifted up by 8, and the code's length.
type table struct {
	quick [1 << quickBits]uint16
	long  []longCode
}

type longCode struct {
	code  uint32
	entry uint16
}

func (t *table) fill(counts []byte) {
	t.quick, t.long = [1 << quickBits]uint16{}, t.long[:0]
	jpeg.EachCode(counts, func(symbol byte, code uint32, length int) {
		entry := uint16(symbol)<<8 | uint16(length)
		if length > quickBits {
			t.long = append(t.long, longCode{code, entry})
			return
		}
		for i := range uint32(1) << (quickBits - length) {
			t.quick[code<<(quickBits-length)|i] = entry
		}
	})
}

// scanReader takes the coefficients out of one scan. It need not notice every fault, because a picture is
// accepted only if writing them again gives its bytes.
type scanReader struct {
	readerState
	dc, ac [jpeg.MaxComponents]table
}

type readerState struct {
	scan        *jpeg.Scan
	progressive bool
	in          []byte
	ahead       uint64 // the top count bits
	count       int
	bad         bool
	previous    [jpeg.MaxComponents]int
	run         int
}

func (r *scanReader) start(p *jpeg.Picture, scan *jpeg.Scan, data []byte) {
	r.readerState = readerState{scan: scan, progressive: p.Progressive, in: data[scan.Start:scan.End]}
	for m := range scan.Count {
		r.dc[m].fill(scan.Members[m].DC)
		r.ac[m].fill(scan.Members[m].AC)
	}
}

// refill leaves at least 32 bits ahead, which are zeros from a marker on.
func (r *scanReader) refill() {
	if len(r.in) >= 4 {
		word := binary.BigEndian.Uint32(r.in)
		if hasMarker := word&0x80808080&(word&0x7F7F7F7F+0x01010101) != 0; !hasMarker {
			r.ahead |= uint64(word) << ((32 - r.count) & 63)
			r.in, r.count = r.in[4:], r.count+32
			return
		}
	}
	for ; r.count < 32; r.count += 8 {
		var b byte
		switch {
		case len(r.in) > 0 && r.in[0] != jpeg.Marker:
			b, r.in = r.in[0], r.in[1:]
		case len(r.in) > 1 && r.in[1] == 0:
			b, r.in = jpeg.Marker, r.in[2:]
		}
		r.ahead |= uint64(b) << (56 - r.count)
	}
}

// bits reads up to 16 bits. They must be ahead already, as they are after a symbol.
func (r *scanReader) bits(count int) int {
	value := r.ahead >> 1 >> ((63 - count) & 63)
	r.ahead <<= count & 63
	r.count -= count
	return int(value)
}

func (r *scanReader) bit() int {
	if r.count == 0 {
		r.refill()
	}
	return r.bits(1)
}

// symbol returns the two halves of the next symbol.
func (r *scanReader) symbol(t *table) (zeros, size int) {
	if r.count < 32 {
		r.refill()
	}
	entry := t.quick[r.ahead>>(64-quickBits)]
	for i := 0; entry == 0 && i < len(t.long); i++ {
		if c := t.long[i]; r.ahead>>(64-uint8(c.entry)) == uint64(c.code) {
			entry = c.entry
		}
	}
	r.bad = r.bad || entry == 0
	r.bits(int(uint8(entry)))
	return int(entry >> 12), int(entry >> 8 & 15)
}

// value reads a signed number of so many bits (F.2.2.1).
func (r *scanReader) value(size int) int {
	value := r.bits(size)
	isNegative := (value - 1<<size>>1) >> 63
	return value - (1<<size-1)&isNegative
}

func (r *scanReader) set(b *jpeg.Block, k, value int) {
	if k > r.scan.Last || uint(value+jpeg.MaxValue) > 2*jpeg.MaxValue {
		r.bad = true
		return
	}
	b.Values[k] = int16(value)
	b.NonZero |= 1 << k &^ 1
}

// Restart implements jpeg.Visitor.
func (r *scanReader) Restart(marker byte) {
	if len(r.in) < 2 || r.in[0] != jpeg.Marker || r.in[1] != marker {
		r.bad = true
		return
	}
	r.in, r.ahead, r.count, r.run, r.previous = r.in[2:], 0, 0, 0, [jpeg.MaxComponents]int{}
}

// Block implements jpeg.Visitor.
func (r *scanReader) Block(b *jpeg.Block, member int) {
	s := r.scan
	switch {
	case s.First == 0 && s.Refines:
		r.set(b, 0, int(b.Values[0])|r.bit()<<s.LowBit)
	case s.First == 0:
		_, size := r.symbol(&r.dc[member])
		r.previous[member] += r.value(size)
		r.set(b, 0, r.previous[member]<<s.LowBit)
	}
	switch {
	case s.Last == 0:
	case s.Refines:
		r.refine(b)
	case r.run > 0:
		r.run--
	default:
		r.firstBits(b, &r.ac[member])
	}
}

// firstBits follows F.2.2.2 and G.1.2.2.
func (r *scanReader) firstBits(b *jpeg.Block, t *table) {
	for k := max(r.scan.First, 1); k <= r.scan.Last; k++ {
		zeros, size := r.symbol(t)
		if size == 0 && zeros < 15 {
			if r.progressive {
				r.run = 1<<zeros + r.bits(zeros) - 1
			}
			return
		}
		k += zeros
		if size > 0 {
			r.set(b, k, r.value(size)<<r.scan.LowBit)
		}
	}
}

// refine follows G.1.2.3.
func (r *scanReader) refine(b *jpeg.Block) {
	k := r.scan.First
	for ; r.run == 0 && k <= r.scan.Last; k++ {
		zeros, size := r.symbol(&r.ac[0])
		if size == 0 && zeros < 15 {
			r.run = 1<<zeros + r.bits(zeros)
			break
		}
		sign := 2*r.bits(min(size, 1)) - 1
		k = r.correct(b, k, zeros)
		if size > 0 {
			r.set(b, k, sign<<r.scan.LowBit)
		}
	}
	if r.run > 0 {
		r.correct(b, k, jpeg.Coefficients)
		r.run--
	}
}

// correct reads a bit for each coefficient from k on that is not zero, passes so many that are, and returns the place of the next.
func (r *scanReader) correct(b *jpeg.Block, k, zeros int) int {
	for ; k <= r.scan.Last && (zeros < jpeg.Coefficients || b.NonZero>>k != 0); k++ {
		switch value := int(b.Values[k]); {
		case value != 0:
			r.set(b, k, value+(value>>63|1)*r.bit()<<r.scan.LowBit)
		case zeros == 0:
			return k
		case zeros < jpeg.Coefficients:
			zeros--
		}
	}
	return k
}
