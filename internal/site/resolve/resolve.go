// Package resolve says which file of an archive an address means, which page a site starts at, and what type a file has.
// The reader, the server and clones all ask it, so it is freestanding code (docs/stubs.md). docs/site-rules.md has the rules in words.
//
// A name is a path in the archive. An address is what follows the host and its slash in a URL: an escaped path, and perhaps
// a query and a fragment.
package resolve

import "github.com/sheaf/sheaf/internal/decode/container"

// Site is an archive as a static host would show it. See Share for use by several goroutines.
type Site struct {
	entries container.Sorted
	partial bool
	head    func(*container.Entry) []byte
	folded  *foldedNames // nil until it is needed

	start string // the name of the start page, or ""
	// roots are the folders that may be the top of the site: the archive's own, and each down to the start page's.
	roots []string
	mount mount
	url   string // the public address, from its two slashes up to its last, or ""
}

// New takes an archive's whole directory, and its header.
// Head returns the first piece of a file (as UTF-8 if it is a page of text), or nil if that cannot be read.
// What it returns need last only until its next call.
func New(entries []container.Entry, header *container.Header, head func(*container.Entry) []byte) *Site {
	s := &Site{entries: entries, partial: header.Partial, head: head, url: trimSlash(withoutScheme(header.SiteURL))}
	top := s.unwrap("")
	s.start = s.file(header.StartPage).name
	if s.start == "" {
		s.start = s.findStart(top)
	}
	if s.start != "" {
		top = s.start
	}
	s.roots = foldersOf(top)
	s.mount = s.findMount()
	return s
}

// Found is what an address leads to.
type Found struct {
	// Entry is a regular file, or a folder that has no start page, or nil. Index is its place in the directory.
	// The top folder has no entry of its own: it is container.Root, with an Index of -1.
	Entry *container.Entry
	Index int
	// Name leads to Entry exactly, perhaps through links. A folder's is empty or ends in a slash.
	Name string
	// Address is where a page must be shown for its links and scripts to work. It is the one asked for unless that has to change:
	// "guide" may become "guide/", and "" may become "manual/".
	Address string
}

// Find returns what an address leads to.
func (s *Site) Find(address string) Found {
	beforeFragment := address[:index(address, '#')]
	escaped := beforeFragment[:index(beforeFragment, '?')]
	path := unescape(escaped)
	m := s.match(singleSlashes(path), beforeFragment[len(escaped):])
	if m.entry == nil {
		return Found{Index: -1, Address: address}
	}
	if place := s.place(m); place != path {
		address = Escape(place) + address[len(escaped):]
	}
	return Found{Entry: m.entry, Index: s.IndexOf(m.entry.Name), Name: m.name, Address: address}
}

// Exactly returns the name of the file that a name stands for, which may be a folder's start page, or "". It makes no guess.
func (s *Site) Exactly(name string) string {
	if m := s.asOnHost(name, ""); isFile(m.entry) {
		return m.name
	}
	return ""
}

// Roots returns the folders that may be the top of the site, from the archive's own down.
func (s *Site) Roots() []string { return s.roots }

// Missing returns the page that a host would show in place of one that is not there, or nil: the site's own 404.html.
func (s *Site) Missing() *container.Entry {
	for _, root := range [...]string{s.mount.root, folderOf(s.start)} {
		if m := s.file(root + "404.html"); m.entry != nil {
			return m.entry
		}
	}
	return nil
}

// IndexOf returns the place in the directory of exactly this name, or -1.
func (s *Site) IndexOf(name string) int {
	if i, found := s.entries.Index(name); found {
		return i
	}
	return -1
}

// match is a file or a folder that a path may mean.
type match struct {
	entry *container.Entry
	name  string // leads to entry
	path  string // is name without what an address may leave out, such as "index.html"
}

// match tries the rules in order. The query is empty or starts with its question mark.
func (s *Site) match(path, query string) match {
	if m := s.file(path); m.entry != nil {
		return m
	}
	if path == "" || path == s.mount.base || path+"/" == s.mount.base {
		return s.top(query)
	}
	// A browser has taken the dots out of a path. One that still has them names nothing.
	if !container.SafeName(trimSlash(path)) {
		return match{}
	}
	spellings := s.spellings(path)
	for _, spelling := range spellings {
		if m := s.asOnHost(spelling, query); m.entry != nil {
			return m
		}
	}
	if m := s.underUnknownBase(path, query); m.entry != nil {
		return m
	}
	for _, spelling := range spellings {
		if m := s.inOtherCase(spelling); m.entry != nil {
			return m
		}
	}
	return match{}
}

// top is what the site opens at.
func (s *Site) top(query string) match {
	if s.start == "" {
		return match{entry: container.Root}
	}
	folder, base := split(s.start)
	if base == s.startOf(folder) {
		return s.folder(folder, query)
	}
	return s.file(s.start)
}

// asOnHost allows what static hosts and saved sites do: a missing ".html", a folder's index, and a query kept in a name.
func (s *Site) asOnHost(path, query string) match {
	stem := trimSlash(path)
	if stem != path {
		// A slash at the end asks for the folder, if there is a page to show for it.
		if m := s.folder(path, query); isFile(m.entry) {
			return m
		}
	} else if m := s.file(path); m.entry != nil {
		return m
	}
	if m := s.withQuery(stem, query); m.entry != nil {
		m.path = stem
		return m
	}
	for _, extension := range [...]string{".html", ".htm"} {
		if m := s.file(stem + extension); m.entry != nil {
			m.path = stem
			return m
		}
	}
	return s.folder(stem+"/", query)
}

// withQuery finds the names that wget gives: "s.css?ver=1", and with --adjust-extension "s.css?ver=1.css" or "a.php?p=2.html".
// On Windows it writes "@" for the question mark.
func (s *Site) withQuery(name, query string) match {
	if query == "" {
		return match{}
	}
	for _, kept := range [...]string{unescape(query), query, "@" + unescape(query[1:])} {
		for _, extension := range [...]string{"", ".html", ".css"} {
			if m := s.file(name + kept + extension); m.entry != nil {
				return m
			}
		}
	}
	return match{}
}

// folder matches a folder's start page, or else the folder. The path ends in a slash, or is empty.
func (s *Site) folder(path, query string) match {
	folder := s.follow(trimSlash(path))
	if folder == nil || folder.Kind != container.Folder {
		return match{}
	}
	m := s.withQuery(path+indexPage, query)
	if m.entry == nil {
		m = s.file(path + s.startOf(path))
	}
	if m.entry == nil {
		m = match{entry: folder, name: path}
	}
	m.path = path
	return m
}

// file matches a regular file of exactly this name.
func (s *Site) file(name string) match {
	if _, base := split(name); base != "" {
		if e := s.follow(name); isFile(e) {
			return match{entry: e, name: name, path: name}
		}
	}
	return match{}
}

// follow returns what a name leads to through links, or nil. The empty name is the top folder.
func (s *Site) follow(name string) *container.Entry {
	if name == "" {
		return container.Root
	}
	// To a visitor, a link that loops or leads out of the archive is a file that is not there.
	e, _ := container.Resolve(s.entries.Lookup, name, true, nil)
	return e
}
