package search

// Locate fills in the title and the section for a hit of plain search in the document at an index of the directory.
// The hit's Page is as a Result has it. Of the document's parts it may read any.
func (r *Ranker) Locate(entry int, hit *Hit, result *Result) {
	*result = Result{Entry: entry, Page: hit.Page, Title: r.AppendTitle(nil, entry)}
	l := r.library
	index, end := l.PartsOf(entry)
	if index == end {
		return
	}
	for index+1 < end && l.pieces(&l.parts[index+1])[0].Line <= hit.Line {
		index++
	}
	switch part := &l.parts[index]; part.syntax {
	case documentText:
		if hit.Page == 0 {
			return
		}
		result.Heading = appendLine(nil, r.about(part).Label(hit.Page))
	case htmlText: // Its prose has a line for each line of the source.
		p, _ := r.read(index)
		at := afterLines(p.text, hit.Line-l.pieces(part)[0].Line)
		at += indexOf(p.text[at:at+skipTo(p.text[at:], '\n', '\n')], hit.Text[hit.Start:hit.End])
		section := -1
		for section+1 < len(p.sections) && p.sections[section+1].heading.Start <= at {
			section++
		}
		p.nameSection(section, result)
	case markdownText: // Its prose has not, so the source is read as far as the hit.
		r.source = r.source[:0]
		_ = r.eachPage(part, func(page []byte) { r.source = append(r.source, page...) })
		first := &l.pieces(part)[0]
		r.prose.clear(false)
		r.prose.readText(r.source[:afterLines(r.source, hit.Line+1-first.Line)], markdownText, first.Number == 1)
		r.prose.nameSection(len(r.prose.sections)-1, result)
	}
}

// afterLines returns the length of so many lines of text.
func afterLines(text []byte, lines int) (at int) {
	for ; lines > 0 && at < len(text); lines-- {
		at += skipTo(text[at:], '\n', '\n') + 1
	}
	return min(at, len(text))
}

// PartsOf returns the parts of the document at an index of the directory, from first up to end.
func (l *Library) PartsOf(entry int) (first, end int) {
	first, found := l.FirstPart(entry)
	if !found {
		return 0, 0
	}
	for end = first; end < len(l.parts) && int(l.parts[end].lead) == first; {
		end++
	}
	return first, end
}

// indexOf returns where part first stands in text, or else 0.
func indexOf(text, part []byte) int {
	for at := 0; at+len(part) <= len(text); at++ {
		if string(text[at:at+len(part)]) == string(part) {
			return at
		}
	}
	return 0
}
