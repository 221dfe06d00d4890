package odf

import (
	"cmp"
	"path"
	"strings"

	"github.com/sheaf/sheaf/internal/document/book"
	"github.com/sheaf/sheaf/internal/document/render"
	"github.com/sheaf/sheaf/internal/document/xmltree"
)

const (
	levels = 10
	// maxRepeats bounds the copies of a cell in a table of running text.
	maxRepeats = 64
)

// counts has the number of the last item at each level of a list.
type counts [levels]int

// Blocks writes the children of an element.
func (d *Document) Blocks(n *xmltree.Node) {
	for _, child := range n.Nodes() {
		d.Block(child)
	}
}

// Block writes a paragraph, a list, a table or a shape.
func (d *Document) Block(n *xmltree.Node) {
	switch n.Name {
	case "tracked-changes", "index-title-template", "title", "desc": // the first holds what was deleted
	case "p", "h":
		d.paragraph(n, "")
	case "list":
		d.list(n, n.Attr("style-name"), 0, nil)
	case "table":
		d.table(n)
	case "frame":
		d.frame(n)
	case "annotation":
		d.W.Comment(n.Child("creator").Content(), func() { d.Blocks(n) })
	case "notes":
		d.W.Aside("Notes", func() { d.Blocks(n) })
	case "form":
		d.controls(n)
	default:
		d.Blocks(n)
	}
}

// controls writes the labels and the values of a form's fields.
func (d *Document) controls(form *xmltree.Node) {
	for _, n := range form.Nodes() {
		if n.Name != "password" && n.Name != "hidden" && n.Name != "properties" {
			d.W.Block("p", func() { d.W.Lines(strings.TrimSpace(n.Attr("label") + " " + n.Attr("current-value"))) })
			d.controls(n)
		}
	}
}

func (d *Document) paragraph(n *xmltree.Node, marker string) {
	style := n.Attr("style-name")
	isTitle := style == "Title" || d.styles[style].Attr("parent-style-name") == "Title"
	if isTitle && d.Title == "" {
		d.Title = Text(n)
	}
	if n.Name != "h" && !isTitle {
		d.W.Block("p", func() { d.inline(n) })
		return
	}
	level := min(max(n.Int("outline-level", 1), 1), levels)
	if marker == "" && !isTitle && n.Attr("is-list-header") != "true" {
		marker = d.headings.next(d.common.Child("styles", "outline-style"), level-1, n.Int("start-value", 0))
	}
	d.W.Heading(level, func() {
		if marker != "" {
			d.W.Text(marker + " ")
		}
		d.inline(n)
	})
}

// next counts an item, which may restart from a number, and returns its marker. That of a bullet is empty.
func (c *counts) next(style *xmltree.Node, depth, restart int) string {
	var rules [levels]*xmltree.Node
	for _, rule := range style.Nodes() {
		if level := rule.Int("level", 0); level >= 1 && level <= levels {
			rules[level-1] = rule
		}
	}
	rule := rules[depth]
	c[depth] = cmp.Or(restart, max(c[depth]+1, rule.Int("start-value", 1)))
	clear(c[depth+1:])
	if rule.Attr("num-format") == "" {
		return ""
	}
	var numbers []string
	for above := max(0, depth+1-rule.Int("display-levels", 1)); above <= depth; above++ {
		numbers = append(numbers, render.Numeral(max(c[above], 1), rules[above].Attr("num-format")))
	}
	return book.Shorten(rule.Attr("num-prefix") + strings.Join(numbers, ".") + rule.Attr("num-suffix"))
}

func (d *Document) list(n *xmltree.Node, style string, depth int, c *counts) {
	if c == nil {
		c = d.lastCounts[style]
		if goesOn := n.Attr("continue-numbering") == "true" || n.Attr("continue-list") != ""; c == nil || !goesOn {
			c = &counts{}
		}
		d.lastCounts[style] = c
	}
	for _, item := range n.Nodes() {
		needsMarker := item.Name == "list-item"
		for _, child := range item.Nodes() {
			switch {
			case child.Name == "list":
				d.list(child, cmp.Or(child.Attr("style-name"), style), min(depth+1, levels-1), c)
			case needsMarker && child.Name == "h":
				needsMarker = false
				d.paragraph(child, c.next(d.lists[style], depth, item.Int("start-value", 0)))
			case needsMarker && child.Name == "p":
				needsMarker = false
				d.W.Item(depth, c.next(d.lists[style], depth, item.Int("start-value", 0)), func() { d.inline(child) })
			default:
				d.Block(child)
			}
		}
	}
}

func (d *Document) table(n *xmltree.Node) {
	d.W.Table(func() {
		for _, row := range n.Find("table-row") {
			d.W.Row(func() {
				for cell := range row.All("table-cell") {
					repeats := min(cell.Int("number-columns-repeated", 1), maxRepeats)
					if len(cell.Find("table")) > 0 {
						repeats = 1 // or tables within tables would multiply
					}
					for i := 0; i < repeats && d.W.Err() == nil; i++ {
						d.W.Cell(cell.Int("number-columns-spanned", 1), cell.Int("number-rows-spanned", 1), func() { d.Blocks(cell) })
					}
				}
			})
		}
	})
}

