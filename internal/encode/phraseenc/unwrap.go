package phraseenc

import (
	"bytes"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/sheaf/sheaf/internal/decode/phrase"
)

// wrapping says how to put back the line breaks that unwrap turned into spaces.
type wrapping struct {
	width   uint8
	choices []choice
}

// choice is a value and the row to write it by.
type choice struct {
	row   uint16
	value uint8
}

// line is a line of a page, without its line feed.
type line struct {
	text   []byte
	indent int  // the bytes that the break before it stands for, if that is soft
	soft   bool // the break after it becomes a space
}

const (
	minWrapWidth  = 40
	maxIndent     = 100
	maxShortfall  = 40 // of a wrapped line from the margin
	minSoftBreaks = 3  // on a page, to pay for its margin
	// maxWrapped bounds a line that ends in a soft break, so that the break's choice fits in a byte.
	maxWrapped = minWrapWidth + 126
)

// unwrapper holds the memory that unwrap reuses.
type unwrapper struct {
	lines []line
	flat  []byte
}

// unwrap joins the lines of hard-wrapped paragraphs, so that a phrase is the same wherever the margin fell.
// The text that it returns lasts until the next call.
func (u *unwrapper) unwrap(page []byte) ([]byte, wrapping) {
	lines := u.lines[:0]
	for text := range bytes.SplitSeq(page, []byte{'\n'}) {
		lines = append(lines, line{text: text})
	}
	u.lines = lines
	width := findSoftBreaks(lines)
	if width == 0 {
		return page, wrapping{}
	}
	// The decoder asks about a break only where the rest of the joined line passes the margin.
	rest := 0
	for i := len(lines) - 1; i >= 0; i-- {
		l := &lines[i]
		if l.soft {
			rest += 1 - lines[i+1].indent
			passesMargin := len(l.text)+rest > width
			nearlyFull := len(l.text) > width-maxShortfall
			l.soft = passesMargin && nearlyFull
		}
		if !l.soft {
			rest = 0
		}
		rest += len(l.text)
	}
	u.flat = slices.Grow(u.flat[:0], len(page)+1)
	flat := u.flat
	w := wrapping{width: uint8(width)}
	var lastIndent []byte
	for len(lines) > 0 {
		n := slices.IndexFunc(lines, func(l line) bool { return !l.soft }) + 1
		lines[0].indent = 0
		start := len(flat)
		for _, l := range lines[:n] {
			flat = append(append(flat, l.text[l.indent:]...), ' ')
		}
		flat[len(flat)-1] = '\n'
		lastIndent = w.addParagraph(lines[:n], flat[start:len(flat)-1], lastIndent)
		lines = lines[n:]
	}
	return flat[:len(flat)-1], w
}

// addParagraph adds the choices that turn joined back into lines, and returns the last indentation.
func (w *wrapping) addParagraph(lines []line, joined, lastIndent []byte) []byte {
	last := 0
	for i, l := range lines {
		margin, end := max(int(w.width)-l.indent, 0), len(l.text)-l.indent
		if margin >= len(joined) {
			break
		}
		row := uint16(phrase.BreakRow(len(joined)-margin, last))
		if !l.soft {
			w.choices = append(w.choices, choice{row, 0})
			break
		}
		var which int
		if end <= margin {
			which = 2*bytes.Count(joined[end:margin+1], []byte{' '}) - 1
		} else {
			which = 2 * bytes.Count(joined[margin+1:end+1], []byte{' '})
		}
		indent := lines[i+1].text[:lines[i+1].indent]
		w.choices = append(w.choices, choice{row, uint8(which)},
			choice{uint16(phrase.RowIndent + min(last, 1)), indentChoice(l.text, indent, lastIndent)})
		joined = joined[end+1:]
		last = which
		lastIndent = indent
	}
	return lastIndent
}

func indentChoice(above, indent, last []byte) uint8 {
	switch {
	case bytes.Equal(indent, above[:phrase.Indentation(above, true)]):
		return phrase.IndentMargin
	case bytes.Equal(indent, above[:phrase.Indentation(above, false)]):
		return phrase.IndentBlank
	case bytes.Equal(indent, last):
		return phrase.IndentAgain
	case len(indent) > 0 && indent[0] == '\t':
		return uint8(phrase.IndentSpaces + 2*len(indent) + 1)
	}
	return uint8(phrase.IndentSpaces + 2*len(indent))
}

// findSoftBreaks marks the breaks that look like the middle of a paragraph, and returns the margin that explains
// most of them, or zero if there are too few.
func findSoftBreaks(lines []line) int {
	var votes [phrase.MaxWrapWidth + 2]int // as differences
	found := 0
	for i := range lines[1:] {
		l, next := &lines[i], &lines[i+1]
		if len(l.text) < minWrapWidth || len(l.text) > maxWrapped {
			continue
		}
		indent, ok := continuation(l.text, next.text)
		if !ok || !readsOn(l.text, next.text[indent:]) {
			continue
		}
		l.soft = true
		next.indent = indent
		found++
		// This break is explained by each margin that the line fits within, and its next word does not.
		word, _, _ := bytes.Cut(next.text[indent:], []byte{' '})
		votes[min(len(l.text), len(votes)-1)]++
		votes[min(len(l.text)+1+len(word), len(votes)-1)]--
	}
	if found < minSoftBreaks {
		return 0
	}
	width, best, running := 0, 0, 0
	for w, change := range votes[:phrase.MaxWrapWidth+1] {
		running += change
		if running > best && w >= minWrapWidth {
			width, best = w, running
		}
	}
	return width
}

// continuation returns the length of next's indentation, if a break can stand for it.
func continuation(above, next []byte) (int, bool) {
	margin := above[:phrase.Indentation(above, true)]
	indent := next[:phrase.Indentation(next, false)]
	sameCommentMarks := len(margin) > len(indent) && len(margin) == phrase.Indentation(next, true) && bytes.HasPrefix(next, margin)
	if sameCommentMarks {
		indent = margin
	} else if !bytes.Equal(indent, above[:phrase.Indentation(above, false)]) && mixesSpacesAndTabs(indent) {
		return 0, false
	}
	bothHaveText := len(indent) < len(next) && len(margin) < len(above)
	return len(indent), bothHaveText && len(indent) <= maxIndent
}

func mixesSpacesAndTabs(indent []byte) bool {
	return len(indent) > 0 && bytes.Count(indent, indent[:1]) != len(indent)
}

// readsOn guesses whether next continues the prose of the line above.
func readsOn(above, next []byte) bool {
	last, first := above[len(above)-1], next[0]
	opens := strings.IndexByte("<`'\"([", first) >= 0 && !bytes.HasPrefix(next, []byte("</"))
	closes := strings.IndexByte(",.;:>`'\")?!", last) >= 0
	joins := isLetter(last) && (isLetter(first) || opens) || closes && isLetter(first)
	return joins && isProse(above)
}

// isProse reports whether a line has two spaces that stand between letters.
func isProse(line []byte) bool {
	gaps := 0
	for i := 1; i+1 < len(line) && gaps < 2; i++ {
		if line[i] == ' ' && isLetter(line[i-1]) && isLetter(line[i+1]) {
			gaps++
		}
	}
	return gaps == 2
}

func isLetter(b byte) bool { return isSmall(b) || isCapital(b) || b >= utf8.RuneSelf }
