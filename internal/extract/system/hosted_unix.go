//go:build !freestanding && unix

package system

import (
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
