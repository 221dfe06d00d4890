package phrase

import "github.com/sheaf/sheaf/internal/decode/scan"

// wrap copies flat to dst, turning the spaces that the page names back into line breaks and indentation: "Line breaks".
// It reports whether that fills dst exactly.
func (d *Decoder) wrap(dst, flat []byte) bool {
	r, t := &d.stream, &d.model.rows
	width := int(r.symbol(t[RowWidth]))
	var indent []byte
	copied, out := 0, 0 // flat[:copied] has become dst[:out]
	for at := 0; width != 0 && at < len(flat); {
		end := at + scan.Until(flat[at:], '\n')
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
	spaces := (choice + 1) / 2
	if choice&1 == 0 {
		for at := margin + 1; at < len(text); at++ {
			at += scan.Until(text[at:], ' ')
			spaces--
			if spaces == 0 && at < len(text) {
				return at
			}
		}
		return -1
	}
	line := text[start : margin+1]
	for at := len(line) - 1; at >= 0; at-- {
		if line[at] == ' ' {
			spaces--
			if spaces == 0 {
				return start + at
			}
		}
	}
	return -1
}
