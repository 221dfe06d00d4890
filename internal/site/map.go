package site

import (
	"cmp"
	"context"
	"strings"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/document/kind"
	"github.com/sheaf/sheaf/internal/site/refs"
	"github.com/sheaf/sheaf/internal/site/resolve"
	"github.com/sheaf/sheaf/internal/site/sitemap"
	"github.com/sheaf/sheaf/internal/work"
)

// maxScanners bounds the files that are in memory at once.
const maxScanners = 4

// Map reads every page, style sheet and script. If one cannot be read, it returns that error with a map of the others.
func (s *Site) Map(ctx context.Context) (*sitemap.Map, error) {
	m := &sitemap.Map{Needs: make([][]int, len(s.entries))}
	documents := make([]*document, len(s.entries))
	failures := make([]error, len(s.entries)) // kept aside, so that one file does not stop the others
	err := work.Each(ctx, maxScanners, len(s.entries), func(i int) error {
		e := &s.entries[i]
		if e.IsView() || e.Kind == container.Folder {
			return nil
		}
		needs, page, err := s.scan(e)
		m.Needs[i], failures[i] = needs, err
		if s.isDocument(e) {
			documents[i] = s.newDocument(i, page)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	m.Rows = s.arrange(documents)
	m.Prefix, m.Suffix = commonAffixes(documents)
	return m, cmp.Or(failures...)
}

// isDocument reports whether a file is for reading, and so belongs in the contents.
func (s *Site) isDocument(e *container.Entry) bool {
	isHidden := strings.Contains("/"+e.Name, "/.")
	if e.Kind == container.Link || isHidden || e == s.Missing() {
		return false
	}
	mediaType := s.Type(e)
	return resolve.IsHTML(mediaType) || mediaType == resolve.Plain || mediaType == resolve.PDF || kind.Of(e.Name) != kind.None
}

// none is the index of no entry, and of no link.
const none = -1

// document is what the contents need to know of a file. It names others by their indexes in the directory.
type document struct {
	title              string // of an HTML page
	links              []link
	up, previous, next int
}

// link is a refs.Link whose reference has been resolved. A large site has millions, so it is kept small.
type link struct {
	target, under, menu int32
	standing            refs.Standing
	heading             *string
}

func (s *Site) newDocument(index int, page scanned) *document {
	d := &document{up: none, previous: none, next: none}
	if page.Page == nil {
		return d
	}
	if !resolve.IsRendered(&s.entries[index]) {
		d.title = page.Title
	}
	known := map[string]int{"": none}
	indexOf := func(reference string) int {
		reference, _, _ = strings.Cut(reference, "#")
		target, isKnown := known[reference]
		if !isKnown {
			target = s.at(page.base.moved(reference)).Index
			known[reference] = target
		}
		return target
	}
	d.up, d.previous, d.next = indexOf(page.Up), indexOf(page.Previous), indexOf(page.Next)
	d.links = make([]link, len(page.Links))
	for i, l := range page.Links {
		d.links[i] = link{target: int32(indexOf(l.Reference)), under: int32(l.Under), menu: int32(l.Menu), standing: l.Standing}
		switch {
		case l.Heading != "":
			d.links[i].heading = new(l.Heading)
		case strings.Contains(l.Reference, "#") && l.Standing == refs.Listed:
			// Indexes and lists of changes point into pages. A table of contents points at them.
			d.links[i].standing = refs.Leading
		}
	}
	return d
}

// separators set the name of a site apart from that of the page in a title.
var separators = []string{" — ", " – ", " - ", " | ", " · ", " • ", " :: ", " « ", " » ", ": ", " ("}

// commonAffixes returns the longest start and the longest end, cut at a separator, that most of the titles share.
// If most titles are the same throughout, the suffix is all of that title.
func commonAffixes(documents []*document) (prefix, suffix string) {
	const maxTitle = 400 // anything longer is no title
	prefixes, suffixes, titles := map[string]int{}, map[string]int{}, 0
	for _, d := range documents {
		if d == nil || d.title == "" || len(d.title) > maxTitle {
			continue
		}
		titles++
		suffixes[d.title]++
		for at := 1; at < len(d.title); at++ {
			for _, separator := range separators {
				if strings.HasPrefix(d.title[at:], separator) {
					prefixes[d.title[:at+len(separator)]]++
					suffixes[d.title[at:]]++
				}
			}
		}
	}
	longestOfMost := func(counts map[string]int) (longest string) {
		for affix, count := range counts {
			if count > 1 && 2*count > titles && len(affix) > len(longest) {
				longest = affix
			}
		}
		return longest
	}
	prefix, suffix = longestOfMost(prefixes), longestOfMost(suffixes)
	if strings.HasPrefix(suffix, prefix) || strings.HasSuffix(prefix, "(") {
		prefix = ""
	}
	return prefix, suffix
}
