package search

// htmlReader makes prose of HTML. Its markup decides what is visible, exactly as in plain search. It is fed one tag
// at a time, so that the reader can note what each tag says about the text that follows.
type htmlReader struct {
	markup markup
	names  *entities
	prose  *prose
	tag    []byte // the start of the tag that is being read
	// onTag, if set, is told of each tag, by its name in lower case.
	onTag func(name []byte, opens bool)

	linked, inNavigation bool
	open                 openElement
	declaresLanguage     bool
	// id is the first one since the last visible text, and idAt the length of the text there.
	id   []byte
	idAt int
}

// openElement is the kind of heading that is being read.
type openElement uint8

const (
	noHeading openElement = iota
	titleElement
	headingElement // h1 to h6
	termElement    // dt, which names a function or a setting in most manuals
)

const (
	maxTag = 1024 // bytes of a tag in which attributes are looked for
	// A heading that grows past this has lost its end tag.
	maxHeading = 1024
)

// start turns to new prose. The markup keeps its state, because a huge page is several parts.
func (h *htmlReader) start(p *prose) {
	*h = htmlReader{markup: h.markup, names: h.names, onTag: h.onTag, prose: p, tag: h.tag[:0], id: h.id[:0]}
	if h.markup.state < inName {
		h.markup.state = inText // An unfinished entity lies in the prose before.
	}
}

func (h *htmlReader) add(source []byte) {
	p := h.prose
	for len(source) > 0 {
		var n int
		switch {
		case source[0] == '<' && h.markup.state < inName:
			h.tag = h.tag[:0]
			n = 1 + skipTo(source[1:], '<', '>')
		case h.markup.state <= inEntity:
			n = skipTo(source, '<', '<')
			p.text = h.markup.append(p.text, source[:n], h.names)
			source = source[n:]
			continue
		default:
			n = skipTo(source, '<', '>')
			if n == 0 && source[0] == '<' {
				n = 1
			}
		}
		closes := n < len(source) && source[n] == '>'
		if closes {
			n++
		}
		h.tag = append(h.tag, source[:min(n, maxTag-len(h.tag))]...)
		p.text = h.markup.append(p.text, source[:n], h.names)
		source = source[n:]
		if closes && (h.markup.state == inText || h.markup.state == inRawText) {
			h.noteTag()
			h.tag = h.tag[:0]
		}
	}
}

func (h *htmlReader) finish() {
	h.prose.text = h.markup.ruby.flush(h.prose.text)
	h.endHeading()
	if p := h.prose; !h.declaresLanguage {
		p.foreign = !soundsEnglish(p.text)
	}
}

func (h *htmlReader) noteTag() {
	if len(h.tag) < len("<a>") || h.tag[0] != '<' {
		return
	}
	name, opens := h.tag[1:], h.tag[1] != '/'
	if !opens {
		name = name[1:]
	}
	n := 0
	for ; n < len(name) && isAlphanumeric(name[n]); n++ {
		name[n] = lower(name[n])
	}
	name, rest := name[:n], name[n:]
	if h.onTag != nil {
		h.onTag(name, opens)
	}
	var found attributes
	if opens && len(rest) > len(" id=>") {
		found.read(rest, string(name) == "a")
	}
	p, heading := h.prose, noHeading
	switch string(name) {
	case "a":
		h.linked = found.hasHref
	case "nav":
		h.inNavigation = opens
	case "html":
		if len(found.language) >= 2 {
			h.declaresLanguage, p.foreign = true, !isWord(found.language[:2], "en")
		}
	case "title":
		heading = titleElement
	case "h1", "h2", "h3", "h4", "h5", "h6":
		heading = headingElement
	case "dt":
		heading = termElement
	case "dd", "dl", "body":
		h.endHeading()
		p.endBlock()
	case "p", "li", "tr", "div", "pre", "blockquote":
		p.endBlock()
	}
	if heading != noHeading {
		h.endHeading()
		if opens {
			h.startHeading(heading, len(found.id) > 0)
		}
	} else if h.open != noHeading && len(p.text)-h.heading().Start > maxHeading {
		h.endHeading()
	}
	if len(found.id) > 0 {
		h.noteID(found.id)
	}
	p.enter(h.zone())
}

