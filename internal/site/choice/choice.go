// Package choice says what a choice of files and pages means: what a tick covers, what pages apply to, what comes along and
// what is left out. The command, the server and the reader all ask it, so this is freestanding code.
package choice

import (
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/internal/site/resolve"
	"github.com/sheaf/sheaf/internal/site/sitemap"
)

// Fate is what becomes of an entry in a clone.
type Fate uint8

// The fates. Those from TooShort on leave a chosen file out.
const (
	NotChosen  Fate = iota
	Whole           // no pages were asked for, or all that it has
	Cut             // it keeps only the chosen pages
	Pageless        // pages were asked for, but it has none, so it stays whole
	Uncut           // a PDF that stays whole, because there is nothing to cut it with
	Needed          // it comes along whole, because a chosen file needs it
	TooShort        // it has none of the chosen pages
	Unreadable      // a PDF that cannot be cut
)

// IsLeftOut reports whether a file was chosen, and is not in the clone.
func (f Fate) IsLeftOut() bool { return f >= TooShort }

// Item is an entry's part in a choice.
type Item struct {
	Fate Fate
	// Pages are those that it keeps, if it is Cut, or that were asked of it, if it is Uncut.
	Pages container.Pages
	// Last is the number of its last page, if pages were asked of it and that is known.
	Last int
}

// Group is a part of the list that shows what a clone will hold. The scripts know these by number, in stub/web/shared/preview.js.
type Group int

// The groups, in the order in which they are shown.
const (
	LeftOut Group = iota
	Chosen
	ComesAlong
)

// IsListed reports whether the item of an entry is shown to whoever chose. A folder is only if it is empty.
func (item *Item) IsListed(entries container.Sorted, i int) bool {
	return item.Fate != NotChosen && (entries[i].Kind != container.Folder || len(entries.Under(entries[i].Name)) == 0)
}

// Describe says where an item is listed, and with what remark. That is a phrase of stub/web/shared/words.js, in which the value
// takes the place of "{}".
func (item *Item) Describe() (group Group, phrase, value string) {
	switch item.Fate {
	case Cut:
		return Chosen, "pages {}", Spell(item.Pages)
	case Pageless:
		return Chosen, "whole: it has no pages", ""
	case Uncut:
		return Chosen, "whole: the reader cannot cut a PDF", Spell(item.Pages)
	case Needed:
		return ComesAlong, "", ""
	case TooShort:
		return LeftOut, "has none of these pages; its last is {}", wire.Decimal(int64(item.Last))
	case Unreadable:
		return LeftOut, "cannot be cut", ""
	}
	return Chosen, "", ""
}

// Choice has an item and a mark for each entry of a directory.
type Choice struct {
	Items []Item
	Marks []sitemap.Mark
	// CountPDF returns how many pages a PDF has, or 0 if it cannot be cut. If it is nil, PDFs stay whole.
	CountPDF func(e *container.Entry, pages container.Pages) int

	entries      container.Sorted
	site         *resolve.Site
	asked, found bool // pages
}

// New returns a choice of nothing.
func New(entries container.Sorted, site *resolve.Site) *Choice {
	return &Choice{Items: make([]Item, len(entries)), Marks: make([]sitemap.Mark, len(entries)), entries: entries, site: site}
}

// End returns the first row past those that a tick on a row of the contents covers: the row itself, and all that is inside it.
func End(rows []sitemap.Row, row int) int {
	end := row + 1
	for end < len(rows) && rows[end].Depth > rows[row].Depth {
		end++
	}
	return end
}

// IsPaged reports whether a file is plain text, which is shown and chosen a page at a time.
// A web page is stored in pages too, but one of those is of no use by itself.
func IsPaged(s *resolve.Site, e *container.Entry) bool {
	return e.Kind == container.Text && len(e.Pieces) > 0 && !s.IsPage(e) && s.Type(e) != resolve.SVG && s.Type(e) != resolve.PDF
}

