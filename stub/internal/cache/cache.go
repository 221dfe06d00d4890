//go:build freestanding || unix

// Package cache keeps the extracted files of single-file apps from one start to the next. docs/apps.md describes it.
//
// Each version of an app has one copy, a folder named by its key:
//
//	KEY/         held Shared by each process that uses the copy. Its time is that of the last start.
//	KEY/files/   the app's files
//	KEY/turn/    held InTurn by the one process that may write them
//	KEY/bait     for cleaners to remove: see receipt.go
//	KEY/receipt  written last: see receipt.go
package cache

import (
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/extract/system"
)

// App is an app that is about to start.
type App struct {
	Key        string // as in the archive's header
	Executable string // the path of the file that was started
	// Programs are the names in the archive of those that the app can become.
	Programs []string
	// KnowsItsPath says that Extract writes the folder's path into files, so that a copy is no good in any other place.
	KnowsItsPath bool
	// Entries returns the directory. A start that finds its copy unchanged does not call it.
	Entries func() []container.Entry
	// Size returns the size that Extract gives a file. It follows Entries.
	Size func(e *container.Entry) int64
	// Extract writes some of the entries into a folder, over what is there.
	Extract func(entries []container.Entry, folder string) error
	// Refused is told why each place that was tried cannot have the copy.
	Refused func(place string, why error)

	public bool // see access.go
}

// Copy is a whole copy of an app's files.
type Copy struct {
	Files string // the path of their folder
	// Lock keeps the copy from being removed. Held is false on a file system that has no locks.
	Lock system.File
	Held bool
}

const errNoExec fault.Text = "it is on a file system that is mounted noexec"

// Open returns the app's copy, which it first makes or mends if need be. It reports false if no place will do.
func (a *App) Open() (Copy, bool) {
	homes := places()
	a.public = needsPublicCopy(a.Executable)
	if a.public {
		homes = reachableFirst(homes)
	}
	// A copy in a later place is used as it is, since an earlier one may be full.
	for _, home := range homes {
		if root := findRoot(home); root != "" && !system.ForbidsPrograms(root) {
			c := hold(root + "/" + a.folderName(root))
			if isUnchanged(root + "/" + a.folderName(root)) {
				return c, true
			}
			c.release()
		}
	}
	for _, home := range homes {
		c, err := a.makeIn(home)
		if err == nil {
			return c, true
		}
		a.Refused(home.path, err)
	}
	return Copy{}, false
}

// nameLength is that of a copy's name, which spells the first 128 bits of the key.
const nameLength = 32

// folderName also keeps apart the copies that differ though their keys do not.
func (a *App) folderName(root string) string {
	const digits = "0123456789abcdef"
	var difference uint64
	if a.public {
		difference = 1
	}
	if a.KnowsItsPath {
		for i := range len(root) {
			difference = mix(difference, int64(root[i]))
		}
	}
	name := make([]byte, 0, nameLength)
	for _, b := range []byte(a.Key[:nameLength/2]) {
		b ^= byte(difference)
		difference >>= 8
		name = append(name, digits[b>>4], digits[b&15])
	}
	return string(name)
}

func hold(path string) Copy {
	lock, held := system.Hold(path, system.Shared)
	system.Touch(path)
	return Copy{path + "/files", lock, held}
}

func (c Copy) release() {
	if c.Held {
		c.Lock.Close()
	}
}

func (a *App) makeIn(home place) (c Copy, err error) {
	root, err := makeRoot(home, a.public)
	if err != nil {
		return c, err
	}
	if system.ForbidsPrograms(root) {
		return c, errNoExec
	}
	name := a.folderName(root)
	path := root + "/" + name
	// Another app may be removing an idle copy of this one just now. Once held, a copy stays.
	const attempts = 3
	for range attempts {
		if err = makeFolder(path); err != nil {
			return c, err
		}
		c = hold(path)
		if err = makeFolder(path + "/turn"); err == nil {
			if err = a.fill(root, path); err == nil {
				return c, nil
			}
		}
		c.release()
		if err != system.ErrNotFound {
			break
		}
	}
	discard(root, name)
	return c, err
}

// fill makes a held copy whole. Of starts that race, one does the work and the others find it done.
func (a *App) fill(root, path string) (err error) {
	turn, held := system.Hold(path+"/turn", system.InTurn)
	if !isUnchanged(path) {
		entries := a.Entries()
		for i := range entries {
			entries[i].Mode &^= othersWrite
		}
		watched := a.watched(entries)
		if len(watched) >= maxWatched {
			layBait(path)
		}
		lacking := entries
		if system.Stat(path + receiptName).Exists {
			lacking = a.missing(entries, path+"/files/")
		} else {
			a.prune(root, system.Stat(path).Modified.Seconds)
		}
		if lacking != nil {
			_ = system.MakeFolder(path+"/files", filesMode) // or else Extract says why not
			err = a.Extract(lacking, path+"/files")
		}
		if err == nil && a.public {
			setMode(path+"/files", filesMode)
			setMode(path, publicMode)
			setMode(root, publicMode)
		}
		if err == nil {
			err = a.writeReceipt(path, watched)
		}
	}
	if held {
		turn.Close()
	}
	return err
}

// missing returns the entries that are gone or have another size, with every folder. It is nil if there are none.
func (a *App) missing(entries []container.Entry, prefix string) (lacking []container.Entry) {
	whole := true
	for i := range entries {
		e := &entries[i]
		var status system.Status
		if container.SafeName(e.Name) { // extraction refuses any other
			status = system.Stat(prefix + e.Name)
		}
		if status.Exists && e.Kind != container.Link && status.IsFolder != (e.Kind == container.Folder) {
			// Extraction puts no file in the place of a folder, nor the other way round. It reports what stays in its way.
			_ = system.RemoveTree(prefix + e.Name)
			status.Exists = false
		}
		intact := status.Exists && (e.Kind > container.Binary || status.Size == a.Size(e) || isRenewed(e, status))
		if !intact || e.Kind == container.Folder {
			lacking = append(lacking, *e)
		}
		whole = whole && intact
	}
	if whole {
		return nil
	}
	return lacking
}

// isRenewed reports whether the program has written a file of a cache of its own again, as Python does with a stale one in
// __pycache__. To put the packed one back would only make it do so at every start.
func isRenewed(e *container.Entry, now system.Status) bool {
	return isInCacheFolder(e.Name) && now.Size > 0 && now.Modified.Seconds != e.Seconds
}

func isInCacheFolder(name string) bool {
	return system.Index(name, "cache/") >= 0 || system.Index(name, "cache__/") >= 0
}

// makeFolder makes a folder that only the user can enter, unless it is there.
func makeFolder(path string) error {
	if err := system.MakeFolder(path, privateMode); err != system.ErrExists {
		return err
	}
	return nil
}
