package extract

import (
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/extract/system"
)

const (
	errOutside   fault.Text = "refused: the name could lead outside the target"
	errBadTarget fault.Text = "refused: the link's target holds a NUL"
)

// ownerAll keeps a folder open to us until all is written.
const ownerAll = 0o700

func timeOf(e *container.Entry) system.Time {
	return system.Time{Seconds: e.Seconds, Nanos: int64(e.Nanos)}
}

// parent opens the folder that holds a name, making what is missing of it, and returns the name's last element.
// The folder stays open until the next call.
func (w *worker) parent(name string) (folder system.Folder, last string, err error) {
	if !container.SafeName(name) {
		return folder, "", errOutside
	}
	start := 0
	for end := 0; end <= len(name); end++ {
		if end == len(name) || name[end] == '/' {
			last, start = name[start:end], end+1
			if why := system.Objection(last); why != "" {
				return folder, "", fault.Text(why)
			}
		}
	}
	path := name[:len(name)-len(last)]
	if len(w.path) > len(path) || w.path != path[:len(w.path)] || w.path == "" {
		w.leave()
	}
	for end := len(w.path); end < len(path); end++ {
		if path[end] != '/' {
			continue
		}
		element := path[len(w.path):end]
		if folder, err = w.folder.Enter(element); err == system.ErrNotFound {
			// The other thread may be making it too.
			if err = w.folder.MakeFolder(element, 0o777); err == nil || err == ErrExists {
				folder, err = w.folder.Enter(element)
			}
		}
		if err != nil {
			return folder, "", err
		}
		w.leave()
		w.folder, w.path = folder, path[:end+1]
	}
	return w.folder, last, nil
}

// leave goes back to the target.
//
//go:noinline
func (w *worker) leave() {
	if w.path != "" {
		w.folder.Close()
	}
	w.folder, w.path = w.job.target, ""
}

// makeFolder reports whether the folder's attributes are ours to set: one that was there keeps its own, unless overwritten.
func (w *worker) makeFolder(e *container.Entry) (ours bool, err error) {
	folder, name, err := w.parent(e.Name)
	if err != nil {
		return false, err
	}
	switch err = folder.MakeFolder(name, e.Mode|ownerAll); {
	case err == ErrExists && w.job.Overwrite:
		err = w.setFolder(e, ownerAll)
	case err == ErrExists:
		if folder, err = folder.Enter(name); err == nil {
			folder.Close()
		}
		return false, err
	}
	return err == nil, err
}

// setFolder gives a folder its time and its permissions, with some more.
func (w *worker) setFolder(e *container.Entry, more uint16) error {
	folder, name, err := w.parent(e.Name)
	if err == nil {
		folder, err = folder.Enter(name)
	}
	if err == nil {
		folder.SetAttributes(e.Mode|more, timeOf(e))
		folder.Close()
	}
	return err
}

// makeLink makes a link to anywhere. Nothing is ever written through it.
func (w *worker) makeLink(e *container.Entry) error {
	for i := range len(e.Target) {
		if e.Target[i] == 0 {
			return errBadTarget
		}
	}
	folder, name, err := w.parent(e.Name)
	if err == nil {
		if err = folder.MakeLink(w.temporary, e.Target, timeOf(e)); err == nil {
			err = w.settle(folder, name, nil)
		}
	}
	return err
}
