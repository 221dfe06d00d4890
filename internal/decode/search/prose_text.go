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
	if kind == markdownText && opensDocument {
		var title []byte
		title, source = FrontMatter(source)
		if len(title) > 0 {
			p.addLine(title, inTitle, false)
		}
	}
	var fence []byte // that opened the block of code which the line is in
	for len(source) > 0 {
		var line []byte
		line, source = cutLine(source)
		isMarkdown, z := kind == markdownText && fence == nil, inBody
		if kind == markdownText {
			line, z = p.markdownBlock(line, &fence)
		}
		if isBlank(line) {
			p.endBlock()
			continue
		}
		isShort := len(line) <= maxTitleLine
		// In Markdown, tildes open a block of code.
		if z == inBody && isShort && fence == nil && startsWithUnderline(source) && (!isMarkdown || source[0] != '~') {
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
		p.addInline(line, z)
	} else {
		p.text = append(p.text, line...)
	}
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

// cutLine splits text after its first line, which a form feed ends too.
func cutLine(text []byte) (line, rest []byte) {
	n := skipTo(text, '\n', '\f')
	return text[:n], text[min(n+1, len(text)):]
}

func hasPrefix(text []byte, prefix string) bool {
	return len(text) >= len(prefix) && string(text[:len(prefix)]) == prefix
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
