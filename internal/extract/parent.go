package extract

import (
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/extract/system"
)

const errOutside fault.Text = "refused: the name could lead outside the target"

// keptOpen is how many folders a thread keeps open, so that it need not walk down from the target for each name.
// Those of both threads fit within a limit of 64 open files.
const keptOpen = 20

// openFolder is a folder that a worker keeps open.
type openFolder struct {
	_      [0]func() // makes it incomparable, which saves a stub the code to compare it
	folder system.Folder
	path   string // from the target, with a slash at its end. It is empty if this place is free.
	used   int    // the worker's clock when a name last lay in the folder, at any depth
}

// parent opens the folder that holds a name, and returns the name's last element. While the job is writing,
// it makes what is missing of that folder. The folder stays open until the next call.
func (w *worker) parent(name string) (folder system.Folder, last string, err error) {
	folder, start := w.nearest(name)
	stepsLeft, err := vet(name[start:])
	for end, kept := start, true; stepsLeft > 0 && err == nil; end++ {
		if name[end] != '/' {
			continue
		}
		outer := folder
		folder, err = w.enter(outer, name[start:end])
		if !kept {
			outer.Close()
		}
		start = end + 1
		stepsLeft--
		// The folders 0, 1, 3, 7 and so on steps above the goal stay open, so that the way back up is short too.
		kept = stepsLeft&(stepsLeft+1) == 0
		if kept && err == nil {
			w.keep(folder, name[:start])
		}
	}
	return folder, name[start:], err
}

// nearest returns the deepest open folder that a name lies in, and the length of its path.
func (w *worker) nearest(name string) (folder system.Folder, length int) {
	folder = w.job.target
	w.clock++
	for i := range w.open {
		o := &w.open[i]
		if n := len(o.path); 0 < n && n < len(name) && o.path == name[:n] {
			o.used = w.clock
			if n > length {
				folder, length = o.folder, n
			}
		}
	}
	return folder, length
}

// vet refuses a path that is unsafe or that the system cannot hold, and counts the folders in it.
func vet(path string) (folders int, err error) {
	if !container.SafeName(path) {
		return 0, errOutside
	}
	start := 0
	for end := 0; end <= len(path); end++ {
		if end == len(path) || path[end] == '/' {
			if why := system.Objection(path[start:end]); why != "" {
				return 0, fault.Text(why)
			}
			start = end + 1
			folders++
		}
	}
	return folders - 1, nil
}

func (w *worker) enter(outer system.Folder, element string) (system.Folder, error) {
	folder, err := outer.Enter(element)
	if err == system.ErrNotFound && w.job.writing {
		// The other thread may be making it too.
		if err = outer.MakeFolder(element, 0o777); err == nil || err == ErrExists {
			return outer.Enter(element)
		}
	}
	return folder, err
}

// keep puts a folder in the place of the one that has been idle the longest, and among equals the shallowest.
func (w *worker) keep(folder system.Folder, path string) {
	idlest := &w.open[0]
	for i := range w.open {
		if o := &w.open[i]; o.used < idlest.used || o.used == idlest.used && len(o.path) < len(idlest.path) {
			idlest = o
		}
	}
	idlest.close()
	*idlest = openFolder{folder: folder, path: path, used: w.clock}
}

//go:noinline
func (o *openFolder) close() {
	if o.path != "" {
		o.folder.Close()
		*o = openFolder{}
	}
}

// inside opens the folder of a name. The caller closes it.
//
//go:noinline
func (w *worker) inside(name string) (system.Folder, error) {
	folder, last, err := w.parent(name)
	if err != nil {
		return folder, err
	}
	return folder.Enter(last)
}
