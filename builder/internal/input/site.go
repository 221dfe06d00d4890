package input

import (
	"fmt"
	"path"
	"strings"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/site"
	"github.com/sheaf/sheaf/internal/site/resolve"
)

// siteOf reads the files as a website.
func siteOf(files Files, header *container.Header) *site.Site {
	return site.New(files.Entries(), header, func(e *container.Entry, visit func([]byte) error) error {
		f := files.owner(e.Name)
		if f.Text == nil {
			return nil // it is empty
		}
		return f.Text.Pages(func(p Page) error { return visit(p.Text) })
	})
}

// owner returns the file that has the content of a name, which must be there.
func (files Files) owner(name string) *File {
	f := files.Find(name)
	if f.Twin != "" {
		return files.Find(f.Twin)
	}
	return f
}

// WithSite returns the header with where the site starts and lives. Either may be "", and is then found by the rules.
// A start page that the header had already may be gone, as from a clone.
func WithSite(header container.Header, files Files, start, url string) (container.Header, error) {
	inherited := header.StartPage
	header.StartPage, header.SiteURL = "", url
	if start != "" {
		name := strings.TrimPrefix(path.Clean("/"+start), "/")
		found := siteOf(files, &header).Exactly(name)
		if found == "" && start != inherited {
			return header, fmt.Errorf("the start page %s is not among the files: name it as 'sheaf list' would", start)
		}
		header.StartPage = found
	}
	if url == "" {
		header.SiteURL = siteOf(files, &header).CanonicalURL()
	}
	return header, nil
}

// A Rank says which files go before all others in the content, so that a start page shows after few bytes.
type Rank uint8

// The ranks. A page shows without its fonts, so those follow all else that it needs.
const (
	Unranked Rank = iota
	OfStartPage
	StartFont
)

// WithRanks returns the files with a Rank for the start page and what it needs, unless all together are smaller than least.
func WithRanks(files Files, header *container.Header, least int64) Files {
	// A file that goes first shares no dictionary with the rest, and is no recipe. These bound what that costs.
	const largest, largestDrawing, together = 1 << 20, 32 << 10, 2 << 20
	var total int64
	for i := range files {
		total += files[i].Size
	}
	if total < least {
		return files
	}
	s := siteOf(files, header)
	start := s.Find("")
	if !s.IsPage(start.Entry) || start.Entry.Size > largest {
		return files
	}
	ranked, room := files.With(), int64(together)
	queue, seen := []int{start.Index}, map[int]bool{}
	if view, found := files.Index(container.ViewPrefix + start.Entry.Name); found {
		queue = append(queue, view)
	}
	for ; len(queue) > 0; queue = queue[1:] {
		i := queue[0]
		e, f := &files[i].Entry, ranked.owner(files[i].Name)
		// The reader takes one format of a font. The others are for old browsers, and so is a large drawing, as a rule.
		mediaType := resolve.TypeByName(e.Name)
		isOldFont := resolve.IsFont(mediaType) && !strings.HasSuffix(e.Name, ".woff2") || mediaType == resolve.SVG && f.Size > largestDrawing
		if seen[i] || isOldFont || f.Size > min(largest, room) {
			continue
		}
		seen[i] = true
		if f.NeedsCoding() {
			f.Rank, room = OfStartPage, room-f.Size
			if resolve.IsFont(mediaType) {
				f.Rank = StartFont
			}
		}
		if !e.IsView() {
			needs, _ := s.Needs(e) // a file that cannot be read is reported when it is coded
			queue = append(queue, needs...)
		}
	}
	return ranked
}

// LongFilm is the size from which a film or a sound is cut so that it can be played before all of it has come.
const LongFilm = 1 << 20

// IsLongFilm reports whether the file is a film or a sound of that size.
func (f *File) IsLongFilm() bool {
	if f.Size < LongFilm {
		return false
	}
	mediaType := resolve.TypeByName(f.Name)
	return strings.HasPrefix(mediaType, "video/") || strings.HasPrefix(mediaType, "audio/")
}
