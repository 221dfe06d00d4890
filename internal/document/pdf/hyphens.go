package pdf

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A hyphen at the end of a line may be a word's own, as in "tide-dependent", or only break it, as in "care-fully".
// Where the rest of the document does not tell, the word is joined, and its other spelling goes on a last line of the page.

const (
	// lineEndHyphen is PDFium's mark for a hyphen at which it has joined two lines.
	lineEndHyphen = "\ufffe"
	// otherSpellings starts that last line.
	otherSpellings = "↩ "
	// marginLines is how many lines of a header or a footer may come between the halves of a word on two pages.
	marginLines = 2
)

func isInWord(r rune) bool { return unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark) }

func lastWord(text string) string  { return text[len(strings.TrimRightFunc(text, isInWord)):] }
func firstWord(text string) string { return text[:len(text)-len(strings.TrimLeftFunc(text, isInWord))] }

func startsSmall(text string) bool {
	r, _ := utf8.DecodeRuneInString(text)
	return unicode.IsLower(r)
}

// settleHyphens takes the marks out of all the pages.
func settleHyphens(pages []string) {
	spelled := spellings(pages)
	for i, page := range pages {
		var others []string
		if i+1 < len(pages) {
			others = acrossPages(page, pages[i+1])
		}
		pieces := strings.Split(page, lineEndHyphen)
		for j := range len(pieces) - 1 {
			head, tail := lastWord(pieces[j]), firstWord(pieces[j+1])
			joined, hyphenated := spelled[strings.ToLower(head+tail)], spelled[strings.ToLower(head+"-"+tail)]
			switch {
			case joined && !hyphenated:
			case hyphenated && !joined:
				pieces[j] += "-"
			case !startsSmall(tail) && strings.ToUpper(head) != head || !strings.ContainsFunc(tail, unicode.IsLetter):
				pieces[j] += "-"
				others = append(others, head+tail)
			default:
				others = append(others, head+"-"+tail)
			}
		}
		pages[i] = strings.Join(pieces, "")
		if len(others) > 0 {
			pages[i] += "\n" + otherSpellings + strings.Join(others, " ")
		}
	}
}

// spellings says of both spellings of each broken word, in lower case, whether the document has it within a line.
func spellings(pages []string) map[string]bool {
	spelled := map[string]bool{}
	for _, page := range pages {
		pieces := strings.Split(page, lineEndHyphen)
		for j := range len(pieces) - 1 {
			head, tail := strings.ToLower(lastWord(pieces[j])), strings.ToLower(firstWord(pieces[j+1]))
			spelled[head+tail], spelled[head+"-"+tail] = false, false
		}
	}
	note := func(word string) {
		if _, isWanted := spelled[word]; isWanted {
			spelled[word] = true
		}
	}
	for i := 0; i < len(pages) && len(spelled) > 0; i++ {
		for compound := range strings.FieldsFuncSeq(strings.ToLower(pages[i]), func(r rune) bool { return !isInWord(r) && r != '-' }) {
			before := ""
			for word := range strings.SplitSeq(compound, "-") {
				note(word)
				if before != "" {
					note(before + "-" + word)
				}
				before = word
			}
		}
	}
	return spelled
}

// acrossPages returns both spellings of a word that is broken at the end of a page.
func acrossPages(page, next string) []string {
	// PDFium joins the first half to the footer, if there is one.
	lines := strings.Split(strings.ReplaceAll(strings.TrimSpace(page), lineEndHyphen, "-\n"), "\n")
	nextLines := strings.SplitN(next, "\n", marginLines+2)
	start := slices.IndexFunc(nextLines[:min(len(nextLines), marginLines+1)], startsSmall)
	for i := len(lines) - 1; start >= 0 && i >= max(0, len(lines)-1-marginLines); i-- {
		before, isBroken := strings.CutSuffix(strings.TrimSpace(lines[i]), "-")
		if head, tail := lastWord(before), firstWord(nextLines[start]); isBroken && head != "" {
			return []string{head + tail, head + "-" + tail}
		}
		if startsSmall(lines[i]) {
			break
		}
	}
	return nil
}
