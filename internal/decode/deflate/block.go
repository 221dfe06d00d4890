package deflate

import "math/bits"

// The alphabets and the block types of RFC 1951, sections 3.2.3 and 3.2.5.
const (
	endOfBlock      = 256
	literalSymbols  = 286
	distanceSymbols = 30
	maxCodeLength   = 15

	storedBlock, fixedBlock, dynamicBlock = 0, 1, 2
)

// token is a literal or a match. A match's value is matchValue and its length less minMatch, and a literal's distance is 0.
type token struct{ value, distance uint16 }

const matchValue = 256

func matchToken(length, distance int) token {
	return token{uint16(matchValue + length - minMatch), uint16(distance)}
}

// length returns how many bytes of the content the token stands for.
func (t token) length() int {
	if t.distance == 0 {
		return 1
	}
	return int(t.value) - matchValue + minMatch
}

// block gathers tokens until it is full. See "Blocks".
type block struct {
	start                        int
	tokens                       []token
	matches                      int
	literals, distances, lengths code
	runs                         []run
}

func (b *block) startBlock(at int) {
	b.start, b.tokens, b.matches = at, b.tokens[:0], 0
	clear(b.literals.counts[:])
	clear(b.distances.counts[:])
	b.literals.counts[endOfBlock] = 1
}

// addLiteral and addMatch report whether the block is now full.
func (e *Encoder) addLiteral(b byte) bool {
	e.tokens = append(e.tokens, token{value: uint16(b)})
	e.literals.counts[b]++
	return e.isFull()
}

func (e *Encoder) addMatch(length, distance int) bool {
	e.tokens = append(e.tokens, matchToken(length, distance))
	e.matches++
	e.literals.counts[lengthSymbol(length-minMatch)]++
	e.distances.counts[distanceSymbol(distance-1)]++
	return e.isFull()
}

func (e *Encoder) isFull() bool {
	// No block ends at any other count, and this much can be inlined.
	return (len(e.tokens)+1)&127 <= 1 && e.isFullByItsRule()
}

func (e *Encoder) isFullByItsRule() bool {
	const gnuTokens, gnuGuessEvery = 1<<15 - 1, 1 << 12
	count := len(e.tokens)
	if !e.GNU {
		return count == 1<<(e.MemLevel+6)-1
	}
	return count == gnuTokens || count%gnuGuessEvery == 0 && e.Level > 2 && e.seemsToPay()
}

// seemsToPay is gzip's guess that a block with few matches has halved its bytes all the same, and had better end.
func (e *Encoder) seemsToPay() bool {
	guess := 8 * len(e.tokens)
	for symbol, count := range e.distances.counts[:distanceSymbols] {
		guess += int(count) * (5 + distanceExtraBits(symbol))
	}
	return e.matches < len(e.tokens)/2 && guess/8 < (e.at-e.start)/2
}

// lengthSymbol takes a length less minMatch. After the first eight, each power of two has four symbols.
func lengthSymbol(n int) int {
	if n == maxMatch-minMatch {
		return literalSymbols - 1
	}
	extra := max(0, bits.Len(uint(n))-3)
	return endOfBlock + 1 + 4*extra + n>>extra
}

func lengthExtraBits(symbol int) int {
	if symbol == literalSymbols-1 {
		return 0
	}
	return max(0, (symbol-endOfBlock-1)/4-1)
}

// distanceSymbol takes a distance less one. After the first four, each power of two has two symbols.
func distanceSymbol(n int) int {
	extra := max(0, bits.Len(uint(n))-2)
	return 2*extra + n>>extra
}

func distanceExtraBits(symbol int) int { return max(0, symbol/2-1) }

// endBlock writes the tokens as the smallest kind of block, and starts the next.
func (e *Encoder) endBlock(last bool) {
	const headerBits, storedHeaderBytes, maxStored = 3, 4, 1<<16 - 1
	e.literals.build(literalSymbols, maxCodeLength)
	e.distances.build(distanceSymbols, maxCodeLength)
	tableBits := e.describeCodes()
	dynamicBits, fixedBits := e.tokenBits()
	dynamicSize, fixedSize := (headerBits+tableBits+dynamicBits+7)/8, (headerBits+fixedBits+7)/8
	// The programs can store only bytes that are still in their buffer.
	plain := e.data[e.start:e.at]
	switch mayStore := e.start >= e.base && len(plain) <= maxStored; {
	case mayStore && len(plain)+storedHeaderBytes <= min(dynamicSize, fixedSize):
		e.writeStored(plain, last)
	case fixedSize <= dynamicSize:
		e.writeBlockHeader(fixedBlock, last)
		e.useFixedCodes()
		e.writeTokens()
	default:
		e.writeBlockHeader(dynamicBlock, last)
		e.writeCodes(e.orderedWidths())
		e.writeTokens()
	}
	e.startBlock(e.at)
	if e.comparing {
		e.compare()
	}
}

