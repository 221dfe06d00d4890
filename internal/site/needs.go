package site

import (
	"path"
	"slices"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/site/markdown"
	"github.com/sheaf/sheaf/internal/site/refs"
	"github.com/sheaf/sheaf/internal/site/resolve"
)

// maxScanned is how much of a file is searched for references.
const maxScanned = 64 << 20

// Needs returns the indexes of the entries that one needs directly. For a file those are the images, icons, style sheets, fonts,
// scripts and modules that it refers to, but never another page. For a link it is what that leads to. Each comes with the links
// and folders on the way to it.
func (s *Site) Needs(e *container.Entry) ([]int, error) {
	needs, _, err := s.scan(e)
	return needs, err
}

// scanned is a file's references, with the place that they are relative to.
type scanned struct {
	*refs.Page
	base place
}

func (s *Site) scan(e *container.Entry) (needs []int, _ scanned, err error) {
	name := e.Name
	if e.Kind == container.Link {
		// What a link leads to is shown at the link's own place, and so its references start from there.
		needs, e = s.wayTo(name)
		if e == nil {
			return needs, scanned{}, nil
		}
	}
	page, err := s.references(e)
	if page == nil {
		return needs, scanned{}, err
	}
	s.noteOutside(e, page)
	base := s.placeOf(name).moved(page.Base)
	for _, reference := range page.Resources {
		found := s.at(base.moved(reference))
		if found.Entry != nil && found.Entry.Kind != container.Folder && !s.IsPage(found.Entry) && !resolve.IsMarkdownName(found.Name) {
			way, _ := s.wayTo(found.Name)
			needs = append(needs, way...)
		}
	}
	slices.Sort(needs)
	return slices.Compact(needs), scanned{page, base}, nil
}

// IsStatic reports whether a page would lose nothing if no script, form or frame were allowed in it.
func (s *Site) IsStatic(e *container.Entry) bool {
	const maxSize = 4 << 20 // more would hold up the page
	if e.Size > maxSize || !s.IsPage(e) {
		return false
	}
	page, _ := s.references(e) // damage is reported to whoever reads the page
	return page != nil && !page.IsActive
}

// wayTo returns the indexes of all the entries that a name is resolved through, and the one that it ends at, or nil.
func (s *Site) wayTo(name string) (way []int, target *container.Entry) {
	// A link that loops or leads out of the archive needs nothing.
	target, _ = container.Resolve(func(name string) (*container.Entry, error) {
		i, found := s.entries.Index(name)
		if !found {
			return nil, nil
		}
		way = append(way, i)
		return &s.entries[i], nil
	}, name, true, nil)
	return way, target
}

// references returns nil for a kind of file that refers to no other.
func (s *Site) references(e *container.Entry) (*refs.Page, error) {
	if e.Kind != container.Text {
		return nil, nil
	}
	scan := s.scannerOf(e)
	if scan == nil {
		return nil, nil
	}
	text, err := s.Text(e, maxScanned)
	if err != nil {
		return nil, err
	}
	return s.withOwnAddresses(scan(text)), nil
}

func (s *Site) scannerOf(e *container.Entry) func(text []byte) *refs.Page {
	resourcesBy := func(find func([]byte) []string) func([]byte) *refs.Page {
		return func(text []byte) *refs.Page { return &refs.Page{Resources: find(text)} }
	}
	switch mediaType := s.Type(e); {
	case resolve.IsRendered(e):
		return func(text []byte) *refs.Page { return refs.InHTML(markdown.Render(e.Name, text)) }
	case resolve.IsHTML(mediaType) || mediaType == resolve.SVG:
		return refs.InHTML
	case mediaType == resolve.CSS:
		return resourcesBy(refs.InCSS)
	case mediaType == resolve.JavaScript:
		return resourcesBy(refs.InScript)
	case path.Ext(e.Name) == ".webmanifest" || path.Base(e.Name) == "manifest.json":
		return resourcesBy(refs.InManifest)
	}
	return nil
}
