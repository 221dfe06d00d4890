package server

import (
	"cmp"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/search"
	"github.com/sheaf/sheaf/internal/site/markdown"
)

// maxRows is how many files or results one page lists.
const maxRows = 2000

// picker is the data of web/picker.html. Its links are relative to the frame's Top.
type picker struct {
	frame
	Archive   string // the path of the archive's own file
	Size      int64
	Start     string // the path of the page that the site opens at, if any
	Trail     []row  // the folders that lead to this one
	Rows      []row
	Total     int // rows on all pages
	More      string
	Notice    string
	Targets   []target
	HasOthers bool
}

// row is a file, a folder or a result.
type row struct {
	Label, Link string
	Pick        string // the name, escaped, because a form cannot carry every byte
	Size        int64
	Pages       int
	IsFolder    bool

	Matches              int
	Before, Match, After string
	score                int
}

func (h *handler) showPicker(w http.ResponseWriter, r *http.Request, s *site) (err error) {
	form := r.URL.Query()
	p := &picker{
		frame:   frame{top(r), s.title(), strings.TrimSpace(form.Get("q"))},
		Archive: url.PathEscape(s.name), Size: s.archive.File().Size(), Targets: targets, HasOthers: len(h.sites) > 1,
	}
	if root, _ := s.resolve(""); s.startPage(root) != "" {
		p.Start = s.filePath("")
	}
	if p.Query == "" {
		err = p.listFolder(s, form.Get("in"))
	} else {
		err = h.searches.pass(r.Context(), func() error { return p.listResults(r, s) })
	}
	if err != nil {
		return err
	}
	from, _ := strconv.Atoi(form.Get("from"))
	p.Total = len(p.Rows)
	from = min(max(from, 0), p.Total)
	if p.Rows = p.Rows[from:]; len(p.Rows) > maxRows {
		form.Set("from", strconv.Itoa(from+maxRows))
		p.Rows, p.More = p.Rows[:maxRows], s.pickerPath()+"?"+form.Encode()
	}
	return show(w, r, "picker.html", p)
}

func (p *picker) listFolder(s *site, name string) error {
	folder, err := s.find(name)
	if err != nil {
		return err
	}
	children, err := s.public.ReadDir(folder.Name)
	if err != nil {
		return refusal{http.StatusNotFound, err}
	}
	for at := folder.Name; at != "."; at = path.Dir(at) {
		p.Trail = slices.Insert(p.Trail, 0, row{Label: path.Base(at), Link: s.pickerPath() + folderQuery(at)})
	}
	var files []row
	for _, child := range children {
		e, err := s.resolve(path.Join(folder.Name, child.Name()))
		if err != nil {
			continue // a link that leads nowhere
		}
		item := row{Label: child.Name(), Pick: url.PathEscape(e.Name), Size: s.sizeOf(e), IsFolder: e.Kind == container.Folder}
		if item.IsFolder {
			item.Link = s.pickerPath() + folderQuery(e.Name)
			p.Rows = append(p.Rows, item)
			continue
		}
		if item.Link = s.filePath(e.Name); isPaged(e) {
			item.Link, item.Pages = s.textPath(e.Name, e.Pieces[0].Number, ""), len(e.Pieces)
		}
		files = append(files, item)
	}
	p.Rows = append(p.Rows, files...)
	return nil
}

// isPaged reports whether a file is shown as plain text, a page at a time.
func isPaged(e *container.Entry) bool {
	return e.Kind == container.Text && len(e.Pieces) > 0 &&
		!search.IsHTML(e.Name) && !markdown.Is(e.Name) && !strings.EqualFold(path.Ext(e.Name), ".svg")
}

// listResults ranks a row for each document, and for each page of plain text.
func (p *picker) listResults(r *http.Request, s *site) error {
	var q search.Query
	if err := q.Set(p.Query); err != nil {
		p.Notice = err.Error()
		return nil
	}
	var summary search.Summary
	var e *container.Entry
	finishRow := func() {
		if summary.Matches > 0 {
			p.Rows = append(p.Rows, s.resultRow(e, &summary, p.Query, summary.Score(&q, e)))
			summary.Clear()
		}
	}
	for hit, err := range s.archive.Search(r.Context(), &q) {
		if err != nil {
			p.Notice = "some pages were not searched: " + err.Error()
			continue
		}
		if hit.Entry != e || hit.Page != summary.Page && isPaged(e) {
			finishRow()
		}
		e = hit.Entry
		summary.Add(&hit.Hit)
	}
	finishRow()
	slices.SortStableFunc(p.Rows, func(a, b row) int { return cmp.Compare(b.score, a.score) })
	return r.Context().Err()
}

func (s *site) resultRow(e *container.Entry, summary *search.Summary, query string, score int) row {
	text := summary.Snippet
	item := row{
		Label: e.Name, Pick: url.PathEscape(e.Name), Size: e.Size, Matches: summary.Matches, score: score,
		Before: string(text[:summary.Start]), Match: string(text[summary.Start:summary.End]), After: string(text[summary.End:]),
	}
	if !isPaged(e) {
		// The browser scrolls to a text fragment and highlights it.
		item.Link = s.filePath(e.Name) + "#:~:text=" + strings.NewReplacer("-", "%2D", "+", "%20").Replace(url.QueryEscape(item.Match))
		return item
	}
	if item.Link = s.textPath(e.Name, summary.Page, query) + "#hit"; len(e.Pieces) > 1 {
		item.Label += ", page " + strconv.Itoa(summary.Page)
	}
	return item
}
