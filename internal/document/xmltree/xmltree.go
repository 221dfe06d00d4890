// Package xmltree reads the XML files within a zip, of which office documents consist. Elements and attributes go by their
// local names, since each edition of a standard has namespaces of its own.
package xmltree

import (
	"bufio"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"iter"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const (
	maxDepth = 256
	// maxNodes bounds the elements and attributes that are in memory at once.
	maxNodes = 4 << 20
)

// Node is an element, or some text if it has no name. A nil one is an empty element, so that paths can be followed blindly.
type Node struct {
	Name, Text string
	Parent     *Node
	Children   []*Node
	attributes []xml.Attr
}

// Attr returns an attribute. One that names a relationship of Office Open XML is asked for as "r:id", "r:embed" and so on.
func (n *Node) Attr(name string) string {
	for i := 0; n != nil && i < len(n.attributes); i++ {
		if n.attributes[i].Name.Local == name {
			return n.attributes[i].Value
		}
	}
	return ""
}

// Int returns an attribute that is a number from 0 up, or else fallback.
func (n *Node) Int(name string, fallback int) int {
	if number, err := strconv.ParseUint(n.Attr(name), 10, 30); err == nil {
		return int(number)
	}
	return fallback
}

// Child follows a path of names, each time to the first child of that name.
func (n *Node) Child(path ...string) *Node {
	for _, name := range path {
		parent := n
		n = nil
		for child := range parent.All(name) {
			n = child
			break
		}
	}
	return n
}

// Nodes returns the children.
func (n *Node) Nodes() []*Node {
	if n == nil {
		return nil
	}
	return n.Children
}

// All yields the children of that name.
func (n *Node) All(name string) iter.Seq[*Node] {
	return func(yield func(*Node) bool) {
		for _, child := range n.Nodes() {
			if child.Name == name && !yield(child) {
				return
			}
		}
	}
}

// Find returns the outermost elements of that name, at any depth within this one.
func (n *Node) Find(name string) (found []*Node) {
	for _, child := range n.Nodes() {
		if child.Name == name {
			found = append(found, child)
		} else {
			found = append(found, child.Find(name)...)
		}
	}
	return found
}

// Content returns all the text within the node.
func (n *Node) Content() string {
	var text strings.Builder
	for _, piece := range n.Find("") {
		text.WriteString(piece.Text)
	}
	return text.String()
}

// Parse returns the root of a document. If take is not nil it is offered each element as that ends, and one that it takes
// is left out of the tree. So a long document need not fit in memory.
func Parse(ctx context.Context, r io.Reader, take func(*Node) bool) (*Node, error) {
	decoder := xml.NewDecoder(bufio.NewReader(transform.NewReader(r, unicode.BOMOverride(transform.Nop))))
	decoder.Strict, decoder.Entity, decoder.CharsetReader = false, xml.HTMLEntity, decodeCharset
	top := &Node{}
	open, held := top, 0
	var heldBefore []int // each open element
	for count := 0; ; count++ {
		token, err := decoder.Token()
		switch {
		case errors.Is(err, io.EOF) && len(top.Children) > 0:
			return top.Children[0], nil
		case err != nil:
			return nil, err
		case count%1024 == 0 && ctx.Err() != nil:
			return nil, context.Cause(ctx)
		case held > maxNodes || len(heldBefore) > maxDepth:
			return nil, errors.New("it has too many elements, or nests them too deeply")
		}
		switch token := token.(type) {
		case xml.StartElement:
			heldBefore = append(heldBefore, held)
			held += 1 + len(token.Attr)
			child := &Node{Name: token.Name.Local, Parent: open, attributes: named(token.Attr)}
			open.Children, open = append(open.Children, child), child
		case xml.CharData:
			if open != top {
				held++
				open.Children = append(open.Children, &Node{Text: string(token)})
			}
		case xml.EndElement:
			ended, before := open, heldBefore[len(heldBefore)-1]
			open, heldBefore = open.Parent, heldBefore[:len(heldBefore)-1]
			if take != nil && open != top && take(ended) {
				open.Children, held = open.Children[:len(open.Children)-1], before
			}
		}
	}
}

func named(attributes []xml.Attr) []xml.Attr {
	for i, a := range attributes {
		if strings.HasSuffix(a.Name.Space, "/relationships") || a.Name.Space == "r" {
			attributes[i].Name.Local = "r:" + a.Name.Local
		} else if a.Name.Space == "xmlns" {
			attributes[i].Name.Local = ""
		}
	}
	return attributes
}

func decodeCharset(name string, input io.Reader) (io.Reader, error) {
	if strings.HasPrefix(strings.ToLower(name), "utf") {
		return input, nil // its mark has been heeded
	}
	encoding, err := htmlindex.Get(name)
	if err != nil {
		return nil, fmt.Errorf("the charset %.40q is unknown", name)
	}
	return encoding.NewDecoder().Reader(input), nil
}
