package builder

import (
	"bytes"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/paging"
	"github.com/sheaf/sheaf/internal/site/markdown"
	"github.com/sheaf/sheaf/internal/site/resolve"
)

// addViews adds a rendering of each Markdown file that has none, for the web reader.
func (b *build) addViews() {
	viewed := map[string]bool{}
	for _, f := range b.files {
		if f.IsView() {
			viewed[f.Name[len(container.ViewPrefix):]] = true
		}
	}
	for _, f := range b.files {
		if f.pages != nil && len(f.Name) < container.MaxName && !f.IsView() && !viewed[f.Name] && resolve.IsMarkdownName(f.Name) && f.size <= resolve.MaxMarkdown {
			b.files = append(b.files, viewOf(f))
		}
	}
	sortFiles(b.files)
}

func viewOf(source *file) *file {
	view := &file{Entry: container.Entry{Name: container.ViewPrefix + source.Name}, class: prose, size: source.size}
	// Later the source's own pages leave out those that are near copies.
	allPages := source.pages
	view.pages = func(visit func(page) error) error {
		var text []byte
		err := allPages(func(p page) error {
			text = append(text, p.Text...)
			return nil
		})
		if err != nil {
			return err
		}
		return splitPages(bytes.NewReader(markdown.Render(source.Name, text)), paging.Kind{Text: true}, visit)
	}
	return view
}
