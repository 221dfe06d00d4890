package search

// AppendTitle adds the title of the document at an index of the directory, as a Result has it. It may add nothing.
func (r *Ranker) AppendTitle(dst []byte, entry int) []byte {
	lead, found := r.library.FirstPart(entry)
	if !found {
		return dst
	}
	p, _ := r.read(lead)
	title, parts := p.appendTitle(dst), r.library.parts
	// A line such as "Chapter 1" is true only of the first pages of a long text.
	isLong := lead+1 < len(parts) && int(parts[lead+1].lead) == lead
	if own := title[len(dst):]; isLong && parts[lead].syntax == plainText && (hasSuffix(own, " 1") || hasSuffix(own, " I")) {
		return dst
	}
	return title
}

func (p *prose) appendTitle(dst []byte) []byte {
	title := p.title
	if isBlank(p.text[title.Start:title.End]) && len(p.sections) > 0 && p.html {
		title = p.sections[0].heading
	}
	return p.appendHeading(dst, title)
}
