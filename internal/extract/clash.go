package extract

import (
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/extract/system"
)

const errSameName fault.Text = "this file system cannot tell its name from another in the archive"

// The end of a temporary name that shows how a volume compares names, in three spellings.
const probe, probeInCapitals, probeDecomposed = "a\u00e9", "A\u00e9", "ae\u0301"

// findClashes fails each file or link whose name the volume takes for that of an earlier one, as exFAT takes
// notes.txt for Notes.txt. Each kind of volume has its own rule, so we ask the volume: in each folder, an empty
// file of every name is made inside a scratch folder, and a name that is taken there is a clash.
func (w *worker) findClashes() {
	j := w.job
	var scratched []string // a name in each folder that has a scratch folder
	for i := range j.Entries {
		e := &j.Entries[i]
		if e.Kind == container.Folder || e.IsView() || j.stopped() {
			continue
		}
		folder, name, err := w.parent(e.Name)
		if err != nil {
			continue // writing it meets the same error, and reports it
		}
		if folder.MakeFolder(w.temporary, ownerAll) == nil {
			scratched = append(scratched, e.Name)
		}
		if scratch, err := folder.Enter(w.temporary); err == nil {
			switch file, err := scratch.Create(name); err {
			case nil:
				file.Close()
			case ErrExists:
				j.errs[i] = errSameName
			}
			scratch.Close()
		}
	}
	for _, name := range scratched {
		if folder, _, err := w.parent(name); err == nil {
			folder.Remove(w.temporary)
		}
	}
	w.nextTemporary()
}

// mayClash reports whether findClashes is needed. New folders are on the volume of the folder that they are in,
// so it tries only the target and those that existed.
func (w *worker) mayClash(plans []folderPlan) bool {
	j := w.job
	// There, nearly all volumes merge names and new files are slow to make. Their renames refuse a taken name reliably.
	if system.UsuallyMergesNames && !j.Overwrite {
		return false
	}
	merges := w.mergesNames(j.target)
	for i := range plans {
		if plans[i].existed && !merges {
			if folder, err := w.inside(j.Entries[i].Name); err == nil {
				merges = w.mergesNames(folder)
				folder.Close()
			}
		}
	}
	return merges
}

// mergesNames reports whether a folder ignores case, or how an accent is composed.
func (w *worker) mergesNames(folder system.Folder) bool {
	file, err := folder.Create(w.temporary + probe)
	if err != nil {
		return true // nothing is known, and the volume may only lack the letter
	}
	file.Close()
	merges := folder.Has(w.temporary+probeInCapitals) || folder.Has(w.temporary+probeDecomposed)
	folder.Remove(w.temporary + probe)
	return merges
}
