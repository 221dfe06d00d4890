package extract

import (
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/internal/extract/system"
)

// largeFile is the size from which both threads work on one file.
const largeFile = 1 << 20

// worker is the state of one thread.
type worker struct {
	job       *Job
	reader    *container.Reader
	temporary string // the name of what it is making
	number    int64  // in that name
	err       error  // from its share of a large file

	open  [keptOpen]openFolder
	clock int // counts the names that it has looked for
}

// files writes the regular files in the order of their content, so that no dictionary is loaded twice by a thread.
func (j *Job) files() {
	order := container.ContentOrder(j.Entries)
	for len(order) > 0 {
		small := 0
		for small < len(order) && !isLarge(&j.Entries[order[small]]) {
			small++
		}
		batch := order[:max(1, small)]
		order = order[len(batch):]
		tasks := container.Tasks{Count: len(batch), Pieces: func(i int) []container.Piece { return j.Entries[batch[i]].Pieces }}
		j.share(tasks, func(w *worker, i int) {
			if index := int(batch[i]); j.errs[index] == nil {
				j.record(index, w.file(&j.Entries[index]))
			}
		})
	}
}

// isLarge holds only where each piece's place in the file is known.
//
//go:noinline
func isLarge(e *container.Entry) bool {
	size := 0
	for i := range e.Pieces {
		size += e.Pieces[i].Size
		if e.Pieces[i].Size == container.UnknownSize {
			return false
		}
	}
	return size >= largeFile && len(e.Pieces) > 1
}

// share does the tasks on both threads, a run at a time, or a lone one on this thread.
//
//go:noinline
func (j *Job) share(tasks container.Tasks, do func(w *worker, task int)) {
	if tasks.Count == 1 {
		do(&j.workers[0], 0)
		return
	}
	runs := tasks.Runs()
	work := func(w *worker) {
		for taken := int(j.next.Add(1)); taken < len(runs); taken = int(j.next.Add(1)) {
			first, end := runs[taken-1], runs[taken]
			if !j.stopped() {
				w.reader.Expect(tasks, first, end)
			}
			for task := first; task < end; task++ {
				do(w, task)
			}
		}
	}
	j.next.Store(0)
	// On one core a second thread would only decode the dictionary a second time.
	helped := system.HasSecondCore() && j.thread.Start(func() { work(&j.workers[1]) })
	work(&j.workers[0])
	if helped {
		j.thread.Wait()
	}
}

func (w *worker) file(e *container.Entry) error {
	j := w.job
	var file system.File
	if !j.writing {
		return w.fill(file, e)
	}
	if j.stopped() {
		return ErrStopped
	}
	folder, name, err := w.parent(e.Name)
	if err != nil {
		return err
	}
	// The rename would find this out too, but only after the work.
	if e.Size >= largeFile && !j.Overwrite && folder.Has(name) {
		return ErrExists
	}
	file, err = folder.Create(w.temporary)
	if err != nil {
		return err
	}
	err = w.fill(file, e)
	if err == nil && j.Amend != nil {
		err = j.Amend(e, file)
	}
	if closing := file.Finish(e.Mode, timeOf(e)); err == nil {
		err = closing
	}
	return w.settle(folder, name, err)
}

// settle gives what was made its name, or removes it after an error.
//
//go:noinline
func (w *worker) settle(folder system.Folder, name string, err error) error {
	if err == nil {
		err = folder.Rename(w.temporary, name, w.job.Overwrite)
	}
	if err != nil {
		folder.Remove(w.temporary)
		w.nextTemporary()
	}
	return err
}

// nextTemporary takes a name that the other worker never has. It follows each removal, since on Windows a file that
// a virus scanner has open keeps its name.
//
//go:noinline
func (w *worker) nextTemporary() {
	w.number += int64(len(w.job.workers))
	w.temporary = temporaryPrefix + wire.Decimal(w.number) + temporarySuffix
}

func (w *worker) fill(file system.File, e *container.Entry) error {
	var offset int64
	if !isLarge(e) {
		for i := range e.Pieces {
			n, err := w.piece(file, &e.Pieces[i], offset)
			offset += int64(n)
			if err != nil {
				return err
			}
		}
		return nil
	}
	// A large file is a batch of its own, so the other thread is idle.
	j := w.job
	offsets := make([]int64, len(e.Pieces))
	for i := range offsets {
		offsets[i] = offset
		offset += int64(e.Pieces[i].Size)
	}
	j.workers[0].err, j.workers[1].err = nil, nil
	tasks := container.Tasks{Count: len(e.Pieces), Pieces: func(i int) []container.Piece { return e.Pieces[i : i+1] }}
	j.share(tasks, func(w *worker, i int) {
		if w.err == nil {
			_, w.err = w.piece(file, &e.Pieces[i], offsets[i])
		}
	})
	if w.err != nil {
		return w.err
	}
	return j.workers[1].err
}

//go:noinline
func (w *worker) piece(file system.File, p *container.Piece, offset int64) (size int, err error) {
	j := w.job
	if j.stopped() {
		return 0, ErrStopped
	}
	b, err := w.reader.Bytes(p)
	if err == nil && j.writing {
		err = file.WriteAt(b, offset)
	}
	if j.Progress != nil {
		j.Progress(len(b))
	}
	return len(b), err
}
