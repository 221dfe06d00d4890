package paging

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"
	"unicode/utf8"
)

const (
	maxGaps = 64 // a page
	// minBinaryGap and minBase64Gap are the sizes from which a run pays for a record of its own.
	minBinaryGap = 64
	minBase64Gap = 512
	// binaryReach is the most text that a run of binary bytes holds between two of them.
	binaryReach = 24
	// minBase64Line is the narrowest that base64 is wrapped, which tells it from a list of words.
	minBase64Line = 48
)

// isControl reports whether text has no use for a byte.
func isControl(b byte) bool { return b < '\a' || b > '\r' && b < ' ' && b != 0x1b }

func isASCII(text []byte) bool {
	var all uint64
	for ; len(text) >= 16; text = text[16:] {
		all |= binary.LittleEndian.Uint64(text) | binary.LittleEndian.Uint64(text[8:])
	}
	for _, b := range text {
		all |= uint64(b)
	}
	return all&0x8080808080808080 == 0
}

// charStart moves i back to the start of the UTF-8 sequence that it is in.
func charStart(text []byte, i int) int {
	for start := i; start >= 0 && start > i-utf8.UTFMax; start-- {
		if utf8.RuneStart(text[start]) {
			return start
		}
	}
	return max(i, 0)
}

// binaryRuns finds the runs of two or more control bytes, with the invalid UTF-8 around them.
func binaryRuns(text []byte) (runs [][2]int) {
	// Binary data nearly always holds one or the other, and both tests are fast.
	if bytes.IndexByte(text, 0) < 0 && utf8.Valid(text[:charStart(text, len(text)-1)]) {
		return nil
	}
	var start, end, controls int
	finish := func() {
		// Legacy text is invalid UTF-8 too, but has hardly any control bytes.
		if controls >= 2 && 32*controls >= end-start {
			runs = append(runs, [2]int{start, end})
		}
	}
	for i := 0; i < len(text); {
		r, n := utf8.DecodeRune(text[i:])
		if control := isControl(text[i]); control || r == utf8.RuneError && n == 1 {
			if i > end+binaryReach || end == 0 {
				finish()
				start, controls = i, 0
			}
			end = i + 1
			if control {
				controls++
			}
		}
		i += n
	}
	finish()
	return runs
}

// Gaps returns the start and end of each run in a page's text that is better off as a blob, in order.
func Gaps(text []byte) (gaps [][2]int) {
	from := 0
	for _, run := range binaryRuns(text) {
		if run[1]-run[0] >= minBinaryGap {
			gaps = append(appendBase64Runs(gaps, text[:run[0]], from), run)
			from = run[1]
		}
	}
	gaps = appendBase64Runs(gaps, text, from)
	if len(gaps) > maxGaps {
		slices.SortStableFunc(gaps, func(a, b [2]int) int { return cmp.Compare(b[1]-b[0], a[1]-a[0]) })
		gaps = gaps[:maxGaps]
		slices.SortFunc(gaps, func(a, b [2]int) int { return cmp.Compare(a[0], b[0]) })
	}
	return gaps
}

// appendBase64Runs probes text at strides, since a run that is long enough must cross one.
func appendBase64Runs(gaps [][2]int, text []byte, from int) [][2]int {
	for probe := from + minBase64Gap - 1; probe < len(text); probe += minBase64Gap {
		start := probe - base64Reach(text[from:], probe-from-1, -1)
		end := probe + base64Reach(text, probe, 1)
		if end-start >= minBase64Gap && mixesCases(text[start:end]) {
			gaps = append(gaps, [2]int{start, end})
		}
		from, probe = end, end
	}
	return gaps
}

// base64Reach counts the bytes of base64, wrapped or not, from i in the direction of step.
func base64Reach(text []byte, i, step int) (n int) {
	for line := minBase64Line; i >= 0 && i < len(text); i += step {
		switch b := text[i]; {
		case b|0x20-'a' < 26, b-'0' < 10, b == '+', b == '/', b == '-', b == '_':
			line++
		case b == '\n' && line >= minBase64Line:
			line = 0
		default:
			return n
		}
		n++
	}
	return n
}

// mixesCases tells base64 from a long word, a rule of dashes, a number or a gene.
func mixesCases(run []byte) bool {
	var upper, lower, digits int
	for _, b := range run {
		switch {
		case b-'A' < 26:
			upper++
		case b-'a' < 26:
			lower++
		case b-'0' < 10:
			digits++
		}
	}
	return 5*upper > len(run) && 5*lower > len(run) && 32*digits > len(run)
}

// formFeedEnd returns the place after the first form feed that is not among binary bytes, or 0.
func formFeedEnd(raw []byte) int {
	for end := 0; ; {
		i := bytes.IndexByte(raw[end:], '\f')
		if i < 0 {
			return 0
		}
		end += i + 1
		controls := 0
		for _, b := range raw[max(0, end-2*binaryReach):min(len(raw), end+2*binaryReach)] {
			if isControl(b) {
				controls++
			}
		}
		if controls < 2 {
			return end
		}
	}
}
