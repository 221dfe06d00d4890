// Package odt reads an OpenDocument text.
package odt

import (
	"context"
	"io"

	"github.com/sheaf/sheaf/internal/document/book"
	"github.com/sheaf/sheaf/internal/document/odf"
	"github.com/sheaf/sheaf/internal/document/xmltree"
)

// Open renders a text.
func Open(ctx context.Context, r io.ReaderAt, size int64) (*book.Book, error) {
	d, err := odf.Open(ctx, r, size)
	if err != nil {
		return nil, err
	}
	err = d.Read("text", func(n *xmltree.Node) bool {
		isBlock := n.Parent.Name == "text" && n.Parent.Parent.Name == "body"
		if isBlock {
			d.Block(n)
		}
		return isBlock
	})
	if err != nil {
		return nil, err
	}
	d.Margins()
	return d.Finish()
}
