//go:build !freestanding

package system

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"golang.org/x/term"
)

// plain leaves out the paths that package os adds, which callers know better.
func plain(err error) error {
	if path, ok := errors.AsType[*fs.PathError](err); ok {
		err = path.Err
	} else if link, ok := errors.AsType[*os.LinkError](err); ok {
		err = link.Err
	}
	switch {
	case errors.Is(err, fs.ErrExist):
		return ErrExists
	case errors.Is(err, fs.ErrNotExist):
		return ErrNotFound
	case isFull(err):
		return ErrFull
	case errors.Is(err, syscall.EILSEQ), errors.Is(err, syscall.EINVAL):
		return errBadName
	}
	return err
}

// File is an open file or a standard stream.
type File struct {
	file   *os.File
	folder *os.Root // that it was created in
}

// Stdin returns the standard input.
func Stdin() File { return File{file: os.Stdin} }

// Stdout returns the standard output.
func Stdout() File { return File{file: os.Stdout} }

// Stderr returns the standard error.
func Stderr() File { return File{file: os.Stderr} }

// IsTerminal reports whether a person is at the other end.
func (f File) IsTerminal() bool { return term.IsTerminal(int(f.file.Fd())) }

// TerminalSize returns zeros if the file is no terminal, or one of no known size.
func (f File) TerminalSize() (rows, columns int) {
	columns, rows, _ = term.GetSize(int(f.file.Fd()))
	return rows, columns
}

// Read reads what is there, and returns 0 at the end or after a failure.
func (f File) Read(p []byte) int {
	n, _ := f.file.Read(p)
	return n
}

// ReadAt fills p. At the end of the file it returns less, with no error or with io.EOF. Threads may share it.
func (f File) ReadAt(p []byte, offset int64) (int, error) { return f.file.ReadAt(p, offset) }

// Write writes all of p.
func (f File) Write(p []byte) error {
	_, err := f.file.Write(p)
	return plain(err)
}

// WriteAt writes all of p. Threads may share it.
func (f File) WriteAt(p []byte, offset int64) error {
	_, err := f.file.WriteAt(p, offset)
	return plain(err)
}

// Close closes a file that has not been written to, or lets go of what Hold returned.
func (f File) Close() { _ = f.file.Close() }

// Finish gives a created file its permissions and time, as far as its file system keeps them, and closes it.
func (f File) Finish(mode uint16, t Time) error {
	_ = f.file.Chmod(fs.FileMode(mode))
	err := f.file.Close()
	_ = f.folder.Chtimes(filepath.Base(f.file.Name()), time.Time{}, time.Unix(t.Seconds, t.Nanos))
	return plain(err)
}
