// Package phrase decodes the phrase codec, which docs/format-phrase.md specifies.
//
// A dictionary is a sorted list of words and a book of phrases, each a sequence of words and shorter phrases.
// Words and phrases together are symbols, and a page is an entropy-coded sequence of them. Load reads only the
// tables. A page is then decoded in three stages:
//
//  1. steps.go reads its symbols, side by side with those of the other pages in its queue;
//  2. page.go joins their text, which words.go, book.go and expand.go decode when a page first needs it;
//  3. wrap.go puts the line breaks back.
//
// A quoted title in a comment is a section of that page. This file holds what the encoder must agree on.
package phrase

import (
	"math/bits"

	"github.com/sheaf/sheaf/internal/decode/wire"
)

// Limits of the format.
const (
	MaxSymbols   = 1 << 20   // words and phrases together
	MaxParts     = 3 << 20   // the parts of all phrases together
	MaxSpelling  = 8 << 20   // the bytes of all words together
	MaxWord      = 64        // the bytes of one word
	MaxPhrase    = 1<<16 - 1 // the bytes of one phrase
	MaxDepth     = 48        // phrases within phrases
	MaxClasses   = 256
	MaxContexts  = 255
	MaxWrapWidth = 127
)

// The symbols of a class are dealt into buckets by how often they occur, first the words and then the phrases.
const (
	Tiers   = 16
	Buckets = 2 * Tiers
	// OwnContextBucket is the first bucket whose phrases state their context. Rarer ones take their last part's.
	OwnContextBucket = Tiers + 3
)

// Words and phrases are coded in blocks that decode on their own.
const (
	WordBlock   = 32
	PhraseBlock = 32
)

// A page can recall the last Window symbols of each class. A class's recall rate says how often pages do so.
const (
	Window      = 1 << 8
	RecallRates = 4
	fills       = 10 // the bit lengths that a count of up to Window can have
)

// The rows of the word list's tables.
const (
	RowWordBlock = 0
	RowShared    = RowWordBlock + 1
	RowAnyByte   = RowShared + 16
	RowDiffer    = RowAnyByte + 1
	RowExtend    = RowDiffer + 256
	RowByte      = RowExtend + 256
	RowPair      = RowByte + 256
	WordRows     = RowPair + 32*32
)

// The rows of the page model's tables.
const (
	RowClass      = 0
	RowBucket     = RowClass + MaxClasses
	RowSpan       = RowBucket + MaxClasses
	RowRecallRate = RowSpan + Buckets
	RowCount      = RowRecallRate + 1
	RowAnyRecall  = RowCount + 1
	RowRecall     = RowAnyRecall + RecallRates*fills
	RowLength     = RowRecall + RecallRates*fills*4
	RowWidth      = RowLength + RecallRates*4
	RowBreak      = RowWidth + 1
	RowIndent     = RowBreak + 12
	ModelRows     = RowIndent + 2
)

// The rows of the phrase book's tables, which also have RowClass and RowBucket.
const (
	RowKept        = RowBucket + MaxClasses
	RowHole        = RowKept + 12
	RowWordKind    = RowHole + 12
	RowWordClass   = RowWordKind + Tiers
	RowContext     = RowWordClass + 1
	RowPhraseBlock = RowContext + 1
	RowParts       = RowPhraseBlock + 1
	RowFirst       = RowParts + Tiers
	BookRows       = RowFirst + 16*12
)

// A Family is a run of rows that borrow another's table when they have none: row First+i that of Parent+i>>Shift.
type Family struct{ First, Count, Parent, Shift uint16 }

// The families of each set of tables. A parent comes before its family.
var (
	WordFamilies  = []Family{{RowDiffer, 3 * 256, RowAnyByte, 10}, {RowPair, 32 * 32, RowByte + 0x60, 5}}
	ModelFamilies = []Family{{RowClass + 1, MaxClasses - 1, RowClass, 8}, {RowRecall, RecallRates * fills * 4, RowAnyRecall, 2}}
	BookFamilies  = []Family{{RowClass + 1, MaxClasses - 1, RowClass, 8}}
)

