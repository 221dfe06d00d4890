package deflate

// MaxBlockTokens bounds the literals and matches of a block that is read or corrected, and so the memory that it takes.
const MaxBlockTokens = 1 << 20

// layout is what RFC 1951 leaves to an encoder in one block, beside its tokens and its codes.
type layout struct {
	last    bool
	kind    int
	stored  int // bytes, in a stored block
	ordered int // how many of widthOrder are written
}

// Reader takes a stream of any encoder apart. Its zero value is ready for use.
type Reader struct {
	layout
	block
	stream []byte
	at     int // in bits
	bad    bool
	// widths are those of the two codes, end to end.
	widths                      [maxSymbols + 32]uint8
	literalTable, distanceTable table
}

// Inflate appends the content of a stream, which may have at most limit bytes. It reports whether the stream is sound, and
// ends with its last block.
func (r *Reader) Inflate(out, stream []byte, limit int) (_ []byte, ok bool) {
	r.open(stream)
	start := len(out)
	for !r.last {
		if !r.readBlock() {
			return out, false
		}
		size := r.stored
		for _, t := range r.tokens {
			size += t.length()
		}
		at := len(out)
		if at+size-start > limit {
			return out, false
		}
		out = Grow(out, size)[:at+size]
		copy(out[at:], stream[r.at/8-r.stored:r.at/8])
		for _, t := range r.tokens {
			from, end := at-int(t.distance), at+t.length()
			switch {
			case from < start:
				return out, false
			case from == at:
				out[at] = byte(t.value)
				at++
			}
			for at < end {
				at += copy(out[at:end], out[from:at])
			}
		}
	}
	return out, (r.at+7)/8 == len(stream)
}

func (r *Reader) open(stream []byte) { r.stream, r.at, r.bad, r.last = stream, 0, false, false }

// peek returns the next 17 bits at least, with zeros past the end.
func (r *Reader) peek() (bits int) {
	if at := r.at >> 3; at+3 <= len(r.stream) {
		three := r.stream[at : at+3]
		return (int(three[0]) | int(three[1])<<8 | int(three[2])<<16) >> (r.at & 7)
	}
	for i := len(r.stream) - 1; i >= r.at>>3; i-- {
		bits = bits<<8 | int(r.stream[i])
	}
	return bits >> (r.at & 7)
}

func (r *Reader) take(count int) int {
	bits := r.peek() & (1<<(uint(count)&31) - 1)
	r.at += count
	return bits
}

func (r *Reader) isSound() bool { return !r.bad && r.at <= 8*len(r.stream) }

// readBlock follows RFC 1951, section 3.2.3.
func (r *Reader) readBlock() bool {
	r.layout, r.tokens = layout{last: r.take(1) == 1, kind: r.take(2)}, r.tokens[:0]
	switch r.kind {
	case storedBlock:
		r.at = (r.at + 7) &^ 7
		r.stored = r.take(16)
		r.bad = r.take(16) != r.stored^0xffff
		r.at += 8 * r.stored
		return r.isSound()
	case fixedBlock:
		r.useFixedCodes()
	case dynamicBlock:
		r.readCodes()
	default:
		return false
	}
	r.literalTable.build(r.literals.widths[:])
	r.distanceTable.build(r.distances.widths[:distanceSymbols])
	for r.isSound() && len(r.tokens) <= MaxBlockTokens {
		symbol := r.symbol(&r.literalTable)
		switch {
		case symbol < endOfBlock:
			r.tokens = append(r.tokens, token{value: uint16(symbol)})
		case symbol == endOfBlock:
			return r.isSound()
		case symbol < literalSymbols:
			r.readMatch(symbol)
		default:
			return false
		}
	}
	return false
}

