//go:build freestanding || unix

package cache

import "github.com/sheaf/sheaf/internal/extract/system"

const (
	day = 24 * 60 * 60 // seconds
	// maxIdle is how long a copy stays without being started.
	maxIdle = 30 * day
	// keptVersions is how many other versions of an app stay, whose executables are still there.
	keptVersions = 2
	// discardedSuffix marks a copy that is being removed.
	discardedSuffix = ".old"
)

// version is a copy of another version of the app that is starting.
type version struct {
	name    string
	started system.Time
}

// prune removes the copies that are unlikely to be started again. It runs whenever the cache is about to grow.
func (a *App) prune(root string, now int64) {
	var versions []version
	for _, name := range system.ListFolder(root) {
		path := root + "/" + name
		switch {
		case !isCopyName(name) || name == a.folderName(root):
			continue
		case name[nameLength:] == discardedSuffix:
			_ = system.RemoveTree(path) // a later start tries again
			continue
		}
		r, started := readReceipt(path), system.Stat(path).Modified
		// A copy with no receipt is unfinished, and has no executable either.
		replaced, gone := r.executable == a.Executable, !system.Stat(r.executable).Exists
		switch {
		case replaced || r.executable == "" || gone || now-started.Seconds > maxIdle:
			discard(root, name)
		case r.program == a.Programs[0] && family(r.executable) == family(a.Executable):
			versions = append(versions, version{name, started})
		}
	}
	for _, v := range versions {
		newer := 0
		for _, other := range versions {
			if isBefore(v.started, other.started) {
				newer++
			}
		}
		if newer >= keptVersions {
			discard(root, v.name)
		}
	}
}

func isBefore(a, b system.Time) bool {
	return a.Seconds < b.Seconds || a.Seconds == b.Seconds && a.Nanos < b.Nanos
}

// isCopyName leaves alone whatever else is in the folder.
func isCopyName(name string) bool {
	if len(name) < nameLength || name[nameLength:] != "" && name[nameLength:] != discardedSuffix {
		return false
	}
	for _, c := range []byte(name[:nameLength]) {
		if (c < '0' || c > '9') && (c < 'a' || c > 'f') {
			return false
		}
	}
	return true
}

// discard removes a copy, unless it is in use. It first takes the copy's name away, so that no start finds half of it.
func discard(root, name string) {
	lock, idle := system.Hold(root+"/"+name, system.Alone)
	if !idle {
		return
	}
	// A program that closes all of its descriptors, as a daemon does, lets go of its lock.
	idle = !system.IsMentioned(name + "/files/")
	if folder, err := system.OpenFolder(root); err == nil {
		idle = idle && folder.Rename(name, name+discardedSuffix, false) == nil
		folder.Close()
	}
	lock.Close()
	if idle {
		_ = system.RemoveTree(root + "/" + name + discardedSuffix) // a later start tries again
	}
}
