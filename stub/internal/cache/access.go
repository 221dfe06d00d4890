//go:build freestanding || unix

package cache

import "github.com/sheaf/sheaf/internal/extract/system"

// A service that root starts may become another user, and must then still read its files. So root's copy of an executable
// that all users can read is public: they can enter its folders, though they can neither list the cache nor write to it.

// Modes of the cache's own folders.
const (
	privateMode = 0o700 | system.AtAnyRights
	publicMode  = 0o711
	filesMode   = 0o755
)

// othersWrite are the permissions that no file in the cache has.
const othersWrite = 0o022

// needsPublicCopy is false for any user but root, since no other can become someone else.
func needsPublicCopy(executable string) bool {
	return system.UserName() == "0" && system.Stat(executable).OthersMayRead && allMayReach(executable)
}

// allMayReach reports whether any user can enter each folder on the way to a path's last element.
func allMayReach(path string) bool {
	for end := range len(path) {
		if path[end] == '/' && !system.Stat(path[:end]+"/.").OthersMayEnter {
			return false
		}
	}
	return true
}

// reachableFirst keeps the order, but that places which other users cannot enter go last. The one that the user has chosen stays first.
func reachableFirst(all []place) []place {
	var first, last []place
	for _, p := range all {
		if p.isChosen() || allMayReach(p.path+"/") {
			first = append(first, p)
		} else {
			last = append(last, p)
		}
	}
	return append(first, last...)
}

// setMode does what it can, whatever the umask. The app starts all the same.
func setMode(path string, mode uint16) {
	outer, err := system.OpenFolder(path)
	if err != nil {
		return
	}
	if folder, err := outer.Enter("."); err == nil {
		folder.SetMode(mode)
		folder.Close()
	}
	outer.Close()
}
