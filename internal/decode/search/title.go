package search

import "github.com/sheaf/sheaf/internal/decode/container"

// AppendTitle adds the title of the document at an index of the directory, as a Result has it. It may add nothing.
func (r *Ranker) AppendTitle(dst []byte, entry int) []byte {
	lead, found := r.library.FirstPart(entry)
	if !found {
		return dst
	}
	if about := r.about(&r.library.parts[lead]); about != nil {
		return appendLine(dst, about.Title())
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

// about returns what the builder has noted of the document that a part is from, or nil. It lasts until the reader is next used.
func (r *Ranker) about(p *part) container.About {
	if p.about == 0 {
		return nil
	}
	first := &r.library.entries[p.about-1].Pieces[0]
	r.turnTo(first)
	page, err := r.reader.Page(first)
	if err != nil {
		return nil
	}
	return page.Text
}

// appendLine adds text as a Result has it.
func appendLine(dst, text []byte) []byte {
	line := prose{text: text}
	return line.appendHeading(dst, Range{0, len(text)})
}

func (p *prose) appendTitle(dst []byte) []byte {
	title := p.title
	if isBlank(p.text[title.Start:title.End]) && len(p.sections) > 0 && p.html {
		title = p.sections[0].heading
	}
	return p.appendHeading(dst, title)
}
