// Package docx reads a Word document (ECMA-376, part 1, section 17).
package docx

import (
	"context"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/sheaf/sheaf/internal/document/book"
	"github.com/sheaf/sheaf/internal/document/ooxml"
	"github.com/sheaf/sheaf/internal/document/xmltree"
)

// document is what the parts of one file share.
type document struct {
	styles    styles
	numbering *numbering
	// notes are the footnotes, endnotes and comments that have not been shown yet.
	notes map[noteKey]note
	marks map[string]int // how many of each kind have been
	title string
}

type noteKey struct{ kind, id string }

type note struct {
	part    *ooxml.Part
	content *xmltree.Node
}

// story writes the text of one part: the body, a header, or the notes.
type story struct {
	*document
	*ooxml.Part
}

// Open renders a document.
func Open(ctx context.Context, r io.ReaderAt, size int64) (*book.Book, error) {
	p, err := ooxml.Open(ctx, r, size)
	if err != nil {
		return nil, err
	}
	d := &document{styles: readStyles(p.Main.OfKind("styles").Tree()), notes: map[noteKey]note{}, marks: map[string]int{}}
	d.numbering = readNumbering(p.Main.OfKind("numbering").Tree())
	for _, kind := range []string{"footnote", "endnote", "comment"} {
		part := p.Main.OfKind(kind + "s")
		for n := range part.Tree().All(kind) {
			d.notes[noteKey{kind, n.Attr("id")}] = note{part, n}
		}
	}
	root := p.Main.Stream(func(n *xmltree.Node) bool {
		if n.Parent.Name == "body" {
			story{d, p.Main}.block(n)
		}
		return n.Parent.Name == "body"
	})
	if root.Child("body") == nil {
		return nil, p.Refuse("a Word document")
	}
	d.writeMargins(p, "header", "Header")
	d.writeMargins(p, "footer", "Footer")
	return p.Finish(d.title)
}

// writeMargins writes each different header or footer once.
func (d *document) writeMargins(p *ooxml.Package, kind, title string) {
	seen := map[string]bool{}
	for _, part := range p.Main.AllOfKind(kind) {
		root := part.Tree()
		if text := root.Content(); !seen[text] {
			seen[text] = true
			p.W.Aside(title, func() { story{d, part}.blocks(root) })
		}
	}
}

func (s story) blocks(n *xmltree.Node) {
	for _, child := range n.Nodes() {
		s.block(child)
	}
}

// isLeftOut reports whether an element holds properties, or what a tracked change has taken away.
func isLeftOut(n *xmltree.Node) bool {
	return n.Name == "del" || n.Name == "moveFrom" || strings.HasSuffix(n.Name, "Pr") && n.Name != "spPr"
}

func (s story) block(n *xmltree.Node) {
	switch {
	case isLeftOut(n):
	case n.Name == "p":
		s.paragraph(n)
	case n.Name == "tbl":
		s.table(n)
	case n.Name == "bookmarkStart":
		s.W.Anchor(n.Attr("name"))
	case n.Name == "AlternateContent":
		s.blocks(ooxml.Alternative(n))
	default:
		s.blocks(n)
	}
}

func (s story) paragraph(n *xmltree.Node) {
	properties := n.Child("pPr")
	style := s.styles.of(properties)
	if properties.Child("rPr", "del") != nil && textOf(n) == "" {
		style.list = "" // a deleted item takes no number
	}
	marker, isItem := s.numbering.next(style.list, style.depth)
	content := func() { s.inline(n.Nodes()) }
	switch {
	case style.heading > 0:
		if style.isTitle && s.title == "" {
			s.title = textOf(n)
		}
		s.W.Heading(style.heading, func() {
			if marker != "" {
				s.W.Text(marker + " ")
			}
			content()
		})
	case isItem:
		s.W.Item(style.depth, marker, content)
	default:
		s.W.Block("p", content)
	}
}

func textOf(n *xmltree.Node) string {
	var text strings.Builder
	for _, child := range n.Nodes() {
		switch {
		case isLeftOut(child):
		case child.Name == "t":
			text.WriteString(child.Content())
		case child.Name == "br" || child.Name == "tab":
			text.WriteByte(' ')
		default:
			text.WriteString(textOf(child))
		}
	}
	return text.String()
}

func (s story) table(n *xmltree.Node) {
	s.W.Table(func() {
		for _, row := range n.Find("tr") {
			if row.Child("trPr", "del") != nil {
				continue
			}
			s.W.Row(func() {
				if skipped := row.Child("trPr", "gridBefore").Int("val", 0); skipped > 0 {
					s.W.Cell(skipped, 1, func() {})
				}
				for _, cell := range row.Find("tc") {
					s.W.Cell(cell.Child("tcPr", "gridSpan").Int("val", 1), 1, func() { s.blocks(cell) })
				}
			})
		}
	})
}