// tokenBits returns what the tokens take in the block's own codes, and in the fixed ones.
func (b *block) tokenBits() (dynamic, fixed int) {
	for symbol, count := range b.literals.counts[:literalSymbols] {
		dynamic += int(count) * (int(b.literals.widths[symbol]) + lengthExtraBits(symbol))
		fixed += int(count) * (int(fixedLiteralWidth(symbol)) + lengthExtraBits(symbol))
	}
	for symbol, count := range b.distances.counts[:distanceSymbols] {
		dynamic += int(count) * (int(b.distances.widths[symbol]) + distanceExtraBits(symbol))
		fixed += int(count) * (fixedDistanceWidth + distanceExtraBits(symbol))
	}
	return dynamic, fixed
}

// The fixed codes of RFC 1951, section 3.2.6.
const fixedDistanceWidth = 5

func fixedLiteralWidth(symbol int) uint8 {
	switch {
	case 144 <= symbol && symbol < 256:
		return 9
	case 256 <= symbol && symbol < 280:
		return 7
	}
	return 8
}

func (b *block) useFixedCodes() {
	for symbol := range b.literals.widths {
		b.literals.widths[symbol] = fixedLiteralWidth(symbol)
	}
	for symbol := range distanceSymbols {
		b.distances.widths[symbol] = fixedDistanceWidth
	}
	b.literals.assign()
	b.distances.assign()
}

func (e *Encoder) writeBlockHeader(kind uint32, last bool) {
	header := kind << 1
	if last {
		header |= 1
	}
	e.bits.write(header, 3)
}

func (e *Encoder) writeStored(plain []byte, last bool) {
	e.writeBlockHeader(storedBlock, last)
	e.bits.align()
	e.bits.write(uint32(len(plain))|^uint32(len(plain))<<16, 32)
	e.bits.out = append(e.bits.out, plain...)
}

// writeTokens treats literals and matches alike, since a branch between the two could not be predicted.
func (e *Encoder) writeTokens() {
	const noDistance, mostBytes = 32, 6
	var values [2 * matchValue]struct{ word, width uint32 }
	for b := range matchValue {
		values[b].word, values[b].width = uint32(e.literals.words[b]), uint32(e.literals.widths[b])
		symbol := lengthSymbol(b)
		width, extraBits := e.literals.widths[symbol]&15, uint32(lengthExtraBits(symbol))&7
		v := &values[matchValue+b]
		v.word, v.width = uint32(e.literals.words[symbol])|uint32(b)&(1<<extraBits-1)<<width, uint32(width)+extraBits
	}
	var distances [2 * noDistance]struct{ word, wordWidth, extraMask, width uint16 }
	for symbol := range distanceSymbols {
		d, extraBits := &distances[symbol], uint16(distanceExtraBits(symbol))&15
		d.word, d.wordWidth, d.extraMask = e.distances.words[symbol], uint16(e.distances.widths[symbol]), 1<<extraBits-1
		d.width = d.wordWidth + extraBits
	}
	w := &e.bits
	at, pending, count := len(w.out), w.pending, w.count
	out := Grow(w.out, mostBytes*len(e.tokens)+16)
	out = out[:cap(out)]
	for i := 0; ; i++ {
		eight := out[at : at+8]
		eight[0], eight[1], eight[2], eight[3] = byte(pending), byte(pending>>8), byte(pending>>16), byte(pending>>24)
		eight[4], eight[5], eight[6], eight[7] = byte(pending>>32), byte(pending>>40), byte(pending>>48), byte(pending>>56)
		at, pending, count = at+int(count>>3), pending>>(count&56), count&7
		if i >= len(e.tokens) {
			break
		}
		t := e.tokens[i]
		// The distance of a literal wraps round to a symbol that has no bits.
		back := (uint(t.distance) - 1) & (1<<17 - 1)
		extra := uint(bits.Len(back|2)-2) & 31
		v, d := values[t.value%(2*matchValue)], distances[(2*extra+back>>extra)%(2*noDistance)]
		pending |= uint64(v.word) << (count & 63)
		count += uint(v.width)
		pending |= (uint64(d.word) | uint64(uint16(back)&d.extraMask)<<(d.wordWidth&63)) << (count & 63)
		count += uint(d.width)
	}
	w.out, w.pending, w.count = out[:at], pending, count
	e.writeSymbol(&e.literals, endOfBlock, 0, 0)
	e.Tokens += len(e.tokens)
	e.Blocks++
}

// writeSymbol writes a symbol's code, and then the lowest bits of extra.
func (e *Encoder) writeSymbol(c *code, symbol, extra, extraBits int) {
	width := uint(c.widths[symbol])
	low := uint32(extra) & (1<<(uint(extraBits)&31) - 1)
	e.bits.write(uint32(c.words[symbol])|low<<(width&31), width+uint(extraBits))
}
