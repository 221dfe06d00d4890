package search

// prose is the text of a part as a person reads it, with what ranking needs to know about its structure.
type prose struct {
	text     []byte
	html     bool        // the text came from markup.append
	foreign  bool        // it is not English
	title    Range       // empty if it has none
	zones    []zoneStart // the text before the first is body
	sections []section
	anchors  []byte // of all sections
}

// Range is the bytes from Start up to End.
type Range struct{ Start, End int }

// blockEnd stands between two paragraphs, headings or the like. To a query it is white space.
const blockEnd = '\v'

// A zone says how much a match counts.
type zone uint8

const (
	inBody zone = iota
	inLink
	inHeading
	inTitle
	zoneCount
)

type zoneStart struct {
	at   int32
	zone zone
}

// A section runs from the start of its heading to the next heading.
type section struct {
	heading Range // in the text
	anchor  Range // in the anchors
}

func (p *prose) clear(html bool) {
	*p = prose{text: p.text[:0], html: html, zones: p.zones[:0], sections: p.sections[:0], anchors: p.anchors[:0]}
}

// clone returns a copy with no spare room.
func (p *prose) clone() *prose {
	c := *p
	c.text, c.zones, c.sections, c.anchors = exactCopy(p.text), exactCopy(p.zones), exactCopy(p.sections), exactCopy(p.anchors)
	return &c
}

func exactCopy[T any](s []T) []T {
	c := make([]T, len(s))
	copy(c, s)
	return c
}

// enter puts the text that is added from now on into a zone.
func (p *prose) enter(z zone) {
	current := inBody
	if n := len(p.zones); n > 0 {
		current = p.zones[n-1].zone
	}
	if z != current {
		p.zones = append(p.zones, zoneStart{int32(len(p.text)), z})
	}
}

func (p *prose) endBlock() {
	if n := len(p.text); n > 0 && p.text[n-1] == ' ' {
		p.text[n-1] = blockEnd
	} else if n > 0 && p.text[n-1] != blockEnd {
		p.text = append(p.text, blockEnd)
	}
}

// opensBlock reports whether only white space stands between the start of a block and a place.
func (p *prose) opensBlock(at int) bool {
	for stop := max(0, at-maxGap); at > stop; at-- {
		if b := p.text[at-1]; b == blockEnd || b > ' ' && b != hidden {
			return b == blockEnd
		}
	}
	return at == 0
}

// zoneAt returns the zone of a place and that zone's length. Places are asked for in rising order: passed counts
// the zones that start before the last one, and begins as 0.
func (p *prose) zoneAt(at int, passed *int) (z zone, length int) {
	for *passed < len(p.zones) && int(p.zones[*passed].at) <= at {
		*passed++
	}
	start, end := 0, len(p.text)
	if *passed > 0 {
		z, start = p.zones[*passed-1].zone, int(p.zones[*passed-1].at)
	}
	if *passed < len(p.zones) {
		end = int(p.zones[*passed].at)
	}
	return z, end - start
}

// soundsEnglish reports whether the text has one of a few words that English cannot do without for long.
func soundsEnglish(text []byte) bool {
	for len(text) > 0 {
		n := skipTo(text, ' ', '\n')
		switch string(text[:n]) {
		case "the", "The", "and", "with", "that", "this", "from":
			return true
		}
		text = text[min(n+1, len(text)):]
	}
	return false
}

func isBlank(text []byte) bool {
	for _, b := range text {
		if b > ' ' && b != hidden {
			return false
		}
	}
	return true
}
