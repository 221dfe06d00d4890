package refs

import (
	"bytes"
	"strings"
	"unicode"

	"golang.org/x/net/html"
)

// Link is a link of a page, or else the text of a list item that has no link but heads a list of its own.
type Link struct {
	Reference string
	Heading   string
	Standing  Standing
	// Under is the index of the link or heading whose list item this one is inside, or -1.
	Under int
	// Menu numbers the outermost list or navigation element that it is in, from 1. Outside of one it is 0.
	Menu int
}

// Standing says how much a link looks like a line of a table of contents.
type Standing uint8

// The standings, from most to least.
const (
	Listed  Standing = iota // it starts an item of a list
	Leading                 // it starts a line, a cell or another block, or follows a few words in an item of a list
	InProse
)

const (
	// maxLead is how many bytes of text may come before the link of a list item, as in "Chapter 12: ".
	maxLead = 40
	// maxHeading is the length of the longest text that is taken for a heading and not for a sentence.
	maxHeading = 80
)

// outline follows the lists of a page, and collects its links.
type outline struct {
	links []Link
	lists []list // those that are open, the outermost first

	menus, menuDepth int // how many menus have started, and how many of their elements are open
	blockHasWords    bool
	inLink           bool
}

// list is an open list, at its latest item.
type list struct {
	under int // as in Link, for its items
	head  int // the index of the item's link or heading, or -1
	// text is the item's first words, and lead the length of all its text so far.
	text string
	lead int
}

func (o *outline) start(element string) {
	switch element {
	case "ul", "ol", "dl":
		o.lists = append(o.lists, list{under: o.headOfItem(), head: -1})
		fallthrough
	case "nav", "aside":
		if o.menuDepth == 0 {
			o.menus++
		}
		o.menuDepth++
	case "li", "dt":
		if l := o.innermost(); l != nil {
			*l = list{under: l.under, head: -1}
		}
	case "p", "div", "br", "td", "th", "dd", "h1", "h2", "h3", "h4", "h5", "h6", "section", "summary", "body":
	default:
		return
	}
	o.blockHasWords = false
}

func (o *outline) end(element string) {
	switch element {
	case "ul", "ol", "dl":
		o.lists = o.lists[:max(len(o.lists)-1, 0)]
		fallthrough
	case "nav", "aside":
		o.menuDepth = max(o.menuDepth-1, 0)
	case "a":
		o.inLink = false
	}
}

func (o *outline) innermost() *list {
	if len(o.lists) == 0 {
		return nil
	}
	return &o.lists[len(o.lists)-1]
}

// headOfItem returns the index of what a list that starts here comes under. It makes a heading of an item that has only text.
func (o *outline) headOfItem() int {
	l := o.innermost()
	switch {
	case l == nil:
		return -1
	case l.head < 0 && l.text != "":
		l.head = o.add(Link{Heading: l.text, Under: l.under})
	case l.head < 0:
		return l.under
	}
	return l.head
}

// text notes the words of the token at hand. Numbers and signs, as in "2.1 »", are not words.
func (o *outline) text(tokens *html.Tokenizer) {
	l := o.innermost()
	awaitsLink := l != nil && l.head < 0 && l.lead <= maxLead
	if o.inLink || o.blockHasWords && !awaitsLink {
		return
	}
	text := bytes.TrimSpace(tokens.Text())
	if !bytes.ContainsFunc(text, unicode.IsLetter) {
		return
	}
	o.blockHasWords = true
	if !awaitsLink {
		return
	}
	if l.lead == 0 && len(text) <= maxHeading {
		l.text = oneLine(text)
	}
	l.lead += len(text)
}

func oneLine(text []byte) string {
	words := strings.FieldsFunc(string(text), func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) })
	return strings.ToValidUTF8(strings.Join(words, " "), "\ufffd")
}

func (o *outline) link(reference string) {
	// The text of a link that only opens a menu is a heading.
	if reference == "" || reference == "#" || strings.HasPrefix(reference, "javascript:") {
		return
	}
	o.inLink = true
	link := Link{Reference: reference, Standing: InProse, Under: -1}
	l := o.innermost()
	switch {
	case l != nil && l.head < 0 && l.lead <= maxLead:
		link.Under = l.under
		link.Standing = Leading
		if l.lead == 0 {
			link.Standing = Listed
		}
		l.head = len(o.links)
	case !o.blockHasWords:
		link.Standing = Leading
	}
	o.add(link)
}

func (o *outline) add(link Link) (index int) {
	if o.menuDepth > 0 {
		link.Menu = o.menus
	}
	o.links = append(o.links, link)
	return len(o.links) - 1
}
