//go:build !freestanding

package system

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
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
	case errors.Is(err, syscall.ENOSPC), errors.Is(err, syscall.EDQUOT):
		return ErrFull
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

// Finish gives a created file its permissions and time, as far as its file system keeps them, and closes it.
func (f File) Finish(mode uint16, t Time) error {
	_ = f.file.Chmod(fs.FileMode(mode))
	err := f.file.Close()
	_ = f.folder.Chtimes(filepath.Base(f.file.Name()), time.Time{}, time.Unix(t.Seconds, t.Nanos))
	return plain(err)
}

// Folder is an open folder. Its methods take one element of a path, and never follow a link. Threads may share it.
type Folder struct{ root *os.Root }

// OpenFolder opens the folder at a path of the user's, and first makes what is missing of it. It follows links.
func OpenFolder(path string) (Folder, error) {
	if err := os.MkdirAll(path, 0o777); err != nil {
		return Folder{}, plain(err)
	}
	root, err := os.OpenRoot(path)
	return Folder{root}, plain(err)
}

// MakeFolder makes a folder at a path where nothing is yet. The umask applies to the mode.
func MakeFolder(path string, mode uint16) error { return plain(os.Mkdir(path, fs.FileMode(mode))) }

// RemoveTree removes a folder with all that is in it, whatever the permissions. It follows no link.
func RemoveTree(path string) error {
	_ = filepath.WalkDir(path, func(path string, d fs.DirEntry, err error) error {
		if err == nil && d.IsDir() {
			_ = os.Chmod(path, 0o700) // RemoveAll reports what this leaves locked
		}
		return nil
	})
	return plain(os.RemoveAll(path))
}

// Close closes the folder.
func (d Folder) Close() { _ = d.root.Close() }

// Enter opens a folder inside this one. It fails with ErrNotFound, or with ErrNotFolder for a file or a link.
func (d Folder) Enter(name string) (Folder, error) {
	info, err := d.root.Lstat(name)
	if err != nil {
		return Folder{}, plain(err)
	}
	if info.Mode().Type() != fs.ModeDir {
		return Folder{}, ErrNotFolder
	}
	// Should a link take the folder's place just now, os.Root still keeps it from leading outside.
	root, err := d.root.OpenRoot(name)
	return Folder{root}, plain(err)
}

// Has reports whether anything has the name.
func (d Folder) Has(name string) bool {
	_, err := d.root.Lstat(name)
	return err == nil
}

// MakeFolder makes a folder, or fails with ErrExists. The umask applies to the mode.
func (d Folder) MakeFolder(name string, mode uint16) error {
	return plain(d.root.Mkdir(name, fs.FileMode(mode)))
}

// Create makes a file that only its owner can read, or fails with ErrExists.
func (d Folder) Create(name string) (File, error) {
	file, err := d.root.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	return File{file, d.root}, plain(err)
}

// MakeLink makes a symbolic link, or fails with ErrExists.
func (d Folder) MakeLink(name, target string, t Time) error {
	err := d.root.Symlink(target, name)
	if err == nil {
		d.setLinkTime(name, t)
	}
	return plain(err)
}

// Rename renames a file or a link in one step. Unless it may replace what has the new name, that is ErrExists.
func (d Folder) Rename(from, to string, replace bool) error {
	if runtime.GOOS == "windows" || runtime.GOOS == "darwin" {
		return d.renameUnlessTaken(from, to, replace)
	}
	return d.rename(from, to, replace)
}

func (d Folder) rename(from, to string, replace bool) error {
	if !replace {
		// A hard link never replaces. Where there are none, or they are slow, a look beforehand has to do.
		if runtime.GOOS != "windows" && d.root.Link(from, to) == nil {
			return plain(d.root.Remove(from))
		}
		if d.Has(to) {
			return ErrExists
		}
	}
	err := plain(d.root.Rename(from, to))
	if err == ErrExists && replace {
		return syscall.EISDIR // what package os means by it
	}
	return err
}

// Remove removes a file or a link, if it can.
func (d Folder) Remove(name string) {
	// Wine 8 lacks the call by which os.Root removes.
	if d.root.Remove(name) != nil && runtime.GOOS == "windows" {
		_ = os.Remove(filepath.Join(d.root.Name(), name))
	}
}

// SetAttributes gives the folder its permissions and time, as far as its file system keeps them.
func (d Folder) SetAttributes(mode uint16, t Time) {
	_ = d.root.Chtimes(".", time.Time{}, time.Unix(t.Seconds, t.Nanos))
	_ = d.root.Chmod(".", fs.FileMode(mode))
}
