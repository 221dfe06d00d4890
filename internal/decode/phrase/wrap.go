package phrase

import (
	"math/bits"

	"github.com/sheaf/sheaf/internal/decode/wire"
)

// wrap copies flat to dst, turning the spaces that the page names back into line breaks and indentation: "Line breaks".
// It reports whether that fills dst exactly.
func (d *Decoder) wrap(dst, flat []byte) bool {
	r, t := &d.stream, &d.model.rows
	width := int(r.symbol(t[RowWidth]))
	var indent []byte
	copied, out := 0, 0 // flat[:copied] has become dst[:out]
	for at := 0; width != 0 && at < len(flat); {
		end := lineEnd(flat, at)
		line := out + at - copied // where this line starts in dst
		last := 0
		for margin := at + width; margin < end; margin = at + max(width-len(indent), 0) {
			// Steps 1 and 2: the space that becomes a line feed.
			choice := int(r.symbol(t[BreakRow(end-margin, last)]))
			if choice == 0 {
				break
			}
			space := findBreak(flat[:end], at, margin, choice)
			if space < 0 || out+space-copied >= len(dst) {
				return false
			}
			out += copy(dst[out:], flat[copied:space+1])
			dst[out-1] = '\n'
			// Step 3.
			how := int(r.symbol(t[RowIndent+min(last, 1)]))
			indent = putIndent(dst[out:], how, dst[line:out], indent)
			// Step 4.
			line = out
			out += len(indent)
			last = choice
			at = space + 1
			copied = at
		}
		at = end + 1
	}
	if out+len(flat)-copied != len(dst) {
		return false
	}
	copy(dst[out:], flat[copied:])
	return true
}

// putIndent writes as much of an indent as dst holds, and returns it. above is the line just ended.
func putIndent(dst []byte, how int, above, previous []byte) []byte {
	indent := previous
	switch {
	case how >= IndentSpaces:
		count, kind := (how-IndentSpaces)/2, (how-IndentSpaces)%2
		indent = dst[:min(count, len(dst))]
		for i := range indent {
			indent[i] = " \t"[kind]
		}
		return indent
	case how != IndentAgain:
		indent = above[:Indentation(above, how == IndentMargin)]
	}
	copy(dst, indent)
	return indent
}

// findBreak returns the space that a choice names, or -1. Odd choices count the spaces from margin back to start,
// and even ones those after margin.
func findBreak(text []byte, start, margin, choice int) int {
	at, direction := margin, -1
	if choice&1 == 0 {
		at, direction = margin+1, 1
	}
	for ; at >= start && at < len(text); at += direction {
		if text[at] == ' ' {
			choice -= 2
			if choice <= 0 {
				return at
			}
		}
	}
	return -1
}

// lineEnd returns the first line feed from at on, or the end of text. It looks at sixteen bytes at a time.
func lineEnd(text []byte, at int) int {
	i := uint(at)
	for ; i+16 <= uint(len(text)); i += 16 {
		b := (*[16]byte)(text[i : i+16 : i+16])
		if low, high := lineFeeds(wire.Uint64(b[:])), lineFeeds(wire.Uint64(b[8:])); low|high != 0 {
			if low != 0 {
				return int(i) + bits.TrailingZeros64(low)/8
			}
			return int(i) + 8 + bits.TrailingZeros64(high)/8
		}
	}
	for i < uint(len(text)) && text[i] != '\n' {
		i++
	}
	return int(i)
}

// lineFeeds returns zero if none of eight bytes is a line feed. Otherwise its lowest bit is in the first that is.
func lineFeeds(bytes uint64) uint64 {
	const ones = 0x0101010101010101
	x := bytes ^ ones*'\n' // a line feed is now a zero, which borrows when 1 is taken from it
	return (x - ones) &^ x & (ones << 7)
}
