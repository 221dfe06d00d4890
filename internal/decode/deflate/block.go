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

// token is a literal if its distance is 0, and otherwise a match whose value is its length less minMatch.
type token struct {
	distance uint16
	value    uint8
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
	e.tokens = append(e.tokens, token{value: b})
	e.literals.counts[b]++
	return e.isFull()
}

func (e *Encoder) addMatch(length, distance int) bool {
	e.tokens = append(e.tokens, token{uint16(distance), uint8(length - minMatch)})
	e.matches++
	e.literals.counts[lengthSymbol(length-minMatch)]++
	e.distances.counts[distanceSymbol(distance-1)]++
	return e.isFull()
}

func (e *Encoder) isFull() bool {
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
		e.writeCodes()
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

func (e *Encoder) writeTokens() {
	for _, t := range e.tokens {
		if t.distance == 0 {
			e.writeSymbol(&e.literals, int(t.value), 0, 0)
			continue
		}
		length, distance := int(t.value), int(t.distance)-1
		symbol := lengthSymbol(length)
		e.writeSymbol(&e.literals, symbol, length, lengthExtraBits(symbol))
		symbol = distanceSymbol(distance)
		e.writeSymbol(&e.distances, symbol, distance, distanceExtraBits(symbol))
	}
	e.writeSymbol(&e.literals, endOfBlock, 0, 0)
}

// writeSymbol writes a symbol's code, and then the lowest bits of extra.
func (e *Encoder) writeSymbol(c *code, symbol, extra, extraBits int) {
	width := uint(c.widths[symbol])
	low := uint32(extra) & (1<<(uint(extraBits)&31) - 1)
	e.bits.write(uint32(c.words[symbol])|low<<(width&31), width+uint(extraBits))
}
