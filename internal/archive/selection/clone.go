package selection

import (
	"errors"
	"slices"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/archive/glob"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/site"
	"github.com/sheaf/sheaf/internal/site/resolve"
	"github.com/sheaf/sheaf/internal/site/sitemap"
)

// Choice is what a clone holds.
type Choice struct {
	// Entries are sorted, and have only their chosen pieces, with the lines that those start in the clone.
	Entries []container.Entry
	// Views are those of the files that were chosen whole: renderings of Markdown, and the text and outline of documents.
	Views []container.Entry
	// Partial says that something was left out.
	Partial bool
}

// chooser marks the entries of a clone.
type chooser struct {
	archive     *archive.Archive
	entries     container.Sorted
	pages       container.Pages
	marks       []sitemap.Mark
	pdfHasPages func(*container.Entry) bool
}

// ForClone chooses by names and globs, and then by pages. It adds what the chosen pages need in order to show,
// what the chosen links lead to, and the folders that hold it all.
// A PDF is chosen whole, for the caller to cut, if pdfHasPages says that it has any of the pages.
func ForClone(a *archive.Archive, names []string, pages container.Pages, pdfHasPages func(*container.Entry) bool) (Choice, error) {
	entries, err := a.Entries()
	if err != nil {
		return Choice{}, err
	}
	matched, err := glob.Match(entries, names)
	if err != nil {
		return Choice{}, err
	}
	c := &chooser{archive: a, entries: entries, pages: pages, marks: make([]sitemap.Mark, len(entries)), pdfHasPages: pdfHasPages}
	for i := range entries {
		if matched[i] {
			c.marks[i] = sitemap.Whole
		}
	}
	if len(pages) > 0 && !c.cutPages(names) {
		return Choice{}, glob.NotFound("the chosen pages")
	}
	var choice Choice
	if choice.Partial, err = c.complete(); err != nil {
		return Choice{}, err
	}
	for i, mark := range c.marks {
		switch {
		case mark == sitemap.Out:
		case entries[i].IsView():
			choice.Views = append(choice.Views, entries[i])
		default:
			choice.Entries = append(choice.Entries, c.entry(i))
		}
	}
	return choice, nil
}

// cutPages keeps the files that have any of the chosen pages, and reports whether there are any.
// What has no pages at all stays only if it was named.
func (c *chooser) cutPages(names []string) (found bool) {
	isNamed := map[string]bool{}
	for _, name := range names {
		name = glob.Clean(name)
		target, err := c.archive.Resolve(name, true)
		if err != nil || !hasPages(target) {
			isNamed[name] = true
			continue
		}
		// A name that leads through a link stands for the file that it leads to, and goes if that file does.
		i, _ := c.entries.Index(target.Name)
		c.marks[i] = sitemap.Whole
		isNamed[name] = c.markOfPages(target) != sitemap.Out
	}
	for i := range c.entries {
		switch e := &c.entries[i]; {
		case c.marks[i] == sitemap.Out:
		case hasPages(e):
			c.marks[i] = c.markOfPages(e)
			found = found || c.marks[i] != sitemap.Out
		case !isNamed[e.Name]:
			c.marks[i] = sitemap.Out
		}
	}
	return found
}

func isPDF(e *container.Entry) bool {
	return e.Kind == container.Binary && resolve.TypeByName(e.Name) == resolve.PDF
}

func hasPages(e *container.Entry) bool { return e.Kind == container.Text || isPDF(e) }

func (c *chooser) markOfPages(e *container.Entry) sitemap.Mark {
	isChosen := func(p container.Piece) bool { return c.pages.Has(p.Number) }
	switch {
	case isPDF(e) && c.pdfHasPages(e):
		return sitemap.Whole
	case isPDF(e):
		return sitemap.Out
	case !slices.ContainsFunc(e.Pieces, isChosen):
		return sitemap.Out
	case slices.ContainsFunc(e.Pieces, func(p container.Piece) bool { return !isChosen(p) }):
		return sitemap.SomePages
	}
	return sitemap.Whole
}

// entry returns an entry as the clone has it.
func (c *chooser) entry(i int) container.Entry {
	e := c.entries[i]
	if c.marks[i] != sitemap.SomePages {
		return e
	}
	all, line := e.Pieces, 1
	e.Pieces, e.Size = nil, 0
	for j, p := range all {
		if !c.pages.Has(p.Number) {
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

// complete adds what the marked entries need.
func (c *chooser) complete() (partial bool, err error) {
	firstFile := len(c.entries) - len(c.entries.Under("."))
	if !slices.ContainsFunc(c.marks[firstFile:], func(m sitemap.Mark) bool { return m != sitemap.Whole }) {
		// Nothing can be missing, so no page need be read.
		return sitemap.Complete(c.entries, c.marks, func(int) []int { return nil }), nil
	}
	s, err := site.Open(c.archive)
	if err != nil {
		return false, err
	}
	partial = sitemap.Complete(c.entries, c.marks, func(i int) []int {
		e := c.entry(i)
		needs, failure := s.Needs(&e)
		err = errors.Join(err, failure)
		return needs
	})
	return partial, err
}