func (h *htmlReader) zone() zone {
	switch {
	case h.open == titleElement:
		return inTitle
	case h.open == headingElement: // Many generators make each heading a link to itself.
		return inHeading
	case h.linked || h.inNavigation:
		return inLink
	case h.open == termElement:
		return inHeading
	}
	return inBody
}

// heading returns the range of the heading that is open.
func (h *htmlReader) heading() *Range {
	if h.open == titleElement {
		return &h.prose.title
	}
	return &h.prose.sections[len(h.prose.sections)-1].heading
}

// startHeading begins a section. Unless the heading has an id of its own, its anchor is the id of what it opens,
// as in <section id="a"><h2>.
func (h *htmlReader) startHeading(kind openElement, hasID bool) {
	p := h.prose
	p.endBlock()
	if h.inNavigation || kind == titleElement && (p.title.End > 0 || len(p.sections) > 0) {
		return // A later title is that of a drawing.
	}
	h.open = kind
	if kind != titleElement {
		p.sections = append(p.sections, section{})
		if !hasID && len(h.id) > 0 && isBlank(p.text[min(h.idAt, len(p.text)):]) {
			h.setAnchor(h.id)
		}
	}
	h.heading().Start = len(p.text)
}

func (h *htmlReader) endHeading() {
	if p := h.prose; h.open != noHeading {
		heading := h.heading()
		heading.End = max(heading.Start, min(len(p.text), charStart(p.text, heading.Start+maxHeading)))
		h.open = noHeading
		p.endBlock()
		p.enter(h.zone())
	}
}

func (h *htmlReader) noteID(id []byte) {
	p := h.prose
	if h.open >= headingElement && p.sections[len(p.sections)-1].anchor.End == 0 {
		h.setAnchor(id)
	}
	if len(h.id) == 0 || !isBlank(p.text[min(h.idAt, len(p.text)):]) {
		h.id = append(h.id[:0], id...)
	}
	h.idAt = len(p.text)
}

func (h *htmlReader) setAnchor(id []byte) {
	p := h.prose
	start := len(p.anchors)
	var resolver markup
	p.anchors = resolver.append(p.anchors, id, h.names)
	p.sections[len(p.sections)-1].anchor = Range{start, len(p.anchors)}
}

// attributes are those of a tag that ranking has a use for.
type attributes struct {
	id, language []byte
	hasHref      bool
}

// read takes what follows a tag's name. The name of an "a" element is an anchor too.
func (a *attributes) read(rest []byte, isA bool) {
	for {
		equals := skipTo(rest, '=', '=')
		if equals+1 >= len(rest) {
			return
		}
		start := equals
		for start > 0 && rest[start-1] > ' ' {
			start--
		}
		name := rest[start:equals]
		var value []byte
		value, rest = cutValue(rest[equals+1:])
		switch {
		case isWord(name, "id"), isA && len(a.id) == 0 && isWord(name, "name"):
			a.id = value
		case isWord(name, "href"):
			a.hasHref = true
		case isWord(name, "lang"):
			a.language = value
		}
	}
}

// cutValue splits text, which is not empty, after the attribute's value that it starts with.
func cutValue(text []byte) (value, rest []byte) {
	if quote := text[0]; quote == '"' || quote == '\'' {
		text = text[1:]
		n := skipTo(text, quote, quote)
		return text[:n], text[min(n+1, len(text)):]
	}
	n := 0
	for n < len(text) && text[n] > ' ' && text[n] != '>' {
		n++
	}
	return text[:n], text[n:]
}