// readMatch is the inverse of lengthSymbol and distanceSymbol.
func (r *Reader) readMatch(symbol int) {
	length := maxMatch
	if extra := lengthExtraBits(symbol); symbol < literalSymbols-1 {
		length = minMatch + (symbol-endOfBlock-1-4*extra)<<extra + r.take(extra)
	}
	symbol = r.symbol(&r.distanceTable)
	extra := distanceExtraBits(symbol)
	r.tokens = append(r.tokens, matchToken(length, 1+(symbol-2*extra)<<extra+r.take(extra)))
}

// readCodes follows section 3.2.7.
func (r *Reader) readCodes() {
	r.literals.used, r.distances.used, r.ordered = 257+r.take(5), 1+r.take(5), 4+r.take(4)
	clear(r.lengths.widths[:])
	for i := range r.ordered {
		r.lengths.widths[widthOrder[i]] = uint8(r.take(3))
	}
	r.literalTable.build(r.lengths.widths[:widthSymbols])
	r.runs = r.runs[:0]
	widths := r.widths[:r.literals.used+r.distances.used]
	for at := 0; at < len(widths); {
		symbol := r.symbol(&r.literalTable)
		least, extraBits := runShape(symbol)
		extra := r.take(extraBits)
		if at+least+extra > len(widths) || symbol == repeatLast && at == 0 {
			r.bad = true
			return
		}
		r.runs = append(r.runs, run{uint8(symbol), uint8(extra), uint8(extraBits)})
		for range least + extra {
			switch {
			case symbol < repeatLast:
				widths[at] = uint8(symbol)
			case symbol == repeatLast:
				widths[at] = widths[at-1]
			default:
				widths[at] = 0
			}
			at++
		}
	}
	clear(r.literals.widths[copy(r.literals.widths[:], widths[:r.literals.used]):])
	clear(r.distances.widths[copy(r.distances.widths[:], widths[r.literals.used:]):])
}

// runShape returns how many widths a symbol of the description stands for at least, and the bits that count any more.
func runShape(symbol int) (least, extraBits int) {
	switch symbol {
	case repeatLast:
		return 3, 2
	case repeatZero:
		return 3, 3
	case repeatZeroLong:
		return 11, 7
	}
	return 1, 0
}

// quickBits is the width up to which a word is found in one step.
const quickBits = 9

// table decodes a Huffman code.
type table struct {
	// quick has 16 times the symbol and its width, for each pattern that starts with a short word.
	quick   [1 << quickBits]uint16
	ofWidth [maxCodeLength + 1]uint16
	// sorted are the symbols in the order of their words.
	sorted [maxSymbols]uint16
}

func (t *table) build(widths []uint8) {
	*t = table{}
	var c code
	copy(c.widths[:], widths)
	c.assign()
	for symbol, width := range widths {
		t.ofWidth[width]++
		for i := int(c.words[symbol]); width != 0 && width <= quickBits && i < len(t.quick); i += 1 << width {
			t.quick[i] = uint16(symbol)<<4 | uint16(width)
		}
	}
	var next [maxCodeLength + 1]uint16
	for width := 2; width <= maxCodeLength; width++ {
		next[width] = next[width-1] + t.ofWidth[width-1]
	}
	for symbol, width := range widths {
		if width != 0 {
			t.sorted[next[width]] = uint16(symbol)
			next[width]++
		}
	}
	// The words of a code that has too many would not be told apart, so none of them is taken.
	free := 1
	for _, count := range t.ofWidth[1:] {
		free = 2*free - int(count)
	}
	if free < 0 {
		*t = table{}
	}
}

func (r *Reader) symbol(t *table) int {
	bits := r.peek()
	if entry := t.quick[bits&(1<<quickBits-1)]; entry != 0 {
		r.at += int(entry & 15)
		return int(entry >> 4)
	}
	// The words of each width are consecutive numbers, and word counts from the first of them.
	word, before := 0, 0
	for width := 1; width <= maxCodeLength; width++ {
		word = 2*word + bits>>(width-1)&1
		count := int(t.ofWidth[width])
		if word < count {
			r.at += width
			return int(t.sorted[before+word])
		}
		word, before = word-count, before+count
	}
	r.bad = true
	return 0
}