// Take chooses an entry. Pages apply only if it is plain text or a PDF, and an empty list means all of it.
func (c *Choice) Take(i int, pages container.Pages) {
	e, item := &c.entries[i], Item{Fate: Pageless}
	switch {
	case len(pages) == 0:
		item.Fate = Whole
	case e.Kind == container.Link:
		item = c.takeTarget(e, pages)
	case e.Kind == container.Folder:
	case IsPaged(c.site, e) && !breaksIfCut(e.Name):
		item = cutText(e, pages)
	case c.site.Type(e) == resolve.PDF:
		item = c.cutPDF(e, pages)
	}
	if len(pages) > 0 {
		c.asked = true
		c.found = c.found || HasStoredPage(e, pages) || item.Fate != Pageless && !item.Fate.IsLeftOut()
	}
	c.Items[i], c.Marks[i] = item, sitemap.Whole
	if item.Fate.IsLeftOut() {
		c.Marks[i] = sitemap.Out
	} else if item.Fate == Cut && e.Kind == container.Text && c.site.Type(e) != resolve.PDF {
		c.Marks[i] = sitemap.SomePages
	}
}

// breaksIfCut reports whether a text is a message or a notebook. Unlike a part of a table, a part of one does not open.
func breaksIfCut(name string) bool {
	if !container.IsSearchedAsSource(name) {
		return false
	}
	last := name[len(name)-1]
	return last != 'v' && last != 'V' // of .csv or .tsv
}

// takeTarget lets a link stand for the file that it leads to. It goes if that file does.
func (c *Choice) takeTarget(link *container.Entry, pages container.Pages) Item {
	target := c.site.Find(resolve.Escape(link.Name))
	if target.Entry == nil || target.Name != link.Name {
		return Item{Fate: Pageless}
	}
	c.Take(target.Index, pages)
	return c.Items[target.Index]
}

// HasStoredPage reports whether a text file of any kind is stored with one of these pages.
func HasStoredPage(e *container.Entry, pages container.Pages) bool {
	for i := range e.Pieces {
		if e.Kind == container.Text && pages.Has(e.Pieces[i].Number) {
			return true
		}
	}
	return false
}

func cutText(e *container.Entry, pages container.Pages) Item {
	return cut(len(e.Pieces), func(i int) int { return e.Pieces[i].Number }, pages)
}

func (c *Choice) cutPDF(e *container.Entry, pages container.Pages) Item {
	if c.CountPDF == nil {
		return Item{Fate: Uncut, Pages: pages}
	}
	count := c.CountPDF(e, pages)
	if count == 0 {
		return Item{Fate: Unreadable}
	}
	return cut(count, func(i int) int { return i + 1 }, pages)
}

// cut judges a document of so many pages. Those of a clone's text keep their numbers, so they may have gaps.
func cut(count int, numberOf func(i int) int, pages container.Pages) Item {
	item, kept := Item{Fate: Cut, Last: numberOf(count - 1)}, 0
	for i := range count {
		n := numberOf(i)
		if !pages.Has(n) {
			continue
		}
		if kept > 0 && item.Pages[len(item.Pages)-1].Last == n-1 {
			item.Pages[len(item.Pages)-1].Last = n
		} else {
			item.Pages = append(item.Pages, container.PageRange{First: n, Last: n})
		}
		kept++
	}
	switch kept {
	case 0:
		item.Fate = TooShort
	case count:
		item.Fate, item.Pages = Whole, nil
	}
	return item
}

// MissesPages reports whether pages were asked for that no chosen file has. Such a choice is a mistake, and makes no clone.
func (c *Choice) MissesPages() bool { return c.asked && !c.found }

// Complete adds what the chosen files need in order to show, with their views and folders. It reports whether any file,
// or a page of a text, is still left out.
func (c *Choice) Complete(needs func(i int) []int) (partial bool) {
	before := append([]sitemap.Mark(nil), c.Marks...)
	partial = sitemap.Complete(c.entries, c.Marks, needs)
	for i, mark := range c.Marks {
		if e := &c.entries[i]; mark != before[i] && !e.IsView() && e.Kind != container.Folder {
			c.Items[i] = Item{Fate: Needed}
		}
	}
	return partial
}
