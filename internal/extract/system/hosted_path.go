//go:build !freestanding && unix

package system

import (
	"os"
	"path/filepath"
	"strconv"

	"golang.org/x/sys/unix"
)

// Getenv returns the value of a variable, or "".
func Getenv(name string) string { return os.Getenv(name) }

// UserName returns what tells this user from others, fit for a file's name.
func UserName() string { return strconv.Itoa(os.Geteuid()) }

// ProgramPath returns the absolute path of the running executable, with no link in it.
func ProgramPath() string {
	path, _ := os.Executable() // OpenProgram has found it
	if real, err := filepath.EvalSymlinks(path); err == nil {
		return real
	}
	return path
}

// Stat describes what is at a path. It does not follow a link at its end.
func Stat(path string) Status {
	var s unix.Stat_t
	if unix.Lstat(path, &s) != nil {
		return Status{}
	}
	timeOf := func(t unix.Timespec) Time {
		seconds, nanos := t.Unix()
		return Time{seconds, nanos}
	}
	return Status{
		Exists: true, IsFolder: s.Mode&unix.S_IFMT == unix.S_IFDIR, Mine: int(s.Uid) == os.Geteuid(), OthersMayWrite: s.Mode&0o022 != 0,
		OthersMayRead: s.Mode&0o044 == 0o044, OthersMayEnter: s.Mode&0o011 == 0o011,
		Size: s.Size, Modified: timeOf(s.Mtim), Changed: timeOf(s.Ctim),
	}
}

// Stat is the function of that name for a path from this folder, which may have several elements or be ".".
func (d Folder) Stat(path string) Status { return Stat(d.root.Name() + "/" + path) }

// Touch sets a folder's time of modification to now, if it can.
func Touch(path string) { _ = unix.Utimes(path, nil) }

// ListFolder returns the names in the folder at a path, or none if it cannot be read.
func ListFolder(path string) (names []string) {
	entries, _ := os.ReadDir(path)
	for _, e := range entries {
		names = append(names, e.Name())
	}
	return names
}

// ReadFile returns what can be read of a small file.
func ReadFile(path string) string {
	content, _ := os.ReadFile(path)
	return string(content)
}

// isScript tells text from a program for another processor.
func isScript(path string) bool {
	content := ReadFile(path)
	return !hasAny(content[:min(len(content), scriptHead)], "\x00")
}
