package selection

import (
	"fmt"
	"slices"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
)

// Choice is what a clone holds.
type Choice struct {
	// Entries are sorted, and have only their chosen pieces, with the lines that those start in the clone.
	Entries []container.Entry
	// Views are those of the Markdown files that were chosen whole.
	Views []container.Entry
	// Partial says that something was left out.
	Partial bool
}

// chooser follows what the chosen entries need.
type chooser struct {
	archive *archive.Archive
	entries []container.Entry
	pages   container.Pages
	marks   []bool
	cut     map[int]container.Entry // the entries of which only some pages are chosen
	pending []int
}

// ForClone chooses by names and globs, and then by pages. It adds what the chosen pages need in order to show,
// what the chosen links lead to, and the folders that hold it all.
func ForClone(a *archive.Archive, names []string, pages container.Pages) (Choice, error) {
	entries, err := a.Entries()
	if err != nil {
		return Choice{}, err
	}
	c := &chooser{archive: a, entries: entries, pages: pages, cut: map[int]container.Entry{}}
	if c.marks, err = Match(entries, names); err != nil {
		return Choice{}, err
	}
	if len(pages) > 0 {
		if c.cutPages(names); len(c.cut) == 0 {
			return Choice{}, notFound("the chosen pages")
		}
	}
	if len(names) > 0 || len(pages) > 0 {
		if err := c.addNeeds(); err != nil {
			return Choice{}, err
		}
	}
	MarkFolders(entries, c.marks)
	return c.choice(), nil
}

// cutPages keeps the chosen pages of the text files. Anything else stays only if it was named.
func (c *chooser) cutPages(names []string) {
	c.markLinkedTexts(names)
	for i, e := range c.entries {
		if !c.marks[i] {
			continue
		}
		if e.Kind != container.Text {
			c.marks[i] = slices.ContainsFunc(names, func(name string) bool { return Clean(name) == e.Name })
			continue
		}
		all, line := e.Pieces, 1
		e.Pieces, e.Size = nil, 0
		for j, p := range all {
			if c.pages.Has(p.Number) {
				if p.Line = line; j+1 < len(all) {
					line += all[j+1].Line - all[j].Line
				}
				e.Pieces, e.Size = append(e.Pieces, p), e.Size+int64(p.Size)
			}
		}
		if c.marks[i] = len(e.Pieces) > 0; c.marks[i] {
			c.cut[i] = e
		}
	}
}

// markLinkedTexts takes a name that leads through a link for the text that it leads to.
func (c *chooser) markLinkedTexts(names []string) {
	for _, name := range names {
		if target, err := c.archive.Resolve(Clean(name), true); err == nil && target.Kind == container.Text {
			i, _ := archive.Find(c.entries, target.Name)
			c.marks[i] = true
		}
	}
}

func (c *chooser) entry(i int) *container.Entry {
	if e, isCut := c.cut[i]; isCut {
		return &e
	}
	return &c.entries[i]
}

func (c *chooser) addNeeds() error {
	for i := len(c.entries) - 1; i >= 0; i-- {
		if c.marks[i] {
			c.pending = append(c.pending, i)
		}
	}
	for len(c.pending) > 0 {
		e := c.entry(c.pending[len(c.pending)-1])
		c.pending = c.pending[:len(c.pending)-1]
		if e.Kind == container.Link {
			c.need(linkTarget(e), true)
			continue
		}
		names, err := resources(c.archive, e)
		if err != nil {
			return fmt.Errorf("%s: %w", e.Name, err)
		}
		for _, name := range names {
			c.need(name, false)
		}
	}
	return nil
}

// need adds a file whole, with the links on the way to it. Another page comes along only for a link,
// and a link adds nothing to a text whose pages were chosen.
func (c *chooser) need(name string, forLink bool) {
	target, err := c.archive.Resolve(name, true)
	if err != nil || target.Kind == container.Folder || !forLink && isPage(target.Name) {
		return
	}
	for end := range len(name) + 1 {
		if (end == len(name) || name[end] == '/') && name[:end] != target.Name {
			c.add(name[:end])
		}
	}
	if !forLink || len(c.pages) == 0 || target.Kind != container.Text {
		c.add(target.Name)
	}
}

func (c *chooser) add(name string) {
	i, found := archive.Find(c.entries, name)
	if !found {
		return
	}
	if _, isCut := c.cut[i]; !c.marks[i] || isCut && !isPage(name) {
		delete(c.cut, i)
		c.marks[i], c.pending = true, append(c.pending, i)
	}
}

func (c *chooser) choice() (choice Choice) {
	for i := range c.entries {
		e := c.entry(i)
		whole := c.marks[i] && len(e.Pieces) == len(c.entries[i].Pieces)
		if c.marks[i] {
			choice.Entries = append(choice.Entries, *e)
		}
		if view, found := archive.Find(c.entries, container.ViewPrefix+e.Name); found && whole {
			choice.Views = append(choice.Views, c.entries[view])
		}
		choice.Partial = choice.Partial || !whole && !e.IsView()
	}
	return choice
}
