package extract

import (
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/extract/system"
)

// A temporary name is these two with a number between them.
const temporaryPrefix, temporarySuffix = ".sheaf-", ".part"

// IsTemporary reports whether one element of a path is the name of something that an extraction is making,
// or was making when it was killed.
func IsTemporary(element string) bool {
	return IsNumbered(element, temporaryPrefix, temporarySuffix) || IsNumbered(element, temporaryPrefix, temporarySuffix+probe)
}

// IsNumbered reports whether a name is a prefix, then digits, then a suffix.
//
//go:noinline
func IsNumbered(name, prefix, suffix string) bool {
	end := len(name) - len(suffix)
	if end <= len(prefix) || name[:len(prefix)] != prefix || name[end:] != suffix {
		return false
	}
	for i := len(prefix); i < end; i++ {
		if name[i] < '0' || name[i] > '9' {
			return false
		}
	}
	return true
}

// Sweep removes what a killed extraction has left in a folder, and in those inside it that the entries name.
// It reports whether there was any. Extract does this by itself.
func (j *Job) Sweep(path string) (found bool) {
	var err error
	j.target, err = system.OpenFolder(path)
	if err == nil {
		found = j.start().sweep(path)
		j.close()
	}
	return found
}

func (w *worker) sweep(target string) (found bool) {
	j := w.job
	names := j.target.List()
	leftovers := appendTemporary(nil, "", names)
	for i := range j.Entries {
		if e := &j.Entries[i]; e.Kind == container.Folder && len(names) > 0 {
			if folder, err := w.inside(e.Name); err == nil {
				leftovers = appendTemporary(leftovers, e.Name+"/", folder.List())
				folder.Close()
			}
		}
	}
	if len(leftovers) == 0 {
		return false
	}
	// A run holds its target for as long as it has temporary files. If none holds it now, those just listed have no owner.
	lock, abandoned := system.Hold(target, system.Alone)
	if abandoned {
		lock.Close()
	}
	for _, path := range leftovers {
		folder, name, err := w.parent(path)
		if err == nil && abandoned {
			folder.Remove(name)
		}
		if err == nil && folder.Has(name) && j.Warn != nil {
			j.Warn(target + "/" + path + " is from another extraction: remove it once that has ended")
		}
	}
	return abandoned
}

//go:noinline
func appendTemporary(paths []string, folder string, names []string) []string {
	for _, name := range names {
		if IsTemporary(name) {
			paths = append(paths, folder+name)
		}
	}
	return paths
}
