//go:build freestanding || unix

package cache

import (
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/internal/extract/system"
)

const errNotPrivate fault.Text = "a folder there cannot be kept from other users"

// place is a folder that may hold a cache.
type place struct {
	path        string
	isTemporary bool
}

func (p place) isChosen() bool { return p.path == system.Getenv(system.CacheVariable) }

// places returns those to try, each once. A relative path would mean another place from each working folder.
func places() (all []place) {
	personal, temporary := system.CacheHomes()
	for i, path := range append(personal, temporary...) {
		isNew := system.IsAbsolute(path)
		for _, earlier := range all {
			isNew = isNew && earlier.path != path
		}
		if isNew {
			all = append(all, place{path, i >= len(personal)})
		}
	}
	return all
}

// isPrivate reports whether only this user can have put anything into a folder.
func isPrivate(s system.Status) bool { return s.IsFolder && s.Mine && !s.OthersMayWrite }

// rootIn returns the path of the user's folder of copies in a place, or if there is none, a free path for it.
// Another user may have taken any name first, by chance or on purpose, so there is always one more to try.
func rootIn(home place) (path string, exists bool) {
	path = home.path + "/sheaf"
	own := path + "-" + system.UserName()
	if home.isTemporary {
		path = own
	}
	for n := int64(2); ; n++ {
		if s := system.Stat(path); !s.Exists || isPrivate(s) {
			return path, s.Exists
		}
		path = own + "-" + wire.Decimal(n)
	}
}

func findRoot(home place) string {
	if path, exists := rootIn(home); exists {
		return path
	}
	return ""
}

func makeRoot(home place, public bool) (string, error) {
	made := system.MakeFolder(home.path, privateMode)
	if made == system.ErrNotFound {
		folder, err := system.OpenFolder(home.path)
		if err != nil {
			return "", err
		}
		folder.Close()
	}
	// The home's own cache is for other programs too, which expect it to be private.
	if made == nil && public && home.isChosen() {
		setMode(home.path, publicMode)
	}
	for {
		path, exists := rootIn(home)
		if exists {
			return path, nil
		}
		switch err := system.MakeFolder(path, privateMode); {
		case err == system.ErrExists && system.Stat(path).Exists:
			// Another start was quicker. Look whose it is.
		case err != nil:
			return "", err
		case isPrivate(system.Stat(path)):
			return path, nil
		default:
			_ = system.RemoveTree(path) // it is empty
			return "", errNotPrivate
		}
	}
}
