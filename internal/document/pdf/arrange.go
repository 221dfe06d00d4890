package pdf

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/bidi"
)

// These are in ems.
const (
	// wordGap is narrower than any space, and wider than the room between two letters of a word.
	wordGap = 0.15
	// lineGap is more than a raised mark or a superscript is off its baseline.
	lineGap = 0.7
	// samePlace allows for the rounding of coordinates.
	samePlace = 0.02
)

// cluster is some text that is drawn as one: a letter, a ligature or a syllable.
type cluster struct {
	text string
	// left and right are its ends along its baseline, and base is where that line lies.
	left, right, base, em float64
	// afterSpace says that a space was drawn just before it.
	afterSpace bool
}

// arrange makes lines of clusters that are in the order in which they were drawn.
func arrange(clusters []cluster) string {
	var text strings.Builder
	for len(clusters) > 0 {
		first := clusters[0]
		end := slices.IndexFunc(clusters, func(c cluster) bool { return math.Abs(c.base-first.base) > lineGap*max(c.em, first.em) })
		if end < 0 {
			end = len(clusters)
		}
		line := clusters[:end]
		clusters = clusters[end:]
		if slices.ContainsFunc(line, func(c cluster) bool { return direction(c.text) == rightToLeft }) {
			line = leftToRightOrder(line)
		}
		text.WriteString(strings.Join(readingOrder(withSpaces(line)), "") + "\n")
	}
	return text.String()
}

// byPlace puts a character of no width before the letter that starts at the same place.
func byPlace(a, b cluster) int {
	if math.Abs(a.left-b.left) > samePlace*min(a.em, b.em) {
		return cmp.Compare(a.left, b.left)
	}
	return cmp.Compare(a.right, b.right)
}

func isMark(c cluster) bool {
	return c.text != "" && !strings.ContainsFunc(c.text, func(r rune) bool { return !unicode.Is(unicode.Mn, r) })
}

// leftToRightOrder sorts a line, since programs draw the runs of a mixed one in any order.
// A vowel mark joins the letter that it stands over.
func leftToRightOrder(line []cluster) []cluster {
	letters := slices.DeleteFunc(slices.Clone(line), isMark)
	slices.SortStableFunc(letters, byPlace)
	for _, mark := range line {
		if isMark(mark) {
			after, _ := slices.BinarySearchFunc(letters, (mark.left+mark.right)/2, func(c cluster, x float64) int { return cmp.Compare(c.left, x) })
			if len(letters) > 0 {
				letters[max(after-1, 0)].text += mark.text
			}
		}
	}
	return letters
}

// withSpaces returns the texts of a line's clusters, with a space wherever one was drawn or there is room for one.
func withSpaces(line []cluster) (texts []string) {
	for i, c := range line {
		if i > 0 {
			// A vowel sign may be drawn back over its letter, so the one before that can reach further.
			reach := max(line[i-1].right, line[max(i-2, 0)].right)
			jumpsBack := c.right < line[i-1].left-2*c.em
			if c.afterSpace || jumpsBack || c.left-reach > wordGap*c.em && !isMark(c) {
				texts = append(texts, " ")
			}
		}
		texts = append(texts, c.text)
	}
	return texts
}

const (
	neutral = iota
	leftToRight
	rightToLeft
	number
)

func direction(text string) int {
	for _, r := range text {
		switch properties, _ := bidi.LookupRune(r); properties.Class() {
		case bidi.L:
			return leftToRight
		case bidi.R, bidi.AL:
			return rightToLeft
		case bidi.EN, bidi.AN:
			return number
		}
	}
	return neutral
}

// readingOrder turns a line from the order on the page into the order in which it is typed.
func readingOrder(texts []string) []string {
	var counts [number + 1]int
	for _, text := range texts {
		counts[direction(text)] += utf8.RuneCountInString(text)
	}
	turn := func(run []string) {
		slices.Reverse(run)
		eachRun(run, func(d int) bool { return d == leftToRight || d == number }, rightToLeft, slices.Reverse)
	}
	if counts[rightToLeft] > counts[leftToRight] {
		turn(texts)
	} else {
		eachRun(texts, func(d int) bool { return d == rightToLeft }, leftToRight, turn)
	}
	return texts
}

// eachRun visits the longest stretches that start and end in a direction that belongs, and have none in the opposite one.
func eachRun(texts []string, belongs func(direction int) bool, opposite int, visit func([]string)) {
	start, end := 0, 0
	for i, text := range texts {
		switch d := direction(text); {
		case d == opposite:
			visit(texts[start:end])
			start = end
		case belongs(d) && start == end:
			start, end = i, i+1
		case belongs(d):
			end = i + 1
		}
	}
	visit(texts[start:end])
}