// ByteFlip is exclusive-ored into each byte of a word, which brings the small letters to the front of a table.
// It makes the backquote, which only ever starts a word, into the zero that ends one.
const ByteFlip = 0x60

// Flags below a word's tier in RowWordKind.
const (
	NewClass     = 1
	NewContext   = 2
	KindFlagBits = 2
)

// How a wrapped line is indented. Values from IndentSpaces up alternate between so many spaces and so many tabs.
const (
	IndentMargin = iota // as the line above, comment marks included
	IndentBlank         // as the line above, white space only
	IndentAgain         // as the last wrapped line
	IndentSpaces
)

// Spaced reports whether a word that starts with b is of the kind that has a space implied between two of them: "Symbols".
func Spaced(b byte) bool {
	small := b | 0x20
	isASCII := 'a' <= small && small <= 'z' || '0' <= b && b <= '9'
	// These lead bytes of UTF-8 start the alphabets from accented Latin to Arabic, and Georgian to extended Greek.
	isOtherAlphabet := 0xc3 <= b && b <= 0xdf || b == 0xe1
	return isASCII || isOtherAlphabet
}

// SharedRow returns the row for how many bytes a word shares with the one before, which has so many.
func SharedRow(length int) int { return RowShared + min(length, 15) }

// ByteRow returns the row for the byte of a word that follows the bytes before and last.
func ByteRow(before, last byte) int {
	switch {
	case last>>5 == 3: // a small letter, or one of the six bytes beside them
		return RowPair + int(last&31)<<5 + int(before&31)
	case last >= 0xc0: // a lead byte says less than the end of the character before it
		return RowByte + int(before|0xc0)
	}
	return RowByte + int(last)
}

// RecallRow returns the row that says whether a symbol is recalled, when its class has been seen so many times
// on the page. The low bits of recent say which of the last steps were recalls.
func RecallRow(rate uint8, seen, recent uint32) int {
	return RowRecall + (int(rate)*fills+bits.Len32(min(seen, Window)))<<2 + int(recent&3)
}

// LengthRow returns the row for the length of a recall.
func LengthRow(rate uint8, recent uint32) int { return RowLength + int(rate)<<2 + int(recent&3) }

// NoGap stands for the gap before the first phrase of a bucket or a block.
const NoGap = -1

// FirstRow returns the row for the gap to a phrase's first part, given the gap before it
// and the Scale of how many times larger the phrase's class is than its bucket.
func FirstRow(gap, rarity int) int {
	return RowFirst + min(bits.Len(uint(gap+1)), 15)*12 + rarity
}

// Scale returns the bit length of n, up to 11.
func Scale(n uint32) int { return min(bits.Len32(n), 11) }

// BreakRow returns the row for a line break, given the bytes past the margin and the line's last break, if any.
func BreakRow(excess, last int) int {
	return RowBreak + min(last, 2)*4 + min(bits.Len(uint(excess)>>3), 3)
}

// Indentation returns the length of the white space at the start of line, with or without comment marks.
func Indentation(line []byte, marks bool) int {
	at := 0
	if len(line) >= 8 { // most indents are a few spaces, which are passed at one go
		const spaces = 0x2020202020202020
		at = bits.TrailingZeros64(wire.Uint64(line)^spaces) / 8
	}
	allowed := uint64(1<<' ' | 1<<'\t')
	if marks {
		allowed |= 1<<'#' | 1<<'/' | 1<<'*' | 1<<'>'
	}
	for at < len(line) && allowed>>line[at]&1 != 0 {
		at++
	}
	return at
}

// Slots is how many slots a number can be in.
const Slots = 48

// SlotRange returns the first number of a slot, and the bits that tell its numbers apart.
// Slots 0 to 3 are those numbers; then each octave has two. This is widen of "Streams".
func SlotRange(slot uint32) (base uint32, bits uint8) {
	bits = uint8(max(slot>>1, 1)-1) & 31
	return (slot - 2*uint32(bits)) << bits, bits
}