// frame writes one of a frame's children, since the others stand in for the first.
func (d *Document) frame(n *xmltree.Node) {
	switch object := n.Child("object"); {
	case n.Attr("class") == "page-number":
	case n.Child("table") != nil || n.Child("text-box") != nil:
		d.Block(cmp.Or(n.Child("table"), n.Child("text-box")))
	case object != nil:
		d.object(d.zip.Tree(path.Join(object.Attr("href"), "content.xml")))
	case n.Child("image") != nil:
		d.W.Block("p", func() { d.picture(n) })
		d.Blocks(n.Child("image"))
	}
}

// object writes a formula as it was typed, or the words and figures of a chart.
func (d *Document) object(root *xmltree.Node) {
	if root != nil && root.Name == "math" {
		d.W.Block("p", func() { d.W.Text(cmp.Or(root.Child("semantics", "annotation"), root).Content()) })
		return
	}
	d.W.Aside("", func() {
		for _, title := range root.Find("title") {
			d.W.Block("p", func() { d.W.Text(Text(title)) })
		}
		// Only text is taken, since an object could hold itself.
		d.W.Table(func() {
			for _, row := range root.Find("table-row") {
				d.W.Row(func() {
					for cell := range row.All("table-cell") {
						d.W.Cell(1, 1, func() { d.W.Text(Text(cell)) })
					}
				})
			}
		})
	})
}

func (d *Document) picture(frame *xmltree.Node) {
	description := cmp.Or(frame.Child("title").Content(), frame.Child("desc").Content())
	for image := range frame.All("image") {
		if m := d.zip.Member(path.Clean(image.Attr("href"))); render.CanShow(m.Path) {
			d.W.Picture(m, description)
			return
		}
	}
	d.W.MissingPicture(description)
}

func (d *Document) inline(parent *xmltree.Node) {
	for _, n := range parent.Nodes() {
		content := func() { d.inline(n) }
		switch n.Name {
		case "":
			d.W.Text(n.Text)
		case "s", "tab":
			d.W.Text(" ")
		case "line-break":
			d.W.Break()
		case "ruby-text", "number", "script", "desc":
		case "span":
			d.W.Styled(tagsOf(d.styles[n.Attr("style-name")]), content)
		case "a":
			d.W.Link(Target(n), content)
		case "bookmark", "bookmark-start", "reference-mark", "reference-mark-start":
			d.W.Anchor(n.Attr("name"))
		case "note":
			d.W.Note(book.Shorten(n.Child("note-citation").Content()), func() { d.Blocks(n.Child("note-body")) })
		case "annotation":
			d.W.Later(func() { d.Block(n) })
		default:
			d.anchored(n)
		}
	}
}

// anchored writes a picture, a shape or a field that is within a paragraph.
func (d *Document) anchored(n *xmltree.Node) {
	switch {
	case n.Name == "frame" && n.Child("image") != nil && n.Child("object") == nil:
		d.picture(n)
	case n.Name == "frame" && n.Child("object") != nil:
		d.W.Later(func() { d.Block(n) })
	case n.Name == "frame" || n.Name == "g" || len(n.Find("p")) > 0 && n.Attr("anchor-type") != "":
		d.W.Later(func() { d.W.Aside("", func() { d.Block(n) }) })
	default:
		d.inline(n)
	}
}

// Target returns where a link leads. In the file, a relative one starts from within the document.
func Target(link *xmltree.Node) string { return strings.TrimPrefix(link.Attr("href"), "../") }

func tagsOf(style *xmltree.Node) (tags []string) {
	properties := style.Child("text-properties")
	if properties.Attr("font-weight") == "bold" {
		tags = append(tags, "b")
	}
	if properties.Attr("font-style") == "italic" {
		tags = append(tags, "i")
	}
	switch position, _, _ := strings.Cut(properties.Attr("text-position"), " "); {
	case position == "sub" || strings.HasPrefix(position, "-"):
		tags = append(tags, "sub")
	case position != "" && position[0] != '0':
		tags = append(tags, "sup")
	}
	return tags
}

// Text returns the words of a cell or a title, without the notes and shapes that hang on it.
func Text(n *xmltree.Node) string {
	var text strings.Builder
	var add func(*xmltree.Node)
	add = func(parent *xmltree.Node) {
		for _, child := range parent.Nodes() {
			switch child.Name {
			case "annotation", "note", "frame", "g", "custom-shape", "ruby-text":
				continue
			case "p", "h", "s", "tab", "line-break":
				text.WriteByte(' ')
			}
			text.WriteString(child.Text)
			add(child)
		}
	}
	add(n)
	return strings.TrimSpace(text.String())
}
