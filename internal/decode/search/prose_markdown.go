package search

// This file takes the marks out of Markdown, a line at a time, so that snippets and headings read as the rendering does.
// A full parser would not fit in the reader.

// maxSpan is how far the end of a link, a tag or a stretch of code is looked for. It keeps a long line from taking quadratic time.
const maxSpan = 1000

// markdownBlock returns a line without the marks of its heading, list or quotation, or nil if it shows no text.
// Fence is the run of marks that opened the block of code which the line is in, or nil.
func (p *prose) markdownBlock(line []byte, fence *[]byte) ([]byte, zone) {
	text := trimBlanks(line)
	for hasPrefix(text, ">") {
		text = trimBlanks(text[1:])
	}
	marks := runLength(text)
	switch {
	case *fence != nil && marks == len(text) && marks >= len(*fence) && text[0] == (*fence)[0]:
		*fence = nil
		return nil, inBody
	case *fence != nil:
		return line, inBody
	case marks >= 3 && isOneOf(text[0], "`~") && marks+skipTo(text[marks:], '`', '`') == len(text):
		*fence = text[:marks]
		return nil, inBody
	case isRule(text) || isLinkDefinition(text):
		return nil, inBody
	case marks == len(text) || text[marks] > ' ':
	case text[0] == '#' && marks <= 6 && !hasPrefix(line, "    "):
		end := len(text)
		for text[end-1] == '#' {
			end--
		}
		if text[end-1] <= ' ' {
			text = text[:end]
		}
		return trimBlanks(text[marks:]), inHeading
	case marks == 1 && isOneOf(text[0], "-*+|"):
		p.endBlock()
		return trimBlanks(text[1:]), inBody
	}
	return text, inBody
}

// runLength counts how often the first byte is repeated, itself included.
func runLength(text []byte) (n int) {
	for n < len(text) && text[n] == text[0] {
		n++
	}
	return n
}

// isRule reports whether a line is a rule, or the one under the head of a table.
func isRule(line []byte) bool {
	for _, b := range line {
		if !isOneOf(b, "-*_|: ") {
			return false
		}
	}
	return true
}

// isLinkDefinition reports whether a line is like "[name]: target". That of a footnote is shown.
func isLinkDefinition(line []byte) bool {
	return line[0] == '[' && !hasPrefix(line, "[^") && hasPrefix(line[skipTo(line, ']', ']'):], "]: ")
}

// addInline adds a line without the marks of its emphasis, code, links, tags and table cells.
func (p *prose) addInline(line []byte, z zone) {
	linkEnd, pastLink := -1, 0 // of the text of the link that is open, and of its target
	for i := 0; i < len(line); {
		c, rest, n := line[i], line[i:min(i+maxSpan, len(line))], 1
		before, after := byte(' '), byte(' ')
		if isOneOf(c, "`*_~") {
			n = runLength(rest)
		}
		if i > 0 {
			before = line[i-1]
		}
		if n < len(rest) {
			after = rest[n]
		}
		shown := rest[:n]
		switch {
		case i == linkEnd:
			p.enter(z)
			shown, n = nil, pastLink-i
		case c == '\\' && after > ' ' && after < 0x80 && !isAlphanumeric(after):
			shown, n = rest[1:2], 2
		case c == '`':
			shown, n = codeSpan(rest, n)
		case c == '*' && (before > ' ' || after > ' '), c == '~' && n == 2, c == '!' && after == '[':
			shown = nil
		case c == '_' && (before > ' ' || after > ' ') && (!isInWord(before) || !isInWord(after)):
			shown = nil
		case c == '|':
			shown = nil
			p.text = append(p.text, ' ')
		case c == '<' && tagLength(rest) > 0:
			shown, n = nil, tagLength(rest)
			p.text = append(p.text, ' ')
		case c == '[':
			text, whole := linkLengths(rest)
			if whole > 0 && i > linkEnd {
				shown, linkEnd, pastLink = nil, i+text, i+whole
				p.enter(max(z, inLink))
			}
		case c == ']' && after == '(' && i < linkEnd: // an image in a link
			shown, n = nil, min(skipTo(rest, ')', ')')+1, linkEnd-i)
		}
		if c == '[' && i < linkEnd && before == '!' {
			shown = nil
		}
		p.text = append(p.text, shown...)
		i += n
	}
	p.enter(z)
}

func isInWord(b byte) bool { return isAlphanumeric(b) || b >= 0x80 }

// codeSpan returns the code that a run of so many backticks opens, and its length with the marks.
func codeSpan(text []byte, marks int) (code []byte, length int) {
	for i := marks; i < len(text); {
		n := runLength(text[i:])
		if text[i] == '`' && n == marks {
			return text[marks:i], i + n
		}
		i += n
	}
	return nil, marks // it goes on in the next line
}

// tagLength returns the length of the HTML tag or comment that text starts with, or 0.
func tagLength(text []byte) int {
	end, name := skipTo(text, '>', '>'), 1
	for name < end && (isAlphanumeric(text[name]) || isOneOf(text[name], "/!-")) {
		name++
	}
	if end == len(text) || name == 1 || name < end && text[name] != ' ' {
		return 0
	}
	return end + 1
}

// linkLengths returns where the text of "[text](target)" or "[text][name]" ends, and where all of it does, or zeros.
func linkLengths(link []byte) (text, whole int) {
	text = closingBracket(link, ']')
	if text+1 >= len(link) || !isOneOf(link[text+1], "([") {
		return 0, 0
	}
	closing := byte(')')
	if link[text+1] == '[' {
		closing = ']'
	}
	whole = text + 1 + closingBracket(link[text+1:], closing)
	if whole == len(link) {
		return 0, 0
	}
	return text, whole + 1
}

// closingBracket returns where the bracket that text starts with is closed, or the length of the text.
func closingBracket(text []byte, closing byte) int {
	depth := 0
	for i, b := range text {
		switch b {
		case text[0]:
			depth++
		case closing:
			depth--
		}
		if depth == 0 {
			return i
		}
	}
	return len(text)
}
