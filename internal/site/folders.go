package site

import (
	"cmp"
	"path"
	"slices"
	"strings"
	"unicode"

	"github.com/sheaf/sheaf/internal/site/resolve"
)

// arrangeByFolder places the documents that no link has placed. A folder is a heading, unless it has a start page to stand for it.
func (s *Site) arrangeByFolder(a *arranger) {
	var rest []int
	keys := map[int]string{}
	for i := range a.documents {
		if a.awaitsPlace(i) {
			rest = append(rest, i)
			keys[i] = naturalKey(s.entries[i].Name)
		}
	}
	slices.SortFunc(rest, func(x, y int) int { return cmp.Or(strings.Compare(keys[x], keys[y]), x-y) })

	// What wraps all of the documents is no part of the contents.
	folders := map[string]*node{".": a.root, "/": a.root, s.commonFolder(a.documents): a.root}
	var nodeOf func(folder string) *node
	nodeOf = func(folder string) *node {
		if folders[folder] != nil {
			return folders[folder]
		}
		start := s.Find(resolve.Escape(folder) + "/").Index
		if a.awaitsPlace(start) {
			// The folder above may have a start page that links to this one.
			if parent := nodeOf(path.Dir(folder)); a.awaitsPlace(start) {
				a.grow(start, parent)
			}
		}
		if a.isDocument(start) {
			folders[folder] = a.inside(start)
		} else {
			folders[folder] = nodeOf(path.Dir(folder)).under(headingOf(folder))
		}
		return folders[folder]
	}
	for _, i := range rest {
		if !a.awaitsPlace(i) {
			continue
		}
		if parent := nodeOf(path.Dir(s.entries[i].Name)); a.awaitsPlace(i) {
			a.nodes[i] = parent.add(&node{index: i})
		}
	}
}

// commonFolder returns the deepest folder that holds all of the documents.
func (s *Site) commonFolder(documents []*document) (folder string) {
	for i, d := range documents {
		if d == nil {
			continue
		}
		name := s.entries[i].Name
		folder = cmp.Or(folder, path.Dir(name))
		for folder != path.Dir(folder) && !strings.HasPrefix(name, folder+"/") {
			folder = path.Dir(folder)
		}
	}
	return folder
}

// headingOf returns a folder's own name, as one line of UTF-8.
func headingOf(folder string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return unicode.ReplacementChar
		}
		return r
	}, path.Base(folder))
}

// naturalKey sorts names as people do: whatever their case, and with "part 2" before "part 10".
func naturalKey(name string) string {
	const digits = "0123456789"
	var key strings.Builder
	for name = strings.ToLower(name); ; {
		start := strings.IndexAny(name, digits)
		if start < 0 {
			return key.String() + name
		}
		rest := strings.TrimLeft(name[start:], digits)
		number := strings.TrimLeft(name[start:len(name)-len(rest)], "0")
		// A number sorts where a digit would, and then by its length.
		key.WriteString(name[:start] + "0" + string(rune(len(number))) + number)
		name = rest
	}
}
