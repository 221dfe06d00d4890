package search

// AppendTitle adds the title of the document at an index of the directory, as a Result has it. It may add nothing.
func (r *Ranker) AppendTitle(dst []byte, entry int) []byte {
	if r.leads == nil {
		r.leads = make([]int32, len(r.library.entries))
		for i := range r.library.parts {
			p := &r.library.parts[i]
			r.leads[p.document] = p.lead + 1
		}
	}
	if r.leads[entry] == 0 {
		return dst
	}
	p, _ := r.read(int(r.leads[entry] - 1))
	return p.appendTitle(dst)
}

func (p *prose) appendTitle(dst []byte) []byte {
	title := p.title
	if isBlank(p.text[title.Start:title.End]) && len(p.sections) > 0 && p.html {
		title = p.sections[0].heading
	}
	return p.appendHeading(dst, title)
}
