// Package site reads an archive as a website, with real parsers: what each file needs, and the table of contents that the links
// of its pages give. The command and the server ask it directly. For the reader, the builder writes its answers down as a
// [sitemap.Map].
package site

import (
	"errors"
	"fmt"
	"net/url"
	"strings"
	"sync"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/site/resolve"
)

// Site is safe for concurrent use.
type Site struct {
	*resolve.Site
	entries container.Sorted
	pages   Pages

	outsideLock sync.Mutex
	outside     map[string]bool // see OutsideHosts
}

// Pages visits the pages of a Text entry in UTF-8, until visit returns an error. A page's text need last only for its visit.
type Pages func(e *container.Entry, visit func(text []byte) error) error

// New takes a whole directory, and the archive's header.
func New(entries []container.Entry, header *container.Header, pages Pages) *Site {
	return newSite(entries, header, pages, func(*container.Entry) []byte { return nil })
}

// Open returns the site of an archive.
func Open(a *archive.Archive) (*Site, error) {
	entries, err := a.Entries()
	if err != nil {
		return nil, err
	}
	pages := func(e *container.Entry, visit func([]byte) error) error {
		return a.WithReader(func(r *container.Reader) error {
			for i := range e.Pieces {
				page, err := r.Page(&e.Pieces[i])
				if err == nil {
					err = visit(page.Text)
				}
				if err != nil {
					return err
				}
			}
			return nil
		})
	}
	return newSite(entries, &a.Container().Header, pages, func(e *container.Entry) []byte {
		head, _ := a.AppendPiece(nil, &e.Pieces[0])
		return head
	}), nil
}

func newSite(entries []container.Entry, header *container.Header, pages Pages, binaryHead func(*container.Entry) []byte) *Site {
	s := &Site{entries: entries, pages: pages, outside: map[string]bool{}}
	// A head that is damaged tells nothing here. The damage is reported to whoever reads the file.
	s.Site = resolve.New(entries, header, func(e *container.Entry) []byte {
		switch {
		case e.Size == 0:
			return nil
		case e.Kind == container.Binary:
			return binaryHead(e)
		}
		head, _ := s.Text(e, 1)
		return head
	})
	s.Share()
	return s
}

var errEnough = errors.New("enough text has been read")

// Text returns the pages of a Text entry in UTF-8, as many as it takes to reach the given size.
func (s *Site) Text(e *container.Entry, size int) (text []byte, err error) {
	err = s.pages(e, func(page []byte) error {
		text = append(text, page...)
		if len(text) >= size {
			return errEnough
		}
		return nil
	})
	if err != nil && !errors.Is(err, errEnough) {
		return nil, fmt.Errorf("%s: %w", e.Name, err)
	}
	return text, nil
}

// place is the URL that a file's references are relative to.
type place struct{ url *url.URL }

// placeOf returns where a host shows the file of this name.
func (s *Site) placeOf(name string) place {
	return place{&url.URL{Path: "/"}}.moved("/" + s.Find(resolve.Escape(name)).Address)
}

// asBrowsersRead drops the line ends and tabs of a reference, and turns its backslashes round.
var asBrowsersRead = strings.NewReplacer("\t", "", "\n", "", "\r", "", `\`, "/")

// moved returns the place that a reference leads to. Its url is nil if that is outside the site.
func (p place) moved(reference string) place {
	if p.url == nil {
		return p
	}
	reference = asBrowsersRead.Replace(strings.TrimSpace(reference))
	u, err := p.url.Parse(reference)
	if err != nil {
		// Browsers take a stray percent sign as itself.
		u, err = p.url.Parse(strings.ReplaceAll(reference, "%", "%25"))
	}
	if err != nil || u.Scheme != "" || u.Host != "" {
		return place{}
	}
	return place{u}
}

// at returns what is at a place.
func (s *Site) at(p place) resolve.Found {
	if p.url == nil {
		return resolve.Found{Index: -1}
	}
	return s.Find(strings.TrimPrefix(p.url.RequestURI(), "/"))
}
