package builder

import (
	"fmt"
	"path"
	"strings"

	"github.com/sheaf/sheaf/internal/decode/container"
)

// maxNamed is how many files one warning names. It counts the rest.
const maxNamed = 5

// byproducts are what other programs leave among the user's files, which few people mean to hand out.
var byproducts = []struct{ glob, what string }{
	{".git", "the history and settings of a Git repository"},
	{".hg", "the history and settings of a Mercurial repository"},
	{".svn", "the records of a Subversion checkout"},
	{"__MACOSX", "what the Finder of macOS adds to a zip file"},
	{".sheaf-*.tmp", "what an interrupted sheaf left behind"},
	{".sheaf-*.part", "what an interrupted extraction left behind"},
}

// warnOfSurprises says what the user would want to know about the files that were listed, in a line for each kind.
func (s *scanner) warnOfSurprises() {
	for _, pattern := range s.Exclude {
		switch {
		case s.matched[pattern]:
		case strings.Contains(strings.TrimSuffix(pattern, "/"), "/"):
			s.warn("--exclude %s matched nothing; a pattern with a slash starts at the top of the archive, as 'sheaf list' shows names", pattern)
		default:
			s.warn("--exclude %s matched nothing", pattern)
		}
		s.matched[pattern] = true
	}
	for _, byproduct := range byproducts {
		start, _, _ := strings.Cut(byproduct.glob, "*")
		s.warnOfFiles("packing %s, "+byproduct.what+"; --exclude '"+byproduct.glob+"' leaves it out", func(f *file) bool {
			base := path.Base(f.Name)
			if !strings.HasPrefix(base, start) {
				return false
			}
			matched, _ := path.Match(byproduct.glob, base)
			return matched
		})
	}
	s.warnOfFiles("all users may write to %s, and the archive keeps that; chmod o-w changes it", func(f *file) bool {
		const writableByOthers = 0o002
		return f.Kind != container.Link && f.Mode&writableByOthers != 0
	})
}

// notingDoubt wraps a visitor of the file's pages.
func (f *file) notingDoubt(visit func(page) error) func(page) error {
	return func(p page) error {
		if p.Doubtful {
			f.doubtful.Store(true)
		}
		return visit(p)
	}
}

// warnOfCharsets comes after coding, because the first byte past ASCII may be far into a file.
func (b *build) warnOfCharsets() {
	b.warnOfFiles("cannot tell the charset of %s, so search and the reader may garble it; name it with --encoding", func(f *file) bool {
		return f.doubtful.Load() || f.twin != nil && f.twin.doubtful.Load()
	})
}

// warnOfFiles gives one warning for all the files that are concerned, if there are any. Their names go in place of %s.
func (b *build) warnOfFiles(format string, concerned func(*file) bool) {
	var names []string
	count := 0
	for _, f := range b.files {
		if concerned(f) {
			if count++; count <= maxNamed {
				names = append(names, f.Name)
			}
		}
	}
	list := strings.Join(names, ", ")
	if count > maxNamed {
		list += fmt.Sprintf(" and %d more", count-maxNamed)
	}
	if count > 0 {
		b.warn(format, list)
	}
}
