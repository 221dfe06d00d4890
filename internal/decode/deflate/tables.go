package deflate

// The alphabet in which a dynamic block gives its codes' widths: RFC 1951, section 3.2.7.
const (
	repeatLast      = 16 // 3 to 6 times
	repeatZero      = 17 // 3 to 10 times
	repeatZeroLong  = 18 // 11 to 138 times
	widthSymbols    = 19
	maxWidthsLength = 7
)

// widthOrder is the order in which that alphabet's own widths are written.
const widthOrder = "\x10\x11\x12\x00\x08\x07\x09\x06\x0a\x05\x0b\x04\x0c\x03\x0d\x02\x0e\x01\x0f"

// run is a symbol of that alphabet, with its extra bits.
type run struct{ symbol, extra, extraBits uint8 }

// describeCodes spells the widths of the block's two codes as runs, builds the code for those, and returns the bits that
// writeCodes will take. See "The description of the codes".
func (b *block) describeCodes() int {
	const countsBits, bitsPerWidth = 5 + 5 + 4, 3
	b.runs = b.runs[:0]
	clear(b.lengths.counts[:])
	b.addRuns(b.literals.widths[:b.literals.used])
	b.addRuns(b.distances.widths[:b.distances.used])
	b.lengths.build(widthSymbols, maxWidthsLength)
	total := countsBits + bitsPerWidth*b.orderedWidths()
	for _, r := range b.runs {
		total += int(b.lengths.widths[r.symbol] + r.extraBits)
	}
	return total
}

func (b *block) addRuns(widths []uint8) {
	for at := 0; at < len(widths); {
		width := widths[at]
		// A width that is not that of the symbol before must be spelled out once, before it can be repeated.
		spelled := 0
		if width != 0 && (at == 0 || widths[at-1] != width) {
			spelled = 1
		}
		longest := 6 + spelled
		if width == 0 {
			longest = 138
		}
		count := 1
		for count < longest && at+count < len(widths) && widths[at+count] == width {
			count++
		}
		at += count
		repeats := count - spelled
		if repeats < 3 {
			spelled, repeats = count, 0
		}
		for range spelled {
			b.addRun(width, 0, 0)
		}
		switch {
		case repeats == 0:
		case width != 0:
			b.addRun(repeatLast, repeats-3, 2)
		case repeats <= 10:
			b.addRun(repeatZero, repeats-3, 3)
		default:
			b.addRun(repeatZeroLong, repeats-11, 7)
		}
	}
}

//go:noinline
func (b *block) addRun(symbol uint8, extra int, extraBits uint8) {
	b.runs = append(b.runs, run{symbol, uint8(extra), extraBits})
	b.lengths.counts[symbol]++
}

// orderedWidths returns how many of widthOrder are written: up to the last that is used, and at least four.
func (b *block) orderedWidths() int {
	count := widthSymbols
	for count > 4 && b.lengths.widths[widthOrder[count-1]] == 0 {
		count--
	}
	return count
}

func (e *Encoder) writeCodes(ordered int) {
	e.bits.write(uint32((e.literals.used-257)|(e.distances.used-1)<<5|(ordered-4)<<10), 14)
	for i := range ordered {
		e.bits.write(uint32(e.lengths.widths[widthOrder[i]]), 3)
	}
	for _, r := range e.runs {
		e.writeSymbol(&e.lengths, int(r.symbol), int(r.extra), int(r.extraBits))
	}
}
