package ooxml

import (
	"cmp"
	"strings"

	"github.com/sheaf/sheaf/internal/document/render"
	"github.com/sheaf/sheaf/internal/document/xmltree"
)

// Drawing writes the text, tables and pictures of DrawingML shapes, in the order in which they are drawn.
func (p *Part) Drawing(n *xmltree.Node) {
	for _, child := range n.Nodes() {
		switch child.Name {
		case "txBody":
			p.TextBody(child, hasBullets(n))
		case "tbl":
			p.table(child)
		case "pic":
			p.W.Block("p", func() {
				p.Picture(child.Child("blipFill", "blip").Attr("r:embed"), child.Child("nvPicPr", "cNvPr").Attr("descr"))
			})
		case "chart", "relIds":
			p.Graphic(child)
		case "AlternateContent":
			p.Drawing(Alternative(child))
		default:
			p.Drawing(child)
		}
	}
}

// Placeholder returns what a shape stands for on its slide, such as "title" or "sldNum", or "".
func Placeholder(shape *xmltree.Node) string {
	if placeholder := shape.Child("nvSpPr", "nvPr", "ph"); placeholder != nil {
		return cmp.Or(placeholder.Attr("type"), "obj")
	}
	return ""
}

// hasBullets goes by the usual masters, whose placeholder for content is a list.
func hasBullets(shape *xmltree.Node) bool { return Placeholder(shape) == "obj" }

// TextBody writes paragraphs, which are a list if bullets is set and they do not say otherwise.
func (p *Part) TextBody(body *xmltree.Node, bullets bool) {
	counts := map[int]int{}
	for paragraph := range body.All("p") {
		properties, content := paragraph.Child("pPr"), func() { p.Runs(paragraph) }
		level, numbering := properties.Int("lvl", 0), properties.Child("buAutoNum")
		switch {
		case strings.TrimSpace(paragraph.Content()) == "":
		case numbering != nil:
			counts[level], counts[level+1] = counts[level]+1, 0
			p.W.Item(level, render.Numeral(counts[level]+numbering.Int("startAt", 1)-1, numeralStyle(numbering.Attr("type")))+".", content)
		case properties.Child("buChar") != nil, (bullets || level > 0) && properties.Child("buNone") == nil:
			p.W.Item(level, "", content)
		default:
			p.W.Block("p", content)
		}
	}
}

func numeralStyle(scheme string) string {
	return map[string]string{"alphaLc": "a", "alphaUc": "A", "romanLc": "i", "romanUc": "I"}[scheme[:min(len(scheme), len("alphaLc"))]]
}

// Runs writes the text of a paragraph.
func (p *Part) Runs(n *xmltree.Node) {
	for _, child := range n.Nodes() {
		switch properties := child.Child("rPr"); child.Name {
		case "t":
			p.W.Text(child.Content())
		case "br":
			p.W.Break()
		case "AlternateContent":
			p.Runs(Alternative(child))
		default:
			var tags []string
			for _, tag := range []string{"b", "i"} {
				if value := properties.Attr(tag); value == "1" || value == "true" {
					tags = append(tags, tag)
				}
			}
			p.W.Link(p.URL(properties.Child("hlinkClick").Attr("r:id")), func() { p.W.Styled(tags, func() { p.Runs(child) }) })
		}
	}
}

func (p *Part) table(table *xmltree.Node) {
	p.W.Table(func() {
		for row := range table.All("tr") {
			p.W.Row(func() {
				for cell := range row.All("tc") {
					if merged := cell.Attr("hMerge") + cell.Attr("vMerge"); !strings.ContainsAny(merged, "1t") {
						p.W.Cell(cell.Int("gridSpan", 1), cell.Int("rowSpan", 1), func() { p.TextBody(cell.Child("txBody"), false) })
					}
				}
			})
		}
	})
}

// Graphic writes the words of the chart or the diagram that an element refers to, and the figures of a chart as a table.
func (p *Part) Graphic(reference *xmltree.Node) {
	part := p.ByID(cmp.Or(reference.Attr("r:id"), reference.Attr("r:dm")))
	root, title := part.Tree(), "Diagram"
	if reference.Name == "chart" {
		title = "Chart"
	}
	p.W.Aside(title, func() {
		for _, paragraph := range root.Find("p") {
			p.W.Block("p", func() { part.Runs(paragraph) })
		}
		p.W.Table(func() {
			for i, series := range root.Find("ser") {
				if i == 0 {
					p.seriesRow(nil, series.Child("cat"))
				}
				p.seriesRow(series.Child("tx"), cmp.Or(series.Child("val"), series.Child("yVal")))
			}
		})
	})
}

func (p *Part) seriesRow(name, points *xmltree.Node) {
	values := points.Find("v")
	if len(values) == 0 {
		return
	}
	var label *xmltree.Node
	if names := name.Find("v"); len(names) > 0 {
		label = names[0]
	}
	p.W.Row(func() {
		for _, value := range append([]*xmltree.Node{label}, values...) {
			p.W.Cell(1, 1, func() { p.W.Text(value.Content()) })
		}
	})
}
