// Package odp reads an OpenDocument presentation.
package odp

import (
	"context"
	"io"

	"github.com/sheaf/sheaf/internal/document/book"
	"github.com/sheaf/sheaf/internal/document/odf"
	"github.com/sheaf/sheaf/internal/document/xmltree"
)

// Open renders a presentation, a slide to a page.
func Open(ctx context.Context, r io.ReaderAt, size int64) (*book.Book, error) {
	d, err := odf.Open(ctx, r, size)
	if err != nil {
		return nil, err
	}
	number, title := 0, ""
	err = d.Read("presentation", func(n *xmltree.Node) bool {
		switch {
		case n.Attr("class") == "title" && n.Parent.Name == "page" && title == "":
			title = odf.Text(n.Child("text-box"))
			return title != ""
		case n.Name == "page" && n.Parent.Name == "presentation":
			number++
			if number == 1 {
				d.Title = title
			}
			d.W.Slide(number, title)
			d.Blocks(n)
			title = ""
			return true
		}
		return false
	})
	if err != nil {
		return nil, err
	}
	return d.Finish()
}
