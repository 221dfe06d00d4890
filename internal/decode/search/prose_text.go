package search

// maxTitleLine is the longest line of plain text that is taken for a title or a heading, in bytes.
const maxTitleLine = 120

// readText makes prose of plain text or Markdown. A line is a heading if it is underlined, or in Markdown if it
// starts with "#". If the text opens its document, a heading or a short line that stands alone at its top is the title.
func (p *prose) readText(source []byte, kind syntax, opensDocument bool) {
	const byteOrderMark = "\ufeff"
	if hasPrefix(source, byteOrderMark) {
		source = source[len(byteOrderMark):]
	}
	fenced := false // in a block of code
	for len(source) > 0 {
		var line []byte
		line, source = cutLine(source)
		if isBlank(line) {
			p.endBlock()
			continue
		}
		if kind == markdownText && (hasPrefix(line, "```") || hasPrefix(line, "~~~")) {
			fenced = !fenced
		}
		isMarkdown, isShort := kind == markdownText && !fenced, len(line) <= maxTitleLine
		z := inBody
		if n := headingMarks(line); isMarkdown && n > 0 {
			z, line = inHeading, line[n:]
		} else if isShort && !fenced && startsWithUnderline(source) {
			z = inHeading
			_, source = cutLine(source)
		}
		if opensDocument && isShort && p.title.End == 0 && p.isTitle(z, line, source, kind) {
			z = inTitle
		}
		p.addLine(line, z, isMarkdown)
	}
	p.foreign = !soundsEnglish(p.text)
}

// isTitle judges a short line of a document that has no title yet.
func (p *prose) isTitle(z zone, line, rest []byte, kind syntax) bool {
	if kind == markdownText {
		return z == inHeading // Badges and the like may stand above it.
	}
	if len(p.text) > 0 {
		return false
	}
	next, _ := cutLine(rest)
	standsAlone := len(rest) > 0 && isBlank(next) && (isAlphanumeric(line[0]) || line[0] >= 0x80)
	return z == inHeading || kind == documentText || standsAlone
}

func (p *prose) addLine(line []byte, z zone, isMarkdown bool) {
	if z != inBody {
		p.endBlock()
	}
	start := len(p.text)
	p.enter(z)
	if isMarkdown {
		line = p.addLinks(line, z)
	}
	p.text = append(p.text, line...)
	switch added := (Range{start, len(p.text)}); z {
	case inBody:
		p.text = append(p.text, '\n')
		return
	case inTitle:
		p.title = added
	default:
		p.sections = append(p.sections, section{heading: added})
	}
	p.enter(inBody)
	p.endBlock()
}

// addLinks adds a line of Markdown up to the end of its last link, "[text](target)", and returns the rest.
// Of a link, only the text is added.
func (p *prose) addLinks(line []byte, z zone) []byte {
	opening := -1
	for i := 0; i+1 < len(line); i++ {
		if line[i] == '[' {
			opening = i
		}
		if opening < 0 || line[i] != ']' || line[i+1] != '(' {
			continue
		}
		closing := i + skipTo(line[i:], ')', ')')
		if closing == len(line) {
			break
		}
		p.text = append(p.text, line[:opening]...)
		p.enter(max(z, inLink))
		p.text = append(p.text, line[opening+1:i]...)
		p.enter(z)
		line, opening, i = line[closing+1:], -1, -1
	}
	return line
}

// cutLine splits text after its first line, which a form feed ends too.
func cutLine(text []byte) (line, rest []byte) {
	n := skipTo(text, '\n', '\f')
	return text[:n], text[min(n+1, len(text)):]
}

func hasPrefix(text []byte, prefix string) bool {
	return len(text) >= len(prefix) && string(text[:len(prefix)]) == prefix
}

// headingMarks returns the length of the "## " that starts a heading in Markdown, or 0.
func headingMarks(line []byte) int {
	const deepest = 6
	n := 0
	for n < len(line) && line[n] == '#' {
		n++
	}
	if n == 0 || n > deepest || n == len(line) || line[n] != ' ' {
		return 0
	}
	return n + 1
}

// startsWithUnderline reports whether the first line is one mark, three times or more.
func startsWithUnderline(text []byte) bool {
	if !hasPrefix(text, "===") && !hasPrefix(text, "---") && !hasPrefix(text, "~~~") && !hasPrefix(text, "^^^") {
		return false
	}
	line, _ := cutLine(text)
	for _, b := range line {
		if b != line[0] && b > ' ' {
			return false
		}
	}
	return true
}
