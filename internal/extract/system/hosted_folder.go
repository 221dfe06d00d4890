//go:build !freestanding

package system

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"syscall"
	"time"
)

// UsuallyMergesNames says that most volumes of this system take A.txt and a.txt for one name.
const UsuallyMergesNames = runtime.GOOS == "windows" || runtime.GOOS == "darwin"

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
	// On Windows this holds for a reparse point too, unless it is a link or a junction.
	if !info.IsDir() {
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
	switch {
	case err == nil:
		d.setLinkTime(name, t)
	case errors.Is(err, errors.ErrUnsupported), errors.Is(err, syscall.EPERM):
		return errNoLinks
	}
	return plain(err)
}

// looking keeps another thread from taking a name between a look at it and the rename.
var looking sync.Mutex

// Rename renames a file or a link in one step. Unless it may replace what has the new name, that is ErrExists.
func (d Folder) Rename(from, to string, replace bool) error {
	if !replace {
		// A hard link never replaces. Where there are none, or they are slow, a look beforehand has to do.
		if runtime.GOOS != "windows" && d.root.Link(from, to) == nil {
			return plain(d.root.Remove(from))
		}
		looking.Lock()
		defer looking.Unlock()
		if d.Has(to) {
			return ErrExists
		}
	}
	if replace && runtime.GOOS == "windows" {
		d.unlock(to)
	}
	for pause := firstPause; ; pause *= 2 {
		err := d.root.Rename(from, to)
		if err == nil {
			return nil
		}
		if info, absent := d.root.Lstat(to); absent == nil && info.IsDir() {
			return errIsFolder
		}
		if errors.Is(err, fs.ErrNotExist) && d.Has(from) {
			return errBadName // some drivers for exFAT answer so
		}
		if !mayBeOpen(err) || pause > lastPause {
			return plain(err)
		}
		time.Sleep(time.Duration(pause) * time.Millisecond)
	}
}

// unlock makes a read-only file writable, since Windows renames nothing over it.
func (d Folder) unlock(name string) {
	if info, err := d.root.Lstat(name); err == nil && info.Mode().IsRegular() && info.Mode()&0o200 == 0 {
		_ = d.root.Chmod(name, 0o666) // or else the rename says why not
	}
}

// List returns the names in the folder, or none if it cannot be read.
func (d Folder) List() []string {
	folder, err := d.root.Open(".")
	if err != nil {
		return nil
	}
	defer folder.Close() //nolint:errcheck // only read
	names, _ := folder.Readdirnames(0)
	return names
}

// Remove removes a file, a link or a whole folder, if it can.
func (d Folder) Remove(name string) {
	// Wine 8 lacks the call by which os.Root removes.
	if d.root.RemoveAll(name) != nil && runtime.GOOS == "windows" {
		removeByPath(filepath.Join(d.root.Name(), name))
	}
}

// removeByPath removes a file, or a folder of files.
func removeByPath(path string) {
	if os.Remove(path) != nil {
		children, _ := os.ReadDir(path)
		for _, child := range children {
			_ = os.Remove(filepath.Join(path, child.Name()))
		}
		_ = os.Remove(path)
	}
}

// SetTime gives the folder its time of modification, as far as its file system keeps that.
func (d Folder) SetTime(t Time) { _ = d.root.Chtimes(".", time.Time{}, time.Unix(t.Seconds, t.Nanos)) }

// Mode returns the folder's permissions.
func (d Folder) Mode() uint16 { return uint16(d.mode().Perm()) }

func (d Folder) mode() fs.FileMode {
	info, err := d.root.Stat(".")
	if err != nil {
		return 0
	}
	return info.Mode()
}

// SetMode sets the folder's permissions, and keeps its set-ID and sticky bits. On Windows it does nothing.
func (d Folder) SetMode(mode uint16) {
	// Any chmod by someone outside the folder's group clears its set-group-ID bit.
	if now := d.mode(); now.Perm() != fs.FileMode(mode) && runtime.GOOS != "windows" {
		_ = d.root.Chmod(".", now&^fs.ModePerm|fs.FileMode(mode))
	}
}
