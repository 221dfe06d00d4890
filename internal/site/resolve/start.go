package resolve

import "github.com/sheaf/sheaf/internal/decode/container"

const indexPage = "index.html"

// The kinds of start page, the best first.
const (
	plainIndex    = iota // index.htm, Index.html, default.htm
	languageIndex        // index.ja.html
	pageReadme           // README.md, readme.html
	otherReadme          // README, README.txt, README.ja.md
	noStart
)

func startRank(base string) int {
	// Nearly every name is refused here, before any memory is spent on it.
	const firstLetters = "iIdDrR"
	if base == "" || index(firstLetters, base[0]) == len(firstLetters) {
		return noStart
	}
	base = lower(base)
	dot := index(base, '.')
	stem, ending := base[:dot], base[min(dot+1, len(base)):]
	mediaType := TypeByName(base)
	hasOneExtension := ending == extensionOf(base)
	switch {
	case listed("index default", stem) && IsHTML(mediaType) && hasOneExtension:
		return plainIndex
	case stem == "index" && IsHTML(mediaType):
		return languageIndex
	case stem != "readme":
		return noStart
	case hasOneExtension && (IsHTML(mediaType) || IsMarkdownName(base)):
		return pageReadme
	case mediaType == "" || IsHTML(mediaType):
		return otherReadme
	}
	return noStart
}

// startOf returns the last element of the name of the file that a folder opens at, or "".
// Here and below, a folder is empty or ends in a slash.
func (s *Site) startOf(folder string) string {
	if s.file(folder+indexPage).entry != nil {
		return indexPage
	}
	best, bestRank := "", noStart
	s.eachChild(folder, func(base string) {
		if rank := startRank(base); rank < bestRank && s.file(folder+base).entry != nil {
			best, bestRank = base, rank
		}
	})
	return best
}

// eachChild visits the last elements of the names in a folder, but not what is hidden or what macOS adds to a zip file.
func (s *Site) eachChild(folder string, visit func(base string)) {
	target := s.follow(trimSlash(folder))
	if target == nil || target.Kind != container.Folder {
		return
	}
	prefix := ""
	if target != container.Root {
		prefix = target.Name + "/"
	}
	for i, _ := s.entries.Index(prefix); i < len(s.entries) && hasPrefix(s.entries[i].Name, prefix); {
		e := &s.entries[i]
		rest := e.Name[len(prefix):]
		base := rest[:index(rest, '/')]
		if base != rest {
			// Skip all that is in the inner folder. The digit 0 is the byte after the slash.
			past, _ := s.entries.Index(prefix + base + "0")
			i = max(i+1, past)
			continue
		}
		if base != "" && base[0] != '.' && !e.IsView() && !listed("__MACOSX Thumbs.db desktop.ini", base) {
			visit(base)
		}
		i++
	}
}

// Start returns the name of the page that the whole archive opens at, or "" if it opens at a list of its files.
func (s *Site) Start() string { return s.start }

// findStart returns the name of the page that the whole archive opens at, or "" if a list of its files serves better.
// Top is the folder that holds everything.
func (s *Site) findStart(top string) string {
	if base := s.startOf(top); base != "" {
		return top + base
	}
	sites, start := 0, ""
	s.eachChild(top, func(child string) {
		folder := s.unwrap(top + child + "/")
		if base := s.startOf(folder); startRank(base) <= languageIndex {
			sites++
			start = folder + base
		}
	})
	if sites == 1 {
		return start
	}
	return s.onlyDocument()
}

// unwrap goes into a folder for as long as it holds nothing but one other folder.
func (s *Site) unwrap(folder string) string {
	for {
		children, inner := 0, ""
		s.eachChild(folder, func(base string) {
			children++
			inner = folder + base
		})
		// A link is not followed here, since it could lead round in a circle.
		if i := s.IndexOf(inner); children != 1 || i < 0 || s.entries[i].Kind != container.Folder {
			return folder
		}
		folder = inner + "/"
	}
}

// onlyDocument returns the name of the only file, since a list of one is no use. In a clone, the style sheets and images
// that came with a page do not count.
func (s *Site) onlyDocument() string {
	files, documents := 0, 0
	file, document := "", ""
	for i := range s.entries {
		e := &s.entries[i]
		if !isFile(e) || e.IsView() {
			continue
		}
		files++
		file = e.Name
		if s.partial && documents < 2 {
			if mediaType := s.Type(e); IsHTML(mediaType) || mediaType == Plain {
				documents++
				document = e.Name
			}
		}
	}
	switch {
	case files == 1:
		return file
	case documents == 1:
		return document
	}
	return ""
}
