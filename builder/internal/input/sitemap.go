package input

import (
	"context"
	"slices"
	"strings"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/paging"
	"github.com/sheaf/sheaf/internal/site/sitemap"
	"github.com/sheaf/sheaf/internal/wrap/sections"
)

// siteMapOf writes down for the web reader what takes real parsers to find: the contents, and what each file needs.
func siteMapOf(ctx context.Context, files Files, header *container.Header, warn Warn) (File, error) {
	entries, s := files.Entries(), siteOf(files, header)
	m, err := s.Map(ctx)
	if err != nil {
		return File{}, err
	}
	if hosts := s.OutsideHosts(); len(hosts) > 0 {
		const mostNamed = 5
		if len(hosts) > mostNamed {
			hosts = append(hosts[:mostNamed], "others")
		}
		warn.Say("the pages load styles, scripts or fonts from %s, which the reader cannot reach; if that is the site itself, give --site-url", strings.Join(hosts, ", "))
	}
	text := sections.Of(m.Text(entries, slices.Repeat([]sitemap.Mark{sitemap.Whole}, len(entries))))
	return File{
		Entry: container.Entry{Name: sitemap.ViewName, Size: text.Size()},
		Text:  plainText{held{text}, paging.Kind{Text: true}},
	}, nil
}
