package selection

import (
	"errors"
	"fmt"
	"slices"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/archive/glob"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/site"
	"github.com/sheaf/sheaf/internal/site/choice"
	"github.com/sheaf/sheaf/internal/site/sitemap"
)

// Request is what a clone is asked to hold.
type Request struct {
	// Names are those of files and folders, or globs. An empty list means every file.
	Names []string
	// Unwanted, if set, reports the names that are not chosen after all. They may still come along with a page.
	Unwanted func(name string) bool
	// Pages apply to each file that has none of its own in PagesOf.
	Pages   container.Pages
	PagesOf map[string]container.Pages
	// CountPDF is that of [choice.Choice]. A PDF is chosen whole, for the caller to cut.
	CountPDF func(*container.Entry, container.Pages) int
}

// Choice is what a clone holds.
type Choice struct {
	// Entries are sorted, and have only their chosen pieces, with the lines that those start in the clone.
	Entries []container.Entry
	// Views are those of the files that were chosen whole: renderings of Markdown, and the text and outline of documents.
	Views []container.Entry
	// Partial says that something was left out.
	Partial bool
	// Items say what becomes of each entry of the source.
	Items []choice.Item
}

// ErrNoSuchPages means that no chosen file has any of the chosen pages. It matches fs.ErrNotExist.
const ErrNoSuchPages glob.NotFound = "the chosen pages"

// ForClone turns names and globs into a choice, by the rules of package choice. With ErrNoSuchPages it still returns the Items.
func ForClone(a *archive.Archive, r Request) (Choice, error) {
	entries, err := a.Entries()
	if err != nil {
		return Choice{}, err
	}
	matched, err := glob.Match(entries, r.Names)
	if err != nil {
		return Choice{}, err
	}
	for i := 0; i < len(entries) && r.Unwanted != nil; i++ {
		matched[i] = matched[i] && !r.Unwanted(entries[i].Name)
	}
	s, err := site.Open(a)
	if err != nil {
		return Choice{}, err
	}
	c := choice.New(entries, s.Site)
	c.CountPDF = r.CountPDF
	r.take(c, entries, matched)
	chosen := Choice{Items: c.Items}
	if c.MissesPages() {
		return chosen, noSuchPages(entries, c.Items)
	}
	// If nothing can be missing, no page need be read.
	firstFile := len(entries) - len(archive.Under(entries, "."))
	hasAll := !slices.ContainsFunc(c.Marks[firstFile:], func(m sitemap.Mark) bool { return m != sitemap.Whole })
	chosen.Partial = c.Complete(func(i int) []int {
		if hasAll {
			return nil
		}
		needs, failure := s.Needs(&entries[i])
		err = errors.Join(err, failure)
		return needs
	})
	if err != nil {
		return Choice{}, err
	}
	for i, mark := range c.Marks {
		switch {
		case mark == sitemap.Out:
		case entries[i].IsView():
			chosen.Views = append(chosen.Views, entries[i])
		case mark == sitemap.SomePages:
			chosen.Entries = append(chosen.Entries, withPages(entries[i], c.Items[i].Pages))
		default:
			chosen.Entries = append(chosen.Entries, entries[i])
		}
	}
	return chosen, nil
}

// take chooses the matched entries. Pages narrow a folder or a glob to the files that have them, and only a file's own name
// keeps it whatever the pages.
func (r *Request) take(c *choice.Choice, entries []container.Entry, matched []bool) {
	isNamed := map[string]bool{}
	for _, name := range r.Names {
		isNamed[glob.Clean(name)] = true
	}
	for i := range entries {
		e := &entries[i]
		pages, hasOwn := r.PagesOf[e.Name]
		if !hasOwn {
			pages = r.Pages
		}
		isAlways := len(pages) == 0 || isNamed[e.Name]
		if !matched[i] || e.Kind == container.Link && !isAlways {
			continue
		}
		item, mark := c.Items[i], c.Marks[i] // a link may have chosen it
		c.Take(i, pages)
		if c.Items[i].Fate == choice.Pageless && !isAlways && !choice.HasStoredPage(e, pages) {
			c.Items[i], c.Marks[i] = item, mark
		}
	}
}

// noSuchPages names the longest of the chosen files.
func noSuchPages(entries []container.Entry, items []choice.Item) error {
	name, last := "", 0
	for i, item := range items {
		if item.Last > last {
			name, last = entries[i].Name, item.Last
		}
	}
	if last == 0 {
		return fmt.Errorf("%w: only plain text and PDFs have pages", ErrNoSuchPages)
	}
	return fmt.Errorf("%w: the longest is %s, and its last is %d", ErrNoSuchPages, name, last)
}

// withPages returns a text as the clone has it.
func withPages(e container.Entry, pages container.Pages) container.Entry {
	all, line := e.Pieces, 1
	e.Pieces, e.Size = nil, 0
	for j, p := range all {
		if !pages.Has(p.Number) {
			continue
		}
		p.Line = line
		if j+1 < len(all) {
			line += all[j+1].Line - all[j].Line
		}
		e.Pieces = append(e.Pieces, p)
		e.Size += int64(p.Size)
	}
	return e
}
