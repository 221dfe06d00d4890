package archive

import (
	"io/fs"

	"github.com/sheaf/sheaf/internal/decode/container"
)

// Root stands for the top folder, which has no entry of its own.
var Root = container.Root

// Find returns the index of a name in sorted entries, or else where it would be.
func Find(entries []container.Entry, name string) (int, bool) {
	return container.Sorted(entries).Index(name)
}

// Under returns the entries inside a folder, at any depth.
func Under(entries []container.Entry, folder string) []container.Entry {
	return container.Sorted(entries).Under(folder)
}

// Find is the archive's container.Finder.
func (a *Archive) Find(name string) (*container.Entry, error) {
	// One look-up is quickest through the name index, and many through the whole directory.
	if a.lookups.Add(1) <= 4 {
		return a.container.Lookup(name)
	}
	entries, err := a.Entries()
	if err != nil {
		return nil, err
	}
	return container.Sorted(entries).Lookup(name)
}

// Lookup returns the entry of exactly this name, or fs.ErrNotExist.
func (a *Archive) Lookup(name string) (*container.Entry, error) { return present(a.Find(name)) }

// Resolve returns the entry that a path leads to through symbolic links. It follows one at the end only if asked.
func (a *Archive) Resolve(name string, followLast bool) (*container.Entry, error) {
	if name != "." && !container.SafeName(name) {
		return nil, fs.ErrInvalid
	}
	return present(container.Resolve(a.Find, name, followLast, nil))
}

func present(e *container.Entry, err error) (*container.Entry, error) {
	if e == nil && err == nil {
		err = fs.ErrNotExist
	}
	return e, err
}
