//go:build linux || darwin || windows

package format

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"sync"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/archive/glob"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/info"
	"github.com/sheaf/sheaf/internal/decode/recipe"
	"github.com/sheaf/sheaf/internal/extract"
)

// Why a name is left out of an extraction, to test for with [errors.Is].
var (
	// ErrExists says that something has the name already, which [ExtractOptions.Overwrite] would replace.
	ErrExists error = extract.ErrExists
	// ErrDiskFull ends an extraction, so names that are not listed may be missing too.
	ErrDiskFull error = extract.ErrFull
)

// ExtractOptions adjust an extraction. The zero value writes every file and replaces none.
type ExtractOptions struct {
	// Names chooses files and folders by name or glob. An empty list means all of them. If one matches nothing,
	// nothing is written, and the error matches [fs.ErrNotExist].
	Names []string
	// Overwrite replaces files that exist.
	Overwrite bool
	// Progress, unless nil, is told how many bytes of the chosen files are done. Its calls do not overlap.
	Progress func(done, total int64)
	// Warn, unless nil, is told of another extraction's temporary file that has to stay in the folder.
	Warn func(message string)
}

// ExtractError lists the names that an extraction left out. [errors.Is] looks at the cause of each.
type ExtractError struct {
	// LeftOut has at least one element. Each Path is a name in the archive.
	LeftOut []*fs.PathError
}

func (e *ExtractError) Error() string {
	if more := len(e.LeftOut) - 1; more > 0 {
		return fmt.Sprintf("%v, and %s left out", e.LeftOut[0], info.Count(int64(more), "more name"))
	}
	return e.LeftOut[0].Error()
}

// Unwrap returns LeftOut.
func (e *ExtractError) Unwrap() []error {
	errs := make([]error, len(e.LeftOut))
	for i, err := range e.LeftOut {
		errs[i] = err
	}
	return errs
}

// Extract writes files into a folder, which it makes if need be, with their modes and times. It counts what it wrote if that is
// all that was chosen. An installer's command is never run.
//
// It exists on Linux, macOS and Windows.
//
// It is safe on an archive from a stranger: nothing is written outside the folder or through a symbolic link. A file gets
// its name only once it is whole, even if ctx ends. It goes on after a name that fails, and then returns an [*ExtractError].
func (a *Archive) Extract(ctx context.Context, folder string, options ExtractOptions) (Totals, error) {
	c := a.inner().Container()
	if a.inner().IsUpdate() && c.Base == nil {
		return Totals{}, recipe.MissingBase(c)
	}
	entries, err := a.inner().Entries()
	if err != nil {
		return Totals{}, err
	}
	return extractEntries(ctx, c, entries, folder, options)
}

// Extract writes what was saved, as [Archive.Extract] does. What has lost its name, and the intact parts of damaged files,
// go into a folder named lost+found.
func (s *Salvaged) Extract(ctx context.Context, folder string, options ExtractOptions) (Totals, error) {
	return extractEntries(ctx, s.archive, s.entries, folder, options)
}

func extractEntries(ctx context.Context, from *container.Archive, entries []container.Entry, folder string, options ExtractOptions) (Totals, error) {
	entries, err := glob.Choose(entries, options.Names)
	if err != nil {
		return Totals{}, err
	}
	totals := Totals(info.Total(entries))
	job := extract.Job{
		Archive: from, Codecs: archive.Codecs, Entries: entries, Overwrite: options.Overwrite,
		Progress: addingUp(options.Progress, totals.Bytes), Warn: options.Warn, Stopped: func() bool { return ctx.Err() != nil },
	}
	failures, err := job.Extract(folder)
	switch {
	case errors.Is(err, extract.ErrStopped):
		return Totals{}, ctx.Err()
	case err != nil:
		return Totals{}, &fs.PathError{Op: "open", Path: folder, Err: err}
	case len(failures) == 0:
		return totals, nil
	}
	failed := new(ExtractError)
	for _, f := range failures {
		failed.LeftOut = append(failed.LeftOut, &fs.PathError{Op: "extract", Path: f.Name, Err: f.Err})
	}
	return Totals{}, failed
}

// addingUp turns the sizes that a job's threads report into a running sum.
func addingUp(progress func(done, total int64), total int64) func(bytes int) {
	if progress == nil {
		return nil
	}
	var mutex sync.Mutex
	var done int64
	return func(bytes int) {
		mutex.Lock()
		defer mutex.Unlock()
		done += int64(bytes)
		progress(done, total)
	}
}
