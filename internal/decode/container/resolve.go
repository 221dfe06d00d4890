package container

import "github.com/sheaf/sheaf/internal/decode/fault"

// maxLinks is how many symbolic links one name may pass through, as on Linux.
const maxLinks = 40

// Why a path may lead nowhere.
const (
	ErrLinkLoop  fault.Text = "too many levels of symbolic links"
	ErrLinkOut   fault.Text = "a symbolic link leads out of the archive"
	ErrNotFolder fault.Text = "not a folder"
)

// Root stands for the top folder, which has no entry of its own. Nothing may change it.
var Root = &Entry{Name: ".", Kind: Folder, Mode: 0o755}

// Finder returns the entry of exactly one name, or nil if there is none. Archive.Lookup is one, and Sorted.Lookup another.
type Finder func(name string) (*Entry, error)

// Resolve returns the entry that a path leads to through symbolic links, or nil if there is none.
// It follows a link at the end of the path only if asked, and tells passed, unless that is nil, of each link that it follows.
func Resolve(find Finder, name string, followLast bool, passed func(link *Entry)) (*Entry, error) {
	if name == "." {
		return Root, nil
	}
	if !SafeName(name) {
		return nil, nil
	}
	// Most paths have no link in them, and take this one look-up.
	if e, err := find(name); err != nil || e != nil && (e.Kind != Link || !followLast) {
		return e, err
	}
	at, pending, links := Root, name+"/", 0
	for pending != "" {
		if at.Kind != Folder {
			return nil, ErrNotFolder
		}
		var element string
		element, pending = cutElement(pending)
		next, err := step(find, at, element)
		switch {
		case next == nil:
			return nil, err
		case next.Kind != Link || pending == "" && !followLast:
			at = next
			continue
		case links == maxLinks:
			return nil, ErrLinkLoop
		case next.Target == "" || next.Target[0] == '/':
			return nil, ErrLinkOut
		}
		if passed != nil {
			passed(next)
		}
		links++
		pending = next.Target + "/" + pending
	}
	return at, nil
}

// Clean spells a path that a user has typed as the directory would: "./a//b/" and "/a/c/../b" both become "a/b".
// The top folder is ".". A ".." that would leave it stays, so such a path names nothing.
func Clean(path string) string {
	var kept []string
	for pending := path + "/"; pending != ""; {
		var element string
		element, pending = cutElement(pending)
		switch last := len(kept) - 1; {
		case element == "" || element == ".":
		case element == ".." && last >= 0 && kept[last] != "..":
			kept = kept[:last]
		default:
			kept = append(kept, element)
		}
	}
	if len(kept) == 0 {
		return "."
	}
	name := kept[0]
	for _, element := range kept[1:] {
		name += "/" + element
	}
	return name
}

// cutElement splits a path at its first slash, which it must have.
func cutElement(path string) (element, rest string) {
	slash := 0
	for path[slash] != '/' {
		slash++
	}
	return path[:slash], path[slash+1:]
}

// step returns what one element of a path names inside a folder.
func step(find Finder, folder *Entry, element string) (*Entry, error) {
	switch {
	case element == "" || element == ".":
		return folder, nil
	case folder == Root && element == "..":
		return nil, ErrLinkOut
	case folder == Root:
		return find(element)
	case element != "..":
		return find(folder.Name + "/" + element)
	}
	for slash := len(folder.Name) - 1; slash > 0; slash-- {
		if folder.Name[slash] == '/' {
			return find(folder.Name[:slash])
		}
	}
	return Root, nil
}

// Sorted is a directory, or a stretch of one.
type Sorted []Entry

// Index returns where a name is, or else where it would be.
func (s Sorted) Index(name string) (i int, found bool) {
	for end := len(s); i < end; {
		if middle := (i + end) / 2; s[middle].Name < name {
			i = middle + 1
		} else {
			end = middle
		}
	}
	return i, i < len(s) && s[i].Name == name
}

// Lookup is a Finder that never fails.
func (s Sorted) Lookup(name string) (*Entry, error) {
	if i, found := s.Index(name); found {
		return &s[i], nil
	}
	return nil, nil
}

// Under returns the entries inside a folder, at any depth. Those inside "." are all but the views.
func (s Sorted) Under(folder string) Sorted {
	if folder == "." {
		first, _ := s.Index("\x01")
		return s[first:]
	}
	first, _ := s.Index(folder + "/")
	end, _ := s.Index(folder + "0") // the byte after the slash
	return s[first:end]
}
