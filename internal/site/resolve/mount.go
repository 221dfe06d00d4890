package resolve

// mount says where a site expects to stand on its host: the folder root of the archive is at the path base.
// A site that was built for "/docs/" and zipped as "dist/" has the base "docs/" and the root "dist/".
type mount struct {
	base, root string // each is empty or ends in a slash
	known      bool   // the start page showed it
}

// maxClues bounds the paths of the start page that are tried, and maxBaseDepth the elements of a base.
const maxClues, maxBaseDepth = 32, 8

// findMount learns the mount from the first path from the top, such as src="/docs/app.js", by which the start page names a file.
func (s *Site) findMount() mount {
	start := s.file(s.start).entry
	if start == nil || !s.IsPage(start) {
		return mount{}
	}
	text := s.head(start)
	for i, clues := 0, 0; i < len(text) && clues < maxClues; i++ {
		if text[i] != '=' {
			continue
		}
		if path := pathFromTop(text[i+1:]); path != "" {
			clues++
			if m := s.mountFor(path); m.known {
				return m
			}
		}
	}
	return mount{}
}

// pathFromTop returns the path, without its first slash, that an attribute's value starts with, or "".
// It needs no lexer: a false clue names no file, and is passed over.
func pathFromTop(value []byte) string {
	if len(value) > 0 && (value[0] == '"' || value[0] == '\'') {
		value = value[1:]
	}
	if len(value) < 2 || value[0] != '/' || value[1] == '/' {
		return ""
	}
	const ends = "\"'<>?#"
	end := 1
	for end < len(value) && value[end] > ' ' && index(ends, value[end]) == len(ends) {
		end++
	}
	return unescape(string(value[1:end]))
}

// mountFor returns the mount with the shortest base, and then the shortest root, under which a path names a file.
// A folder's index is no evidence, since any path fits some index once enough is cut from it.
func (s *Site) mountFor(path string) mount {
	if _, base := split(path); base == "" || base == indexPage {
		return mount{}
	}
	for cut, depth := 0, 0; cut < len(path) && depth <= maxBaseDepth; depth++ {
		for _, root := range s.roots {
			if name := root + path[cut:]; s.file(name).entry != nil || s.file(name+".html").entry != nil {
				return mount{base: path[:cut], root: root, known: true}
			}
		}
		cut += index(path[cut:], '/') + 1
	}
	return mount{}
}

// foldersOf returns the top folder, and each on the way down to a name.
func foldersOf(name string) []string {
	folders := []string{""}
	for i := range len(name) {
		if name[i] == '/' {
			folders = append(folders, name[:i+1])
		}
	}
	return folders
}

// spellings returns the names that a path may stand for, the likeliest first.
func (s *Site) spellings(path string) []string {
	var spellings []string
	if s.mount.known && hasPrefix(path, s.mount.base) {
		spellings = append(spellings, s.mount.root+path[len(s.mount.base):])
	}
	for _, root := range s.roots {
		if len(spellings) == 0 || spellings[0] != root+path {
			spellings = append(spellings, root+path)
		}
	}
	return spellings
}

// underUnknownBase cuts folders that are not there from the front of a path, where the start page gave no clue to the base.
// It must not pass off another page as one that is missing. So it finds no index, and no page in a clone, which lacks folders.
func (s *Site) underUnknownBase(path, query string) match {
	for depth := 0; !s.mount.known && depth < maxBaseDepth; depth++ {
		slash := index(path, '/')
		if slash >= len(path)-1 || s.hasFolder(path[:slash]) {
			break
		}
		path = path[slash+1:]
		for _, root := range s.roots {
			m := s.asOnHost(root+path, query)
			isTopIndex := m.name == root+indexPage
			mayBeLeftOut := s.partial && s.IsPage(m.entry)
			if isFile(m.entry) && !isTopIndex && !mayBeLeftOut {
				return m
			}
		}
	}
	return match{}
}

// hasFolder reports whether any of the roots holds this name, in any letter case.
func (s *Site) hasFolder(name string) bool {
	for _, root := range s.roots {
		if s.follow(root+name) != nil || s.inOtherCase(root+name).entry != nil {
			return true
		}
	}
	return false
}

// place returns the path at which a match is shown: under the mount, unless another file has exactly that name.
func (s *Site) place(m match) string {
	if !hasPrefix(m.path, s.mount.root) || !isFile(m.entry) {
		return m.path
	}
	mounted := s.mount.base + m.path[len(s.mount.root):]
	if other := s.file(mounted).entry; other != nil && other != m.entry {
		return m.path
	}
	return mounted
}
