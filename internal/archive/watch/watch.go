// Package watch follows an archive's file as new editions take its place, whether by a rename or by being written over it.
package watch

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime"
	"sync"
	"time"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/scratch"
)

// ErrReplaced means that an edition was written over. Whatever was read of it before is right.
var ErrReplaced = errors.New("the archive is being replaced: try again shortly")

const (
	// maxCopied is the largest file of which a private copy is read, so that it outlives being written over.
	maxCopied = 256 << 20
	// settleTime outlasts a tick of a file system's clock. After it, any write gives the file another time.
	settleTime = 30 * time.Millisecond
	// patience is how long a caller waits for a new edition to be checked, before it gets the old one.
	patience = 5 * time.Second
)

// Open opens an edition. Old is the one before it, or nil.
type Open func(r io.ReaderAt, size int64, old *archive.Archive) (*archive.Archive, error)

// File is safe for concurrent use.
type File struct {
	name     string
	open     Open
	report   func(error)
	copyUpTo int64

	mu      sync.Mutex
	current *edition
	tried   version       // the last that was seen, whether it was whole or not
	loading chan struct{} // is closed once that is known
}

// version tells the states of a file apart.
type version struct {
	fs.FileInfo
	// changed is the time of the last change, which unlike that of modification no copying program can set.
	changed int64
}

func (v version) is(other version) bool {
	return os.SameFile(v.FileInfo, other.FileInfo) && sameContent(v, other) && v.changed == other.changed
}

func sameContent(a, b fs.FileInfo) bool {
	return a.Size() == b.Size() && a.ModTime().Equal(b.ModTime())
}

func versionOf(name string) (version, error) {
	info, err := os.Stat(name)
	return version{info, changeTime(name)}, err
}

type edition struct {
	*archive.Archive
	inPlace *guarded // if it is no copy
}

// New opens the first edition. Report is told of each later one that is passed over because it is not whole.
func New(name string, open Open, report func(error)) (*File, error) {
	return start(&File{name: name, open: open, report: report, copyUpTo: maxCopied})
}

func start(f *File) (_ *File, err error) {
	f.tried, err = versionOf(f.name)
	if err == nil {
		f.current, err = f.read(nil)
	}
	return f, err
}

// Current returns the newest edition that is whole. Each stays open for as long as it is in use.
func (f *File) Current(ctx context.Context) (*archive.Archive, error) {
	if loading := f.look(); loading != nil {
		select {
		case <-loading:
		case <-time.After(patience):
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.current.inPlace != nil && !f.current.inPlace.isIntact() {
		return nil, ErrReplaced
	}
	return f.current.Archive, nil
}

// look starts to load the file if it has changed, and returns the channel of the loading that is under way, or nil.
func (f *File) look() <-chan struct{} {
	now, err := versionOf(f.name)
	f.mu.Lock()
	defer f.mu.Unlock()
	// A file that has gone is most likely about to come back.
	if f.loading == nil && err == nil && !now.is(f.tried) {
		f.tried, f.loading = now, make(chan struct{})
		go f.load(f.current.Archive)
	}
	return f.loading
}

func (f *File) load(old *archive.Archive) {
	next, err := f.read(old)
	if err == nil {
		// A downloader may write the end of a file before its middle.
		err = next.Check(context.Background(), func(int) {})
	}
	if err != nil {
		f.report(fmt.Errorf("%s has changed, but is no whole archive yet: %w", f.name, err))
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if err == nil {
		f.current = next
	}
	close(f.loading)
	f.loading = nil
}

func (f *File) read(old *archive.Archive) (*edition, error) {
	file, err := os.Open(f.name)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	time.Sleep(settleTime - min(time.Since(info.ModTime()).Abs(), settleTime))
	// The collector closes the file once nothing reads this edition any more.
	e := &edition{inPlace: &guarded{file, info}}
	source := io.NewSectionReader(e.inPlace, 0, info.Size())
	if info.Size() <= f.copyUpTo {
		// Without room for a copy, the file itself will do.
		if copied, err := privateCopy(io.NewSectionReader(source, 0, info.Size())); err == nil {
			source, e.inPlace = copied, nil
			_ = file.Close() // it was only read, and Windows cannot replace a file that is open
		}
	}
	e.Archive, err = f.open(source, info.Size(), old)
	return e, err
}

func privateCopy(file io.Reader) (*io.SectionReader, error) {
	held := new(scratch.Buffer)
	if _, err := io.CopyBuffer(held, file, make([]byte, 1<<20)); err != nil {
		return nil, errors.Join(err, held.Close())
	}
	copied := held.Reader()
	runtime.AddCleanup(copied, func(held *scratch.Buffer) { _ = held.Close() }, held)
	return copied, nil
}

// guarded never gives bytes that were written after it was opened.
type guarded struct {
	file   *os.File
	opened fs.FileInfo
}

func (g *guarded) isIntact() bool {
	now, err := g.file.Stat()
	return err == nil && sameContent(now, g.opened)
}

func (g *guarded) ReadAt(p []byte, offset int64) (int, error) {
	n, err := g.file.ReadAt(p, offset)
	if !g.isIntact() {
		return 0, ErrReplaced
	}
	return n, err
}
