// Package glob chooses entries of an archive by name or by glob.
package glob

import (
	"io/fs"
	"path"
	"strings"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
)

// Matches reports whether a glob matches a name. One without a slash matches at any depth, as in a .gitignore file.
func Matches(glob, name string) bool {
	if !strings.Contains(strings.TrimSuffix(glob, "/"), "/") {
		name = path.Base(name)
	}
	matched, _ := doublestar.Match(Clean(glob), name)
	return matched
}

// Clean drops the slashes and dots that people and shells put around a name.
func Clean(name string) string {
	if name == "" {
		return name
	}
	return strings.TrimPrefix(path.Clean(name), "/")
}

// Match marks the entries that the names and globs choose, and all that is in the chosen folders.
// A name that is there is never taken for a glob. With no names it marks everything but the views.
func Match(entries []container.Entry, names []string) (marks []bool, err error) {
	marks = make([]bool, len(entries))
	if len(names) == 0 {
		names = []string{"."}
	}
	for _, name := range names {
		if !markName(entries, marks, Clean(name)) && !markGlob(entries, marks, name) {
			return nil, NotFound(name)
		}
	}
	return marks, nil
}

func markName(entries []container.Entry, marks []bool, name string) bool {
	i, found := archive.Find(entries, name)
	found = found && !entries[i].IsView()
	if found {
		marks[i] = true
	}
	inside := archive.Under(entries, name)
	if len(inside) > 0 && !inside[0].IsView() {
		first, _ := archive.Find(entries, inside[0].Name)
		for i := range inside {
			marks[first+i] = true
		}
		found = true
	}
	return found || name == "."
}

func markGlob(entries []container.Entry, marks []bool, glob string) (found bool) {
	if !strings.ContainsAny(glob, "*?[{") {
		return false
	}
	for i := range entries {
		if e := &entries[i]; !e.IsView() && Matches(glob, e.Name) {
			found = markName(entries, marks, e.Name)
		}
	}
	return found
}

// Choose returns the entries that Match marks, with the folders that they are in.
func Choose(entries []container.Entry, names []string) (chosen []container.Entry, err error) {
	if len(names) == 0 {
		return archive.Under(entries, "."), nil
	}
	marks, err := Match(entries, names)
	if err != nil {
		return nil, err
	}
	MarkFolders(entries, marks)
	for i, marked := range marks {
		if marked {
			chosen = append(chosen, entries[i])
		}
	}
	return chosen, nil
}

// MarkFolders marks the folders that the marked entries are in.
func MarkFolders(entries []container.Entry, marks []bool) {
	// A folder sorts before all that is in it, so going backwards reaches the folder's own folder later.
	for i := len(entries) - 1; i >= 0; i-- {
		if marks[i] {
			if parent, found := archive.Find(entries[:i], path.Dir(entries[i].Name)); found {
				marks[parent] = true
			}
		}
	}
}

// NotFound is the error for a choice that matches nothing. It matches fs.ErrNotExist.
type NotFound string

func (name NotFound) Error() string { return string(name) + ": not in the archive" }
func (NotFound) Unwrap() error      { return fs.ErrNotExist }
