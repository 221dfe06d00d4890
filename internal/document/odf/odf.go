// Package odf has what OpenDocument texts, spreadsheets and presentations share (OASIS OpenDocument 1.3, parts 2 and 3).
package odf

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/sheaf/sheaf/internal/document/book"
	"github.com/sheaf/sheaf/internal/document/render"
	"github.com/sheaf/sheaf/internal/document/xmltree"
)

// Document is a file that is being rendered.
type Document struct {
	W *render.Writer
	// Title serves if the properties have none.
	Title string

	zip    *xmltree.Zip
	common *xmltree.Node // styles.xml
	styles map[string]*xmltree.Node
	lists  map[string]*xmltree.Node
	// headings counts those of each level, and lastCounts the items of the last list of each style.
	headings   counts
	lastCounts map[string]*counts
}

// Open reads the styles of a document.
func Open(ctx context.Context, r io.ReaderAt, size int64) (*Document, error) {
	zipped, err := xmltree.OpenZip(ctx, r, size)
	if err != nil {
		return nil, err
	}
	if len(zipped.Tree("META-INF/manifest.xml").Find("encryption-data")) > 0 {
		return nil, errors.New("it is locked by a password")
	}
	d := &Document{
		W: render.New(ctx, r), zip: zipped, common: zipped.Tree("styles.xml"),
		styles: map[string]*xmltree.Node{}, lists: map[string]*xmltree.Node{}, lastCounts: map[string]*counts{},
	}
	d.addStyles(d.common.Child("styles"))
	return d, nil
}

func (d *Document) addStyles(styles *xmltree.Node) {
	for _, n := range styles.Nodes() {
		switch n.Name {
		case "style":
			d.styles[n.Attr("name")] = n
		case "list-style":
			d.lists[n.Attr("name")] = n
		}
	}
}

// Read parses the content as xmltree.Parse does. Its body must be of the kind "text", "spreadsheet" or "presentation".
func (d *Document) Read(kind string, take func(*xmltree.Node) bool) error {
	root := d.zip.Stream("content.xml", func(n *xmltree.Node) bool {
		if n.Name == "automatic-styles" {
			d.addStyles(n)
		}
		return take(n)
	})
	if d.zip.Err() == nil && root.Child("body", kind) == nil {
		return fmt.Errorf("it is not an OpenDocument %s", kind)
	}
	return d.zip.Err()
}

// Margins writes each different header and footer once.
func (d *Document) Margins() {
	seen := map[string]bool{}
	for master := range d.common.Child("master-styles").All("master-page") {
		for _, n := range master.Nodes() {
			title := map[string]string{"header": "Header", "footer": "Footer"}[n.Name[:min(len(n.Name), len("header"))]]
			if title != "" && !seen[n.Content()] && n.Attr("display") != "false" {
				seen[n.Content()] = true
				d.W.Aside(title, func() { d.Blocks(n) })
			}
		}
	}
}

// Finish returns the book.
func (d *Document) Finish() (*book.Book, error) {
	properties := d.zip.Tree("meta.xml").Child("meta") // damage here costs only the title
	if own := book.RealTitle(properties.Child("title").Content()); own != "" {
		d.Title = own
	}
	return d.W.Finish(d.Title, properties.Child("language").Content())
}
