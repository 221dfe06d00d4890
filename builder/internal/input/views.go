package input

import (
	"bytes"
	"context"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/document"
	"github.com/sheaf/sheaf/internal/encode/paging"
	"github.com/sheaf/sheaf/internal/scratch"
	"github.com/sheaf/sheaf/internal/site/resolve"
)

// ViewOptions say which hidden entries are made from the user's files.
type ViewOptions struct {
	// Searchable reports whether the text of a document is to be kept.
	Searchable func(name string) bool
	// ForReader adds what the web reader needs: rendered Markdown, the outlines and renderings of documents, and the map of the site.
	ForReader bool
	// Header is that of the archive.
	Header *container.Header
	// Store keeps what is made of documents, until the files have been coded.
	Store *scratch.Buffer
	Warn  Warn
}

// WithViews returns the files with the views that they still lack.
func WithViews(ctx context.Context, files Files, options ViewOptions) (Files, error) {
	views, err := documentViews(ctx, files, options)
	if err != nil {
		return nil, err
	}
	if !options.ForReader {
		return files.With(views...), nil
	}
	files = files.With(append(views, markdownViews(files)...)...)
	siteMap, err := siteMapOf(ctx, files, options.Header, options.Warn)
	if err != nil {
		return nil, err
	}
	return files.With(siteMap), nil
}

// markdownViews returns a rendering of each Markdown file that has none.
func markdownViews(files Files) (views []File) {
	for i := range files {
		f := &files[i]
		isMarkdown := f.Text != nil && !f.IsView() && resolve.IsMarkdownName(f.Name)
		if !isMarkdown || len(f.Name) >= container.MaxName || f.Size > resolve.MaxMarkdown {
			continue
		}
		if name := container.ViewPrefix + f.Name; files.Find(name) == nil {
			views = append(views, File{Entry: container.Entry{Name: name, Size: f.Size}, Text: rendering{f.Name, f.Text}})
		}
	}
	return views
}

// rendering is a Markdown file as HTML.
type rendering struct {
	name   string
	source Text
}

func (r rendering) Pages(visit func(Page) error) error {
	text, err := textOf(r.source)
	if err != nil {
		return err
	}
	b, err := document.Open(context.Background(), r.name, bytes.NewReader(text), int64(len(text)))
	if err != nil {
		return err
	}
	return splitPages(bytes.NewReader(b.Rendered), paging.Kind{Text: true}, visit)
}
