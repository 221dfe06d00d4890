package server

import (
	"net/http"
	"slices"
	"sync"

	"github.com/sheaf/sheaf/format"
)

// shelf is the place of an archive, which holds one edition after another.
type shelf struct {
	name     string
	label    string // starts the name of its own host
	keptText int64

	mu     sync.Mutex
	latest *site
}

// hold returns the site of an edition, which is then the latest.
func (s *shelf) hold(a *format.Archive) (*site, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.latest == nil || a != nil && a != s.latest.public {
		next, err := newSite(s.name, a, s.keptText)
		if err != nil {
			return nil, err
		}
		s.latest = next
	}
	return s.latest, nil
}

func (h *handler) shelf(name string) *shelf {
	if i := slices.IndexFunc(h.shelves, func(s *shelf) bool { return s.name == name }); i >= 0 {
		return h.shelves[i]
	}
	return nil
}

// open returns the edition that all of a request is answered from.
func (h *handler) open(w http.ResponseWriter, r *http.Request, from *shelf) (s *site, err error) {
	var current *format.Archive
	if h.Current != nil {
		current, err = h.Current(r.Context(), from.name)
		if err != nil {
			return nil, refusal{http.StatusServiceUnavailable, err}
		}
	}
	s, err = from.hold(current)
	if err == nil && s.public.Encrypted() {
		w.Header().Set("Cache-Control", "no-store") // a browser must not keep the plain pages on its disk
	}
	return s, err
}
