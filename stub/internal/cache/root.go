//go:build freestanding || unix

package cache

import (
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/internal/extract/system"
)

const errNotPrivate fault.Text = "a folder there cannot be kept from other users"

// homes returns the places to try, each once. A relative path would mean another place from each working folder.
func homes() (places []string) {
	for _, place := range system.CacheHomes() {
		isNew := system.IsAbsolute(place)
		for _, earlier := range places {
			isNew = isNew && earlier != place
		}
		if isNew {
			places = append(places, place)
		}
	}
	return places
}

// isPrivate reports whether only this user can have put anything into a folder.
func isPrivate(s system.Status) bool { return s.IsFolder && s.Mine && !s.OthersMayWrite }

// rootIn returns the path of the user's folder of copies in a place, or if there is none, a free path for it.
// Another user may have taken any name first, by chance or on purpose, so there is always one more to try.
func rootIn(home string) (path string, exists bool) {
	path = home + "/sheaf"
	own := path + "-" + system.UserName()
	if place := system.Stat(home + "/."); place.Exists && !isPrivate(place) {
		path = own
	}
	for n := int64(2); ; n++ {
		if s := system.Stat(path); !s.Exists || isPrivate(s) {
			return path, s.Exists
		}
		path = own + "-" + wire.Decimal(n)
	}
}

func findRoot(home string) string {
	if path, exists := rootIn(home); exists {
		return path
	}
	return ""
}

func makeRoot(home string) (string, error) {
	if makeFolder(home) == system.ErrNotFound {
		folder, err := system.OpenFolder(home)
		if err != nil {
			return "", err
		}
		folder.Close()
	}
	for {
		path, exists := rootIn(home)
		if exists {
			return path, nil
		}
		switch err := system.MakeFolder(path, 0o700); {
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
