package builder

import (
	"bytes"
	"context"
	"errors"
	"io"
	"runtime"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// maxLoaded is the largest file that is read into memory, where its file system cannot seek.
const maxLoaded = 64 << 20

// errCannotSeek leaves a file to be coded plainly.
var errCannotSeek = errors.New("it cannot be read out of order")

// access is a file's bytes, open for reading in any order.
type access struct {
	io.ReaderAt
	close func()
}

func (f *file) hasBytes() bool { return f.size > 0 && (f.bytes != nil || f.read != nil) }

func (f *file) access() (access, error) {
	if f.bytes != nil {
		return access{f.bytes(), func() {}}, nil
	}
	if f.open != nil {
		opened, err := f.open()
		if err != nil {
			return access{}, err
		}
		if r, seekable := opened.(io.ReaderAt); seekable {
			return access{r, func() { _ = opened.Close() }}, nil
		}
		_ = opened.Close() // only read
	}
	if f.size > maxLoaded {
		return access{}, errCannotSeek
	}
	data := make([]byte, f.size)
	err := f.read(func(r io.Reader) error {
		_, err := io.ReadFull(r, data)
		return err
	})
	return access{bytes.NewReader(data), func() {}}, err
}

// withAccess does nothing with a file that cannot be read out of order.
func (f *file) withAccess(use func(io.ReaderAt) error) error {
	a, err := f.access()
	if errors.Is(err, errCannotSeek) {
		return nil
	}
	if err != nil {
		return err
	}
	defer a.close()
	return use(a)
}

// openFiles keeps the last few files open. One that is in an archive holds a decoded chunk, which is slow to get again.
type openFiles struct{ recent []openFile }

type openFile struct {
	*file
	access access
}

func (o *openFiles) readAt(f *file, into []byte, offset int64) error {
	const kept = 6
	var opened openFile
	if i := slices.IndexFunc(o.recent, func(r openFile) bool { return r.file == f }); i >= 0 {
		opened = o.recent[i]
		o.recent = slices.Delete(o.recent, i, i+1)
	} else {
		a, err := f.access()
		if err != nil {
			return err
		}
		opened = openFile{f, a}
	}
	if o.recent = append(o.recent, opened); len(o.recent) > kept {
		o.recent[0].access.close()
		o.recent = slices.Delete(o.recent, 0, 1)
	}
	switch n, err := opened.access.ReadAt(into, offset); {
	case n == len(into):
		return nil
	case errors.Is(err, io.EOF):
		return errChanged(f.Name)
	default:
		return err
	}
}

func (o *openFiles) close() {
	for _, opened := range o.recent {
		opened.access.close()
	}
	o.recent = nil
}

// inParallel does count jobs, in about their order, on at most workers goroutines. Each of those calls newWorker once.
func inParallel(ctx context.Context, workers, count int, newWorker func() (job func(i int) error)) error {
	group, stopped := errgroup.WithContext(ctx)
	var next atomic.Int64
	for range min(workers, runtime.GOMAXPROCS(0), count) {
		group.Go(func() (err error) {
			job := newWorker()
			for i := int(next.Add(1) - 1); i < count && err == nil && stopped.Err() == nil; i = int(next.Add(1) - 1) {
				err = job(i)
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}
