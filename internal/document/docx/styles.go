package docx

import (
	"strconv"
	"strings"

	"github.com/sheaf/sheaf/internal/document/book"
	"github.com/sheaf/sheaf/internal/document/render"
	"github.com/sheaf/sheaf/internal/document/xmltree"
)

// levels is how many a list or an outline has.
const levels = 9

// styles are those of paragraphs, by their identifiers.
type styles map[string]*xmltree.Node

// role is what a paragraph is in the document's structure.
type role struct {
	heading int // its level from 1, or 0
	isTitle bool
	list    string
	depth   int
}

func readStyles(root *xmltree.Node) styles {
	s := styles{}
	for style := range root.All("style") {
		s[style.Attr("styleId")] = style
	}
	return s
}

// of returns the role that a paragraph's properties give it, over those of its style and of the styles that that is based on.
func (s styles) of(properties *xmltree.Node) (r role) {
	const maxAncestors = 16 // they may go round
	var apply func(id string, ancestors int)
	apply = func(id string, ancestors int) {
		if id == "" || ancestors == maxAncestors {
			return
		}
		style := s[id]
		apply(style.Child("basedOn").Attr("val"), ancestors+1)
		// The names of built-in styles are English in every language. Some producers define none, and rely on the identifier.
		name := style.Child("name").Attr("val")
		if style == nil {
			name = id
		}
		name = strings.ToLower(strings.ReplaceAll(name, " ", ""))
		if level, err := strconv.Atoi(strings.TrimPrefix(name, "heading")); err == nil && strings.HasPrefix(name, "heading") {
			r.heading = level
		}
		r.isTitle = name == "title"
		r.apply(style.Child("pPr"))
	}
	apply(properties.Child("pStyle").Attr("val"), 0)
	r.apply(properties)
	if r.isTitle {
		r.heading = 1
	}
	return r
}

func (r *role) apply(properties *xmltree.Node) {
	if level := properties.Child("outlineLvl"); level != nil {
		r.heading = (min(level.Int("val", levels), levels) + 1) % (levels + 1) // the level past the last is body text
	}
	if list := properties.Child("numPr", "numId"); list != nil {
		r.list = list.Attr("val")
	}
	r.depth = min(properties.Child("numPr", "ilvl").Int("val", r.depth), levels-1)
}

// numbering counts the items of lists. A contract's clauses are known by these numbers, which the file does not spell out.
type numbering struct{ lists map[string]*list }

type list struct {
	levels [levels]*xmltree.Node
	// counts are shared by the lists of one definition. They are 0 before the first item, and else one more than its number.
	counts *[levels]int
	// restarts are the numbers, plus one, that this list starts again from.
	restarts [levels]int
}

func readNumbering(root *xmltree.Node) *numbering {
	definitions, linked := map[string]*list{}, map[string]*list{}
	for n := range root.All("abstractNum") {
		l := &list{counts: new([levels]int)}
		for level := range n.All("lvl") {
			l.levels[level.Int("ilvl", 0)%levels] = level
		}
		definitions[n.Attr("abstractNumId")], linked[n.Child("styleLink").Attr("val")] = l, l
	}
	for n := range root.All("abstractNum") {
		if style := n.Child("numStyleLink").Attr("val"); style != "" && linked[style] != nil {
			definitions[n.Attr("abstractNumId")] = linked[style]
		}
	}
	lists := map[string]*list{}
	for n := range root.All("num") {
		definition := definitions[n.Child("abstractNumId").Attr("val")]
		if definition == nil {
			continue
		}
		l := *definition
		for override := range n.All("lvlOverride") {
			depth := override.Int("ilvl", 0) % levels
			l.restarts[depth] = override.Child("startOverride").Int("val", -1) + 1
			if level := override.Child("lvl"); level != nil {
				l.levels[depth] = level
			}
		}
		lists[n.Attr("numId")] = &l
	}
	return &numbering{lists}
}

var numeralStyles = map[string]string{"lowerLetter": "a", "upperLetter": "A", "lowerRoman": "i", "upperRoman": "I", "decimalZero": "01"}

// next counts an item and returns its marker, which is empty for a bullet.
func (n *numbering) next(id string, depth int) (marker string, isItem bool) {
	l := n.lists[id]
	if l == nil {
		return "", id != "" && id != "0"
	}
	for above := range depth + 1 {
		switch {
		case l.restarts[above] > 0:
			l.counts[above], l.restarts[above] = l.restarts[above], 0
		case l.counts[above] == 0:
			l.counts[above] = l.levels[above].Child("start").Int("val", 1) + 1
		case above == depth:
			l.counts[above]++
		}
	}
	clear(l.counts[depth+1:])
	level := l.levels[depth]
	if level.Child("numFmt").Attr("val") == "bullet" {
		return "", true
	}
	marker = book.Shorten(level.Child("lvlText").Attr("val"))
	for above := range depth + 1 {
		style := numeralStyles[l.levels[above].Child("numFmt").Attr("val")]
		if level.Child("isLgl") != nil {
			style = "1"
		}
		marker = strings.ReplaceAll(marker, "%"+strconv.Itoa(above+1), render.Numeral(l.counts[above]-1, style))
	}
	return marker, marker != ""
}
