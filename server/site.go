package server

import (
	"cmp"
	"crypto/rand"
	"errors"
	"net/http"
	"net/url"
	"strings"
	"sync"

	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/search"
	website "github.com/sheaf/sheaf/internal/site"
)

// site is an archive that is being served.
type site struct {
	*website.Site
	name    string
	label   string // starts the name of its own host
	edition string // tells it from the other editions of its name
	public  *format.Archive
	archive *archive.Archive
	entries container.Sorted

	// These are made when they are first needed.
	etag        func() string // of the archive, and of each file in it
	ranker      func() (*archive.Ranker, error)
	contents    func() *contents
	unsearched  func() []string
	noDocuments func() *search.Library // has the tables that reading a query takes
	books       bookshelf
	pdfPages    sync.Map // of each *container.Entry that has been counted
}

// newSite takes how many bytes of text may be kept in memory between searches.
func newSite(name string, a *format.Archive, keptText int64) (s *site, err error) {
	s = &site{name: name, label: labelOf(name), edition: rand.Text(), public: a, archive: (*archive.Archive)(a)}
	s.etag = sync.OnceValue(func() string { return etagOf(s.archive.File()) })
	s.ranker = sync.OnceValues(func() (*archive.Ranker, error) { return s.archive.NewRanker(keptText, archive.ManySearches) })
	s.contents = sync.OnceValue(s.startContents)
	s.unsearched = sync.OnceValue(s.findUnsearched)
	s.noDocuments = sync.OnceValue(func() *search.Library { return search.NewLibrary(&s.archive.Container().Header, nil, 0) })
	s.entries, err = s.archive.Entries()
	if err != nil {
		return nil, err
	}
	s.Site, err = website.Open(s.archive)
	return s, err
}

func (s *site) title() string { return cmp.Or(s.public.Title(), s.name) }

func (s *site) pickerPath() string { return ownPrefix + "/" + url.PathEscape(s.name) + "/" }

func (s *site) folderPath(folder string) string {
	return s.pickerPath() + "?in=" + url.QueryEscape(folder)
}

func (s *site) filePath(name string) string {
	elements := strings.Split(s.name+"/"+name, "/")
	for i, element := range elements {
		elements[i] = url.PathEscape(element)
	}
	return strings.Join(elements, "/")
}

// exactly returns what a name leads to through links. The empty name is the top folder, and a folder's may end in a slash.
func (s *site) exactly(name string) (*container.Entry, error) {
	e, err := s.archive.Resolve(cmp.Or(strings.TrimSuffix(name, "/"), "."), true)
	if err != nil && !errors.Is(err, fault.Damaged) {
		return nil, s.notFound(name)
	}
	return e, err
}

func (s *site) notFound(name string) error {
	if s.archive.Container().Partial {
		return refuse(http.StatusNotFound, "%q was left out of this clone", name)
	}
	return refuse(http.StatusNotFound, "%q is not in %q", name, s.name)
}
