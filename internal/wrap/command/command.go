// Package command finds out, while packing, why an installer's command or an app's program would not start.
package command

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/sheaf/sheaf/internal/decode/container"
)

// HeadSize is how much of a file is needed to judge it.
const HeadSize = 512

// ErrAbsent is the cause for a program of which the archive has no trace.
var ErrAbsent = errors.New("it is not among the packed files")

// Files are those of an archive.
type Files struct {
	Target  string // such as "linux/amd64", or "none" if the system is not known
	Entries container.Sorted
	// Head returns the first HeadSize bytes of a regular file.
	Head func(*container.Entry) []byte
}

func (f Files) forWindows() bool { return strings.HasPrefix(f.Target, "windows/") }

// nameOf returns the name in the archive that a word of a command means.
func (f Files) nameOf(word string) string {
	if !f.forWindows() {
		return container.Clean(word)
	}
	name := container.Clean(strings.ReplaceAll(word, `\`, "/"))
	for _, extension := range []string{"", ".exe", ".bat", ".cmd"} {
		for i := range f.Entries {
			if e := &f.Entries[i]; e.Kind != container.Folder && strings.EqualFold(e.Name, name+extension) {
				return e.Name
			}
		}
	}
	return name
}

func (f Files) has(word string) bool {
	e, _ := container.Resolve(f.Entries.Lookup, f.nameOf(word), true, nil)
	return e != nil && e.Kind != container.Folder
}

// AppWords splits the value of --app into the program's name in the archive and its arguments.
func (f Files) AppWords(line string) ([]string, error) {
	words := []string{line} // a name with a space in it needs no quotes when it stands alone
	if !f.has(line) || container.Clean(line) != strings.TrimPrefix(line, "./") {
		var err error
		words, err = split(line, !f.forWindows())
		if err != nil {
			return nil, fmt.Errorf("the app's command: %w", err)
		}
	}
	if len(words) == 0 {
		return nil, errors.New("the app's command names no program")
	}
	if inApp, found := strings.CutPrefix(words[0], container.AppFolder); found {
		words[0] = "./" + inApp
	}
	if !f.isAbsolute(words[0]) {
		words[0] = f.nameOf(words[0])
	}
	return words, nil
}

func (f Files) isAbsolute(word string) bool {
	return path.IsAbs(word) || f.forWindows() && (strings.HasPrefix(word, `\`) || strings.Contains(word, ":"))
}

// CheckProgram says why the file of a name cannot be started.
func (f Files) CheckProgram(name string) error {
	e, err := f.find(name)
	if err == nil {
		err = whyNotProgram(f.Target, e, f.Head(e))
	}
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

// find returns the regular file that a name leads to.
func (f Files) find(name string) (*container.Entry, error) {
	e, err := container.Resolve(f.Entries.Lookup, name, true, nil)
	switch {
	case err != nil:
		return nil, err
	case e == nil:
		for i := range f.Entries {
			if other := &f.Entries[i]; other.Kind != container.Folder && !other.IsView() && strings.EqualFold(path.Base(other.Name), path.Base(name)) {
				return nil, fmt.Errorf("it is not among the packed files, but %s is", other.Name)
			}
		}
		return nil, ErrAbsent
	case e.Kind == container.Folder:
		return nil, errors.New("it is a folder")
	}
	return e, nil
}

// shells take the name of a script as their first argument.
var shells = []string{"sh", "bash", "dash", "ksh", "zsh"}

// CheckLine says why an installer's command cannot start. It judges only the first program of the line, and only if
// that is meant to be in the archive: what the user's system has is not known here.
func (f Files) CheckLine(line string) error {
	if !f.isAbsolute(line) && f.has(line) {
		return f.checkStarted(line)
	}
	words, err := split(line, !f.forWindows())
	if err != nil || len(words) == 0 {
		return nil // a comment or a word of cmd.exe may hold a lone quote
	}
	first := words[0]
	switch {
	case len(words) > 1 && slices.Contains(shells, path.Base(first)) && f.isPlainPath(words[1]):
		return f.checkShellScript(f.nameOf(words[1]))
	case !f.isPlainPath(first):
		return nil
	case strings.ContainsAny(first, `/\`) || f.forWindows() && f.has(first):
		return f.checkStarted(first)
	case f.has(first) && path.Ext(first) != "":
		return fmt.Errorf("%s: the shell looks for it in $PATH, so write ./%s", first, first)
	case slices.Contains([]string{".sh", ".bat", ".cmd"}, strings.ToLower(path.Ext(first))):
		return f.checkStarted(first)
	}
	return nil
}

// isPlainPath is true of a relative path that no shell would change.
func (f Files) isPlainPath(word string) bool {
	return word != "" && word[0] != '-' && !f.isAbsolute(word) && !strings.ContainsAny(word, "$`~*?[]{}()<>|&;=%^@#")
}

func (f Files) checkStarted(word string) error {
	name := f.nameOf(word)
	// cmd.exe opens any kind of file that has a program to go with it, such as an .msi.
	if f.forWindows() && f.has(name) && !slices.Contains([]string{".exe", ".sh"}, strings.ToLower(path.Ext(name))) {
		return nil
	}
	return f.CheckProgram(name)
}

func (f Files) checkShellScript(name string) error {
	e, err := f.find(name)
	if err == nil && !f.forWindows() && startsWithCRLF(f.Head(e)) {
		err = errCRLF
	}
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}
