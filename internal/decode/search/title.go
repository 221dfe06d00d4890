package search

// AppendTitle adds the title of the document at an index of the directory, as a Result has it. It may add nothing.
func (r *Ranker) AppendTitle(dst []byte, entry int) []byte {
	lead, found := r.library.FirstPart(entry)
	if !found {
		return dst
	}
	p, _ := r.read(lead)
	return p.appendTitle(dst)
}

func (p *prose) appendTitle(dst []byte) []byte {
	title := p.title
	if isBlank(p.text[title.Start:title.End]) && len(p.sections) > 0 && p.html {
		title = p.sections[0].heading
	}
	return p.appendHeading(dst, title)
}
