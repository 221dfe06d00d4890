package command

import (
	"bytes"
	"errors"
	"path"
	"slices"
	"strings"

	"github.com/sheaf/sheaf/internal/decode/container"
)

// This file finds what works in the folder that is being packed, and would not in an app's cache.

// LeadsOut reports whether an entry is a symbolic link to something that is not packed with it.
func (f Files) LeadsOut(e *container.Entry) bool {
	if e.Kind != container.Link {
		return false
	}
	_, err := container.Resolve(f.Entries.Lookup, e.Name, true, nil)
	return errors.Is(err, container.ErrLinkOut)
}

// systemFolders are where a script finds the host's interpreters, whatever files of the same names are packed.
var systemFolders = []string{"/bin", "/sbin", "/usr/bin", "/usr/sbin", "/usr/local/bin", "/opt/homebrew/bin"}

// NamesBuildFolder reports whether an entry is a script whose interpreter is a packed file, by the absolute path that
// this had where the script was made.
func (f Files) NamesBuildFolder(e *container.Entry) bool {
	if e.Kind > container.Binary || e.Mode&0o111 == 0 {
		return false
	}
	for _, word := range interpreterWords(f.Head(e)) {
		if !path.IsAbs(word) || slices.Contains(systemFolders, path.Dir(word)) {
			continue
		}
		for rest, more := path.Clean(word)[1:], true; more; _, rest, more = strings.Cut(rest, "/") {
			if packed, _ := f.Entries.Lookup(rest); packed != nil && packed.Kind != container.Folder {
				return true
			}
		}
	}
	return false
}

// Interpreter returns what the #! line of a program names, or "" if it has none.
func (f Files) Interpreter(program string) string {
	e, err := f.find(program)
	if err != nil {
		return ""
	}
	line, isScript := bytes.CutPrefix(firstLine(f.Head(e)), []byte("#!"))
	if !isScript {
		return ""
	}
	return strings.TrimSpace(string(line))
}

// interpreterWords returns those of a #! line. Where the path is long or has a space, pip and conda put it on the second line.
func interpreterWords(head []byte) []string {
	rest, isScript := bytes.CutPrefix(head, []byte("#!"))
	if !isScript {
		return nil
	}
	first, rest, _ := bytes.Cut(rest, []byte("\n"))
	words := strings.Fields(string(first))
	if second, found := bytes.CutPrefix(firstLine(rest), []byte("'''exec' ")); found {
		more, _ := split(string(second), true) // a line that the head cuts short names nothing
		words = append(words, more...)
	}
	return words
}
