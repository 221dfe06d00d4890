package extract

import (
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/extract/system"
)

const errBadTarget fault.Text = "refused: the link's target holds a NUL"

// ownerAll keeps a folder open to us until all is written.
const ownerAll = 0o700

// folderPlan is what is left to do to a folder once all is written.
type folderPlan struct {
	existed bool
	// finish says that the folder is to get the entry's time, and this mode.
	finish bool
	mode   uint16
}

func timeOf(e *container.Entry) system.Time {
	return system.Time{Seconds: e.Seconds, Nanos: int64(e.Nanos)}
}

// makeFolder makes a folder, unless it is there. One that is there ends with the mode that it had.
func (w *worker) makeFolder(e *container.Entry, plan *folderPlan) error {
	outer, name, err := w.parent(e.Name)
	if err != nil {
		return err
	}
	if err = outer.MakeFolder(name, e.Mode|ownerAll); err != ErrExists {
		*plan = folderPlan{finish: err == nil, mode: e.Mode}
		return err
	}
	folder, err := outer.Enter(name)
	if err != nil {
		return err
	}
	*plan = folderPlan{existed: true, finish: w.job.Overwrite, mode: folder.Mode()}
	if w.job.Overwrite {
		// An earlier extraction may have left it read-only.
		folder.SetMode(plan.mode | ownerAll)
	}
	folder.Close()
	return nil
}

func (w *worker) finishFolder(e *container.Entry, mode uint16) error {
	folder, err := w.inside(e.Name)
	if err == nil {
		folder.SetTime(timeOf(e))
		folder.SetMode(mode)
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
