package search

import "unicode/utf8"

// Result is what is shown of a row. Its text is UTF-8 with single spaces, and no tabs or line ends.
type Result struct {
	Entry int
	// Title is the document's own, or else its first heading. It is empty if there is neither.
	Title []byte
	// Page is that of a text file or a PDF, or the chapter of an EPUB. It is 0 in a web page or a Markdown file.
	Page int
	// Heading is that of the section that the snippet is from. In a web page, Anchor is the id that leads there.
	Heading, Anchor []byte
	// Snippet is the passage that best fits the query, and Marks are the matches in it.
	Snippet []byte
	Marks   []Range
}

const (
	// A snippet starts with its sentence, if that is no more than maxLeadIn bytes before the match.
	// Otherwise it starts about shortLeadIn before.
	maxLeadIn, shortLeadIn = 120, 60
	// It ends with the first sentence that takes it past minSnippet bytes, or else at a word near maxSnippet.
	minSnippet, maxSnippet = 100, 280
	longestWord            = 24
	cutMark                = "…"
)

// Describe fills in a result, whose buffers it reuses, for the nth best page of a row of a complete ranking.
// Damaged pages are left out: the ranking has named them.
func (r *Ranker) Describe(k *Ranking, row, nth int, result *Result) {
	index, _ := k.Part(row, nth)
	title := r.AppendTitle(result.Title[:0], k.Rows[row].Entry)
	*result = Result{
		Entry: k.Rows[row].Entry, Page: r.library.page(&r.library.parts[index]), Title: title,
		Heading: result.Heading[:0], Anchor: result.Anchor[:0], Snippet: result.Snippet[:0], Marks: result.Marks[:0],
	}
	p, _ := r.read(index)
	r.matcher.language = r.library.language(&r.library.parts[index])
	first := r.passages.best(k, &r.matcher, p)
	p.nameSection(first.section, result)
	result.Snippet = p.appendSnippet(result.Snippet, first.Range)
	k.mark(&r.matcher, result.Snippet, func(mark Range) { result.Marks = append(result.Marks, mark) })
	if label := r.about(&r.library.parts[index]).Label(result.Page); len(label) > 0 {
		result.Heading = appendLine(result.Heading[:0], label)
	}
}

// nameSection gives a result the heading of a section, or of none for -1, and the nearest anchor.
func (p *prose) nameSection(section int, result *Result) {
	if section >= 0 {
		result.Heading = p.appendHeading(result.Heading, p.sections[section].heading)
	}
	for i := section; i >= 0 && len(result.Anchor) == 0; i-- {
		anchor := p.sections[i].anchor
		result.Anchor = append(result.Anchor, p.anchors[anchor.Start:anchor.End]...)
	}
}

// appendHeading leaves out the sign that generators put after a heading, as a link to it.
func (p *prose) appendHeading(dst []byte, heading Range) []byte {
	for at := heading.Start; at < heading.End; {
		dst, at = p.appendChar(dst, at)
	}
	dst = trimSpace(dst)
	if hasSuffix(dst, " #") || hasSuffix(dst, "¶") {
		dst = dst[:len(dst)-2] // Each is two bytes.
	}
	return trimSpace(dst)
}

// appendChar adds the character at a place, or one space for any run of white space, and returns the next place.
func (p *prose) appendChar(dst []byte, at int) ([]byte, int) {
	if p.html && p.text[at] == hidden && at+1 < len(p.text) && p.text[at+1] == '\n' {
		return dst, at + 2
	}
	r, n := decodeChar(p.text[at:])
	if isSpace := r <= ' ' || r == '\u00a0' || r == '\u0085' || r == '\u2028' || r == '\u2029'; !isSpace {
		return utf8.AppendRune(dst, r), at + n
	}
	if len(dst) > 0 && dst[len(dst)-1] != ' ' {
		dst = append(dst, ' ')
	}
	return dst, at + n
}

func trimSpace(text []byte) []byte {
	if hasSuffix(text, " ") {
		return text[:len(text)-1]
	}
	return text
}

// appendSnippet adds the sentences around a match.
func (p *prose) appendSnippet(dst []byte, match Range) []byte {
	at, whole := p.snippetStart(match.Start)
	if !whole {
		dst = append(dst, cutMark...)
	}
	for at < len(p.text) {
		if at >= match.End {
			if len(dst) >= minSnippet && p.startsSentence(at) {
				break
			}
			if len(dst) >= maxSnippet && p.text[at] <= ' ' || len(dst) >= maxSnippet+longestWord {
				return append(trimSpace(dst), cutMark...)
			}
		}
		dst, at = p.appendChar(dst, at)
	}
	return trimSpace(dst)
}

// snippetStart returns where the snippet for a match starts, and whether a sentence does.
func (p *prose) snippetStart(match int) (at int, whole bool) {
	for at = match; at >= max(0, match-maxLeadIn); at-- {
		if p.startsSentence(at) {
			return at, true
		}
	}
	for at = match - shortLeadIn; at < match-shortLeadIn+longestWord; at++ {
		if p.text[at-1] <= ' ' && p.text[at] > ' ' {
			return at, false
		}
	}
	return charStart(p.text, match-shortLeadIn), false
}

// startsSentence reports whether a paragraph or a sentence has ended just before a place.
func (p *prose) startsSentence(at int) bool {
	before := p.text[:at]
	if at == 0 || before[at-1] == blockEnd || hasSuffix(before, "。") {
		return true
	}
	// A stop after a number or a single letter is that of "5.4." or "e.g.".
	const shortest = len("ab. ")
	return at >= shortest && before[at-1] <= ' ' && isOneOf(before[at-2], ".!?") && before[at-3]-'0' > 9 && before[at-4] != '.'
}