func (s story) inline(nodes []*xmltree.Node) {
	for i := 0; i < len(nodes); i++ {
		if target, length := linkField(nodes[i:]); target != "" {
			s.W.Link(target, func() { s.inline(nodes[i+1 : i+length]) })
			i += length - 1
		} else if !isLeftOut(nodes[i]) {
			s.piece(nodes[i])
		}
	}
}

func (s story) piece(n *xmltree.Node) {
	content := func() { s.inline(n.Nodes()) }
	switch n.Name {
	case "t":
		s.W.Text(n.Content())
	case "tab", "ptab":
		s.W.Text(" ")
	case "br", "cr":
		s.W.Break()
	case "noBreakHyphen":
		s.W.Text("-")
	case "r":
		s.W.Styled(tagsOf(n.Child("rPr")), content)
	case "rt": // the reading above a word would come between its characters
	case "num", "den", "sub", "sup", "e", "oMath": // the parts of a formula
		s.W.Text(" ")
		content()
	case "hyperlink":
		s.W.Link(strings.TrimSuffix(s.URL(n.Attr("r:id"))+"#"+n.Attr("anchor"), "#"), content)
	case "fldSimple":
		s.W.Link(fieldTarget(n.Attr("instr")), content)
	case "ddList":
		entries := n.Find("listEntry")
		if chosen := n.Child("result").Int("val", 0); chosen < len(entries) {
			s.W.Text(entries[chosen].Attr("val"))
		}
	case "bookmarkStart":
		s.W.Anchor(n.Attr("name"))
	case "footnoteReference", "endnoteReference", "commentReference":
		s.note(noteKey{strings.TrimSuffix(n.Name, "Reference"), n.Attr("id")})
	case "AlternateContent":
		s.inline(ooxml.Alternative(n).Nodes())
	default:
		s.drawing(n)
	}
}

func (s story) drawing(n *xmltree.Node) {
	switch n.Name {
	case "blip":
		frame := n
		for frame != nil && frame.Child("docPr") == nil {
			frame = frame.Parent
		}
		s.Picture(n.Attr("r:embed"), frame.Child("docPr").Attr("descr"))
	case "imagedata":
		s.Picture(n.Attr("r:id"), n.Attr("title"))
	case "textpath": // a watermark, or WordArt
		s.W.Text(" " + n.Attr("string") + " ")
	case "txbxContent":
		s.W.Later(func() { s.W.Aside("", func() { s.blocks(n) }) })
	case "chart", "relIds":
		s.W.Later(func() { s.Graphic(n) })
	default:
		s.inline(n.Nodes())
	}
}

// note shows each note once, so that notes which refer to each other come to an end.
func (s story) note(key noteKey) {
	found, isLeft := s.notes[key]
	if !isLeft {
		return
	}
	delete(s.notes, key)
	s.marks[key.kind]++
	content := func() { story{s.document, found.part}.blocks(found.content) }
	switch mark := strconv.Itoa(s.marks[key.kind]); key.kind {
	case "comment":
		s.W.Later(func() { s.W.Comment(found.content.Attr("author"), content) })
	case "endnote":
		s.W.Note("["+mark+"]", content)
	default:
		s.W.Note(mark, content)
	}
}

func tagsOf(properties *xmltree.Node) (tags []string) {
	for _, n := range properties.Nodes() {
		isOn := !slices.Contains([]string{"0", "false", "off", "none"}, n.Attr("val"))
		switch {
		case isOn && (n.Name == "b" || n.Name == "i" || n.Name == "u"):
			tags = append(tags, n.Name)
		case isOn && n.Name == "strike":
			tags = append(tags, "s")
		case n.Name == "vertAlign" && strings.HasSuffix(n.Attr("val"), "script"):
			tags = append(tags, map[bool]string{true: "sub", false: "sup"}[n.Attr("val") == "subscript"])
		}
	}
	return tags[:min(len(tags), 5)]
}

// linkField returns where a field leads that starts with the first of these runs, and how many of them it takes up.
func linkField(runs []*xmltree.Node) (target string, length int) {
	const maxRuns = 64
	if runs[0].Child("fldChar").Attr("fldCharType") != "begin" {
		return "", 0
	}
	instruction := ""
	for i, run := range runs[:min(len(runs), maxRuns)] {
		instruction += run.Child("instrText").Content()
		if i > 0 && run.Child("fldChar").Attr("fldCharType") == "end" {
			return fieldTarget(instruction), i + 1
		}
	}
	return "", 0
}

// fieldTarget reads an instruction such as HYPERLINK "https://example.org", HYPERLINK \l "top" or REF top \h.
func fieldTarget(instruction string) string {
	words := strings.Fields(strings.ReplaceAll(instruction, `"`, " "))
	switch {
	case len(words) > 2 && words[0] == "HYPERLINK" && words[1] == `\l`:
		return "#" + words[2]
	case len(words) > 1 && words[0] == "HYPERLINK":
		return words[1]
	case len(words) > 1 && words[0] == "REF":
		return "#" + words[1]
	}
	return ""
}
