package server

import (
	"net/http"
	"net/url"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/info"
	"github.com/sheaf/sheaf/internal/site/choice"
)

// maxRows is how many files or documents one page lists.
const maxRows = 2000

// picker is the data of web/picker.html. Its links are relative to the frame's Top.
type picker struct {
	frame
	Edition string
	Key     string // see handler.pickerKey
	Archive string // the path of the archive's own file
	Size    int64
	Start   string // the path of the page that the site opens at, if any
	Facts   [][2]string
	fields
	HasOthers bool
	// IsConfined says that packed pages are in the sandbox only because the browser has no host name for them.
	IsConfined bool

	// View is "contents", "files" or "results".
	View           string
	Filter         string
	Corrected      string // the query that was searched for in place of the one given
	Unsearched     int    // documents whose text was not kept
	Notice         string
	Trail          []*row // the folders or branches that lead to this one
	Rows           []*row
	Total          int // rows on all pages
	Previous, More string
	Own            string // the Pick of the document whose branch is listed

	form url.Values
}

// fields are those of a form that say how a choice is downloaded.
type fields struct {
	Pages   string
	Target  builder.Target
	Targets []target
}

// row is a document, a heading, a file, a folder or a result.
type row struct {
	Label, Link string
	Pick        string // the name, escaped, because a form cannot carry every byte
	Branch      string // the number of a row of the contents that has others inside it
	Note        string
	Inside      []*row
	Deeper      string // leads to what is inside, if that is not on this page

	// Of a result:
	Name, Section string
	Matches       int
	Page          int // if it is one that can be chosen by itself
	Snippet       []span
	Others        []*row // its next best pages
}

func (h *handler) showPicker(w http.ResponseWriter, r *http.Request, s *site) (err error) {
	p := &picker{
		frame: h.frameOf(r, s), form: r.URL.Query(),
		Archive: url.PathEscape(s.name), Size: s.archive.File().Size(), fields: fields{Targets: targets}, HasOthers: len(h.shelves) > 1,
		Edition: s.edition, IsConfined: h.isConfined(r),
	}
	if h.OwnOrigins {
		p.Key = h.pickerKey
	}
	if start := s.Find("").Entry; start != container.Root {
		p.Start = s.filePath("")
		if !s.IsPage(start) {
			p.Start = s.pathToRead(start)
		}
	}
	info.Describe(s.archive.Container(), s.entries, p.Size, func(label, value string, _ bool) {
		p.Facts = append(p.Facts, [2]string{strings.TrimRight(label, ": \n"), value})
	})
	switch {
	case p.Query != "":
		err = h.searches.pass(r.Context(), func() error { return p.listResults(r.Context(), s) })
	case p.form.Has("in"):
		err = p.listFolder(s, p.form.Get("in"))
	default:
		err = p.listContents(r.Context(), s)
	}
	if err != nil {
		return err
	}
	return show(w, r, "picker.html", p)
}

// turnTo returns which of so many rows the page that was asked for lists, and links to the pages beside it.
func (p *picker) turnTo(s *site, total, perPage int) (first, end int) {
	first, _ = strconv.Atoi(p.form.Get("from"))
	first = min(max(first, 0), total)
	end = min(first+perPage, total)
	p.Total = total
	pageFrom := func(row int) string {
		p.form.Set("from", strconv.Itoa(row))
		return s.pickerPath() + "?" + p.form.Encode()
	}
	if first > 0 {
		p.Previous = pageFrom(max(first-perPage, 0))
	}
	if end < total {
		p.More = pageFrom(end)
	}
	return first, end
}

func (p *picker) listFolder(s *site, name string) error {
	p.View = "files"
	folder, err := s.exactly(name)
	if err != nil {
		return err
	}
	children, err := s.public.ReadDir(folder.Name)
	if err != nil {
		return refusal{http.StatusNotFound, err}
	}
	for at := folder.Name; at != "."; at = path.Dir(at) {
		p.Trail = slices.Insert(p.Trail, 0, &row{Label: path.Base(at), Link: s.folderPath(at)})
	}
	type child struct {
		label string
		*container.Entry
	}
	var folders, files []child
	for _, c := range children {
		switch e, err := s.exactly(path.Join(folder.Name, c.Name())); {
		case err != nil: // a link that leads nowhere
		case e.Kind == container.Folder:
			folders = append(folders, child{c.Name() + "/", e})
		default:
			files = append(files, child{c.Name(), e})
		}
	}
	all := slices.Concat(folders, files)
	first, end := p.turnTo(s, len(all), maxRows)
	for _, c := range all[first:end] {
		item := &row{Label: c.label, Link: s.pathToRead(c.Entry), Pick: url.PathEscape(c.Name), Note: sizeText(s.sizeOf(c.Entry))}
		if len(c.Pieces) > 1 && s.isPaged(c.Entry) {
			item.Note = countText(len(c.Pieces), "page") + ", " + item.Note
		}
		p.Rows = append(p.Rows, item)
	}
	return nil
}

// sizeOf is what a file, or all that is in a folder, extracts to.
func (s *site) sizeOf(e *container.Entry) int64 {
	size := e.Size
	if e.Kind == container.Folder {
		for _, inside := range s.entries.Under(e.Name) {
			size += inside.Size
		}
	}
	return size
}

// pathToRead returns the path at which a person reads a file, or sees what is in a folder.
func (s *site) pathToRead(e *container.Entry) string {
	switch {
	case e.Kind == container.Folder:
		return s.folderPath(e.Name)
	case isBook(e):
		return s.bookPath(e.Name, 1, "")
	case s.isPaged(e):
		return s.textPath(e.Name, e.Pieces[0].Number, "")
	}
	return s.filePath(e.Name)
}

// leadToRead redirects to where a file is read, or a page of it. The picker's scripts link here.
func leadToRead(w http.ResponseWriter, r *http.Request, s *site, name string) error {
	e, err := s.exactly(name)
	if err != nil {
		return err
	}
	if page, err := strconv.Atoi(r.URL.Query().Get("page")); err == nil && s.isPaged(e) {
		return redirect(w, r, s.textPath(e.Name, page, ""))
	}
	return redirect(w, r, s.pathToRead(e))
}

func (s *site) isPaged(e *container.Entry) bool { return choice.IsPaged(s.Site.Site, e) }
