package input

import (
	"fmt"
	"path"
	"strings"

	"github.com/sheaf/sheaf/internal/decode/container"
)

// Warn is told of what the user would want to know. It may be nil.
type Warn func(message string)

// Say formats a warning and gives it.
func (w Warn) Say(format string, args ...any) {
	if w != nil {
		w(fmt.Sprintf(format, args...))
	}
}

// OfFiles gives one warning for all the files that are concerned, if there are any. Their names go in place of %s.
func (w Warn) OfFiles(format string, files Files, concerned func(*File) bool) {
	var names []string
	for i := range files {
		if concerned(&files[i]) {
			names = append(names, files[i].Name)
		}
	}
	if len(names) == 0 {
		return
	}
	list := strings.Join(names[:min(len(names), maxNamed)], ", ")
	if len(names) > maxNamed {
		list += fmt.Sprintf(" and %d more", len(names)-maxNamed)
	}
	w.Say(format, list)
}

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
func warnOfSurprises(files Files, warn Warn) {
	for _, byproduct := range byproducts {
		start, _, _ := strings.Cut(byproduct.glob, "*")
		warn.OfFiles("packing %s, "+byproduct.what+"; --exclude '"+byproduct.glob+"' leaves it out", files, func(f *File) bool {
			base := path.Base(f.Name)
			if !strings.HasPrefix(base, start) {
				return false
			}
			matched, _ := path.Match(byproduct.glob, base)
			return matched
		})
	}
	warn.OfFiles("all users may write to %s, and the archive keeps that; chmod o-w changes it", files, func(f *File) bool {
		const writableByOthers = 0o002
		return f.Kind != container.Link && f.Mode&writableByOthers != 0
	})
}
