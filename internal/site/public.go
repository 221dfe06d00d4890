package site

import (
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/site/refs"
	"github.com/sheaf/sheaf/internal/site/resolve"
)

// ParseURL returns a site's public address as an archive keeps it, which is with a slash at its end.
func ParseURL(address string) (string, error) {
	u, err := url.Parse(address)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Host == "" || u.User != nil || strings.ContainsAny(address, "?#") || len(address) > container.MaxName {
		return "", fmt.Errorf("%.200q is not the address of a site, such as https://example.com/docs/", address)
	}
	return u.Scheme + "://" + strings.ToLower(u.Host) + strings.TrimSuffix(u.EscapedPath(), "/") + "/", nil
}

// CanonicalURL returns the public address that the canonical link of the start page gives, or else that of another page, or "".
func (s *Site) CanonicalURL() string {
	// A start page that only leads on often has none. A site that has any has them on nearly every page.
	tries := 6
	if found := s.Find(""); s.IsPage(found.Entry) {
		if address := s.canonicalOf(found.Entry); address != "" {
			return address
		}
	}
	for i := 0; i < len(s.entries) && tries > 0; i++ {
		if e := &s.entries[i]; e.Kind == container.Text && !e.IsView() && resolve.IsHTML(resolve.TypeByName(e.Name)) {
			tries--
			if address := s.canonicalOf(e); address != "" {
				return address
			}
		}
	}
	return ""
}

// canonicalOf takes the page's own path off the end of its canonical link.
func (s *Site) canonicalOf(e *container.Entry) string {
	if e.Kind != container.Text || !resolve.IsHTML(s.Type(e)) {
		return ""
	}
	head, _ := s.Text(e, 1) // damage is reported to whoever reads the page
	canonical, err := ParseURL(refs.InHTML(head).Canonical)
	if err != nil {
		return ""
	}
	for _, root := range s.Roots() {
		path, isInside := strings.CutPrefix(e.Name, root)
		path = "/" + resolve.Escape(path)
		for _, spelling := range []string{path, strings.TrimSuffix(path, "/index.html"), strings.TrimSuffix(path, ".html")} {
			if top, fits := strings.CutSuffix(canonical, spelling+"/"); isInside && fits && strings.Count(top, "/") >= 2 {
				return top + "/"
			}
		}
	}
	return ""
}

// withOwnAddresses turns the URLs by which a file names others of the site into paths from the top.
func (s *Site) withOwnAddresses(page *refs.Page) *refs.Page {
	localize := func(reference *string) {
		if address, e := s.Own(strings.TrimSpace(*reference)); e != nil {
			*reference = "/" + address
		}
	}
	for _, reference := range []*string{&page.Base, &page.Up, &page.Previous, &page.Next} {
		localize(reference)
	}
	for _, list := range [][]string{page.Resources, page.Code} {
		for i := range list {
			localize(&list[i])
		}
	}
	for i := range page.Links {
		localize(&page.Links[i].Reference)
	}
	return page
}

// noteOutside remembers the styles, scripts and fonts that a file loads from other hosts.
func (s *Site) noteOutside(e *container.Entry, page *refs.Page) {
	// What a script only names, it may never load.
	if s.Type(e) == resolve.JavaScript {
		return
	}
	for _, reference := range page.Resources {
		if !strings.Contains(reference, "//") {
			continue
		}
		u, err := url.Parse(strings.TrimSpace(reference))
		if err != nil || u.Host == "" {
			continue
		}
		mediaType := resolve.TypeByName(u.Path)
		isImported := s.Type(e) == resolve.CSS && mediaType == ""
		if slices.Contains(page.Code, reference) || isImported || mediaType == resolve.CSS || resolve.IsFont(mediaType) {
			s.outsideLock.Lock()
			s.outside[u.Host] = true
			s.outsideLock.Unlock()
		}
	}
}

// OutsideHosts returns those from which the files load styles, scripts or fonts. It knows of all once Map has been called.
func (s *Site) OutsideHosts() []string {
	s.outsideLock.Lock()
	defer s.outsideLock.Unlock()
	return slices.Sorted(maps.Keys(s.outside))
}
