package render

import (
	"cmp"
	"encoding/base64"
	"net/url"
	"strconv"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// Pictures shows the picture that an address means, if the document holds it, and reports whether it does.
type Pictures func(address, description string) bool

// HTML writes the words, the structure and the document's own pictures of some HTML, and nothing else of it. It returns its title.
func (w *Writer) HTML(source string, pictures Pictures) (title string) {
	root, err := html.ParseWithOptions(strings.NewReader(source), html.ParseOptionEnableScripting(false))
	if err != nil {
		w.err = cmp.Or(w.err, err)
		return ""
	}
	for n := range root.Descendants() {
		if n.DataAtom == atom.Title && n.FirstChild != nil && n.Namespace == "" {
			title = cmp.Or(title, n.FirstChild.Data)
		}
	}
	w.closeLists(0)
	htmlCopier{w, pictures}.node(root)
	return title
}

type htmlCopier struct {
	*Writer
	pictures Pictures
}

func attribute(n *html.Node, name string) (value string, found bool) {
	for _, a := range n.Attr {
		if a.Key == name {
			return a.Val, true
		}
	}
	return "", false
}

func valueOf(n *html.Node, name string) string {
	value, _ := attribute(n, name)
	return value
}

func isUnseen(n *html.Node) bool {
	switch n.DataAtom {
	case atom.Head, atom.Title, atom.Script, atom.Style, atom.Template, atom.Iframe, atom.Noembed, atom.Noframes, atom.Select:
		return true
	}
	_, isHidden := attribute(n, "hidden")
	return isHidden || strings.Contains(strings.ReplaceAll(strings.ToLower(valueOf(n, "style")), " ", ""), "display:none")
}

func (c htmlCopier) node(n *html.Node) {
	if n.Type == html.TextNode {
		c.Text(n.Data)
		return
	}
	if isUnseen(n) {
		return
	}
	content := func() {
		c.Anchor(valueOf(n, "id"))
		for child := range n.ChildNodes() {
			c.node(child)
		}
	}
	switch n.DataAtom {
	case atom.H1, atom.H2, atom.H3, atom.H4, atom.H5, atom.H6:
		c.Heading(int(n.Data[1]-'0'), content)
	case atom.P, atom.Pre, atom.Blockquote, atom.Ul, atom.Ol, atom.Li, atom.Dl, atom.Dt, atom.Dd, atom.Caption, atom.Figcaption:
		c.Block(n.Data, content)
	case atom.Table, atom.Tr, atom.Td, atom.Th:
		c.tablePart(n, content)
	case atom.Div, atom.Section, atom.Article, atom.Main, atom.Header, atom.Footer, atom.Nav, atom.Aside, atom.Figure, atom.Center,
		atom.Address, atom.Details, atom.Summary, atom.Form:
		c.apart(content)
	case atom.B, atom.Strong, atom.I, atom.Em, atom.U, atom.S, atom.Del, atom.Sub, atom.Sup, atom.Code, atom.Ruby, atom.Rt, atom.Rp:
		c.element(n.Data, "", true, content)
	case atom.A:
		c.Anchor(valueOf(n, "name"))
		c.Link(valueOf(n, "href"), content)
	case atom.Br:
		c.Break()
	case atom.Hr:
		c.write("<hr>")
	case atom.Img:
		c.image(n)
	default:
		content()
	}
}

// apart sets content on lines of its own without wrapping it, so that its headings reach the contents and pages can end within it.
func (c htmlCopier) apart(content func()) {
	const gap = "<div></div>"
	for _, step := range []func(){content, func() {}} {
		if len(c.page) > 0 && !strings.HasSuffix(string(c.page[max(0, len(c.page)-len(gap)):]), gap) {
			c.write(gap)
		}
		c.breakPast(longPage)
		step()
	}
}

// isLayout reports whether a table only arranges a page, as those of most mail do. As a table it would not fit a phone.
func isLayout(table *html.Node) bool {
	if valueOf(table, "role") == "presentation" {
		return true
	}
	hasColumns := false
	for n := range table.Descendants() {
		if n.DataAtom == atom.Table {
			return true
		}
		for before := n.PrevSibling; (n.DataAtom == atom.Td || n.DataAtom == atom.Th) && before != nil && !hasColumns; before = before.PrevSibling {
			hasColumns = before.Type == html.ElementNode
		}
	}
	return !hasColumns
}

func (c htmlCopier) tablePart(n *html.Node, content func()) {
	if n.DataAtom == atom.Table {
		// The verdict is left on the element, for its rows and cells to find.
		n.Attr = []html.Attribute{{Key: "layout", Val: strconv.FormatBool(isLayout(n))}}
	}
	table := n
	for table.DataAtom != atom.Table && table.Parent != nil {
		table = table.Parent
	}
	switch {
	case valueOf(table, "layout") != "false":
		c.apart(content)
	case n.DataAtom == atom.Table:
		c.Table(content)
	case n.DataAtom == atom.Tr:
		c.Row(content)
	case n.DataAtom == atom.Th && valueOf(n, "colspan")+valueOf(n, "rowspan") == "":
		c.element("th", "", true, content)
	default:
		columns, _ := strconv.Atoi(valueOf(n, "colspan")) // what is no number spans nothing
		rows, _ := strconv.Atoi(valueOf(n, "rowspan"))
		c.Cell(columns, rows, content)
	}
}

func (c htmlCopier) image(n *html.Node) {
	address, description := strings.TrimSpace(valueOf(n, "src")), valueOf(n, "alt")
	if rest, isData := strings.CutPrefix(address, "data:"); isData {
		header, data, _ := strings.Cut(rest, ",")
		mediaType, _, _ := strings.Cut(header, ";")
		if !strings.HasSuffix(header, ";base64") {
			data, _ = url.PathUnescape(data) // a picture with a bad escape is empty
			data = base64.StdEncoding.EncodeToString([]byte(data))
		}
		c.Base64Picture(mediaType, []byte(data), description)
	} else if !c.pictures(address, description) && description != "" {
		c.MissingPicture(description)
	}
}
