package input

import (
	"context"
	"slices"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/paging"
	"github.com/sheaf/sheaf/internal/site"
	"github.com/sheaf/sheaf/internal/site/sitemap"
	"github.com/sheaf/sheaf/internal/wrap/sections"
)

// siteMapOf writes down for the web reader what takes real parsers to find: the contents, and what each file needs.
func siteMapOf(ctx context.Context, files Files, partial bool) (File, error) {
	entries := files.Entries()
	m, err := site.New(entries, partial, func(e *container.Entry, visit func([]byte) error) error {
		f := files.Find(e.Name)
		if f.Twin != "" {
			f = files.Find(f.Twin)
		}
		if f.Text == nil {
			return nil // it is empty
		}
		return f.Text.Pages(func(p Page) error { return visit(p.Text) })
	}).Map(ctx)
	if err != nil {
		return File{}, err
	}
	text := sections.Of(m.Text(entries, slices.Repeat([]sitemap.Mark{sitemap.Whole}, len(entries))))
	return File{
		Entry: container.Entry{Name: sitemap.ViewName, Size: text.Size()},
		Text:  plainText{held{text}, paging.Kind{Text: true}},
	}, nil
}
