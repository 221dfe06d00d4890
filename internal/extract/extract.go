// Package extract writes the entries of an archive into a folder, for the stubs and for the sheaf command.
//
// It stays inside that folder: it opens each element of a name from the one before, and follows no link.
// A file or link is made under a temporary name, and gets its own only when it is whole.
package extract

import (
	"sync/atomic"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/extract/system"
)

// Errors that callers tell apart.
const (
	// ErrStopped ends a job whose Stopped has said so.
	ErrStopped fault.Text = "interrupted"
	// ErrExists is the failure of an entry that only Overwrite would replace.
	ErrExists = system.ErrExists
	// ErrFull is the failure of the entry that found the disk full. It ends the job.
	ErrFull = system.ErrFull
)

// Job is one extraction or check. It runs on two threads, so calls of its functions may overlap.
type Job struct {
	Archive *container.Archive
	// Codecs returns a new set of decoders.
	Codecs func() container.Codecs
	// Entries are those to extract, each folder before what is in it. Views are passed over, and folders that
	// are not among them are made as needed. A piece may have container.UnknownSize.
	Entries   []container.Entry
	Overwrite bool
	// Progress, unless nil, is told the size of each piece that is done.
	Progress func(bytes int)
	// Stopped, unless nil, is asked before each piece.
	Stopped func() bool
	// Warn, unless nil, is told of another run's temporary file that has to stay.
	Warn func(message string)
	// Amend, unless nil, may write more into a file before that gets its name.
	Amend func(e *container.Entry, file system.File) error

	full    atomic.Bool
	writing bool
	target  system.Folder
	errs    []error // by entry
	workers [2]worker
	thread  system.Thread
	next    atomic.Int64 // the first step of the current loop that no worker has taken
}

// Failure is an entry that was left out, and why.
type Failure struct {
	Name string
	Err  error
}

// Extract writes the entries into the folder at a path, which it makes if need be. It goes on after an entry
// that fails, unless the disk is full. The error is ErrStopped, or says why the folder cannot be opened.
func (j *Job) Extract(target string) ([]Failure, error) {
	var err error
	j.target, err = system.OpenFolder(target)
	if err != nil {
		return nil, err
	}
	w := j.start()
	w.sweep(target)
	lock, held := system.Hold(target, system.Shared)
	j.writing = true
	plans := make([]folderPlan, len(j.Entries))
	j.each(container.Folder, func(i int) error { return w.makeFolder(&j.Entries[i], &plans[i]) })
	if w.mayClash(plans) {
		w.findClashes()
	}
	// Links come after folders because Windows must know what a link leads to.
	j.each(container.Link, func(i int) error { return w.makeLink(&j.Entries[i]) })
	j.files()
	// Nothing is written into a folder after this, and its parent is still open to us.
	for i := len(plans) - 1; i >= 0; i-- {
		if plans[i].finish {
			j.errs[i] = w.finishFolder(&j.Entries[i], plans[i].mode)
		}
	}
	j.close()
	if held {
		lock.Close()
	}
	return j.result()
}

// each makes the entries of one kind, on this thread.
//
//go:noinline
func (j *Job) each(kind container.Kind, write func(i int) error) {
	for i := range j.Entries {
		if e := &j.Entries[i]; e.Kind == kind && !e.IsView() && j.errs[i] == nil && !j.stopped() {
			j.record(i, write(i))
		}
	}
}

// record keeps the outcome of an entry. Only the first to find the disk full counts as a failure.
//
//go:noinline
func (j *Job) record(i int, err error) {
	if err != ErrStopped && (err != ErrFull || !j.full.Swap(true)) {
		j.errs[i] = err
	}
}

//go:noinline
func (j *Job) close() {
	for i := range j.workers {
		for k := range keptOpen {
			j.workers[i].open[k].close()
		}
	}
	j.target.Close()
}

// Check decodes the files as Extract does, and writes nothing.
func (j *Job) Check() ([]Failure, error) {
	j.start()
	j.files()
	return j.result()
}

// Prepare decodes the archive's first dictionary once, for both threads. It is worth calling before all or most of an
// archive is extracted. It needs only Archive and Codecs, so it can run while another thread decodes the directory.
func (j *Job) Prepare() {
	owner := j.newReader()
	owner.LoadFirstDictionary()
	for i := range j.workers {
		w := &j.workers[i]
		w.reader = j.newReader()
		if !w.reader.Borrow(owner) && i == 0 {
			w.reader = owner // it has lent nothing, and what it has decoded is not lost
			return
		}
	}
}

//go:noinline
func (j *Job) newReader() *container.Reader { return container.NewReader(j.Archive, j.Codecs()) }

//go:noinline
func (j *Job) start() *worker {
	j.errs, j.writing = make([]error, len(j.Entries)), false
	j.full.Store(false)
	for i := range j.workers {
		w := &j.workers[i]
		w.job = j
		if w.reader == nil {
			w.reader = j.newReader()
		}
		w.number = int64(system.Random())*int64(len(j.workers)) + int64(i)
		w.nextTemporary()
	}
	return &j.workers[0]
}

//go:noinline
func (j *Job) interrupted() bool { return j.Stopped != nil && j.Stopped() }

//go:noinline
func (j *Job) stopped() bool { return j.full.Load() || j.interrupted() }

func (j *Job) result() (failures []Failure, err error) {
	if j.interrupted() {
		return nil, ErrStopped
	}
	for i, err := range j.errs {
		if err != nil {
			failures = append(failures, Failure{j.Entries[i].Name, err})
		}
	}
	return failures, nil
}
