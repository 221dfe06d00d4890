package builder

import (
	"bytes"
	"context"
	"slices"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/paging"
	"github.com/sheaf/sheaf/internal/site"
	"github.com/sheaf/sheaf/internal/site/sitemap"
)

// addSiteMap writes down for the web reader what takes real parsers to find: the contents, and what each file needs.
func (b *build) addSiteMap(ctx context.Context) error {
	entries := make(container.Sorted, len(b.files))
	for i, f := range b.files {
		entries[i] = f.Entry
		entries[i].Size = f.size
	}
	m, err := site.New(entries, b.header.Partial, func(e *container.Entry, visit func([]byte) error) error {
		i, _ := entries.Index(e.Name)
		f := b.files[i]
		if f.twin != nil {
			f = f.twin
		}
		if f.pages == nil {
			return nil // it is empty
		}
		return f.pages(func(p page) error { return visit(p.Text) })
	}).Map(ctx)
	if err != nil {
		return err
	}
	text := m.Text(entries, slices.Repeat([]sitemap.Mark{sitemap.Whole}, len(entries)))
	b.files = append(b.files, &file{
		Entry: container.Entry{Name: sitemap.ViewName}, class: prose, size: int64(len(text)),
		pages: func(visit func(page) error) error {
			return splitPages(bytes.NewReader(text), paging.Kind{Text: true}, visit)
		},
	})
	sortFiles(b.files)
	return nil
}
