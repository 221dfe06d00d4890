//go:build !freestanding && unix

package system

import (
	"errors"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// Objection says why the system cannot take one element of a path for the name of a file, or returns "".
func Objection(string) string { return "" }

// ForbidsPrograms reports whether the folder at a path is on a file system that is mounted noexec.
func ForbidsPrograms(path string) bool {
	probe, err := os.CreateTemp(path, "")
	if err != nil {
		return false
	}
	forbidden := probe.Chmod(0o700) == nil && unix.Access(probe.Name(), unix.X_OK) != nil
	_, _ = probe.Close(), os.Remove(probe.Name())
	return forbidden
}

func (d Folder) setLinkTime(name string, t Time) {
	if folder, err := d.root.Open("."); err == nil {
		at, _ := unix.TimeToTimespec(time.Unix(t.Seconds, t.Nanos))
		_ = unix.UtimesNanoAt(int(folder.Fd()), name, []unix.Timespec{at, at}, unix.AT_SYMLINK_NOFOLLOW)
		_ = folder.Close()
	}
}

func isFull(err error) bool { return errors.Is(err, unix.ENOSPC) || errors.Is(err, unix.EDQUOT) }

// An open file never hinders a rename here.
func mayBeOpen(error) bool { return false }

// Hold holds the folder at a path until the result is closed, and reports whether it could.
func Hold(path string, how Holding) (File, bool) {
	folder, err := os.OpenFile(path, os.O_RDONLY|unix.O_DIRECTORY, 0)
	if err != nil {
		return File{}, false
	}
	operation := [...]int{Shared: unix.LOCK_SH | unix.LOCK_NB, Alone: unix.LOCK_EX | unix.LOCK_NB, InTurn: unix.LOCK_EX}[how]
	for waited := 0; ; waited++ {
		err := unix.Flock(int(folder.Fd()), operation)
		if err == nil {
			return File{file: folder}, true
		}
		if err != unix.EINTR && (err != unix.EWOULDBLOCK || how == Alone || waited >= briefWait) {
			_ = folder.Close()
			return File{}, false
		}
		time.Sleep(time.Millisecond)
	}
}
