//go:build unix

package cli

import (
	"errors"
	"io/fs"
	"os"

	"golang.org/x/sys/unix"
)

// createClaimed makes a new file that removeUnclaimed spares until release is called, even once the file is closed.
func createClaimed(path string, mode fs.FileMode) (f *os.File, release func(), err error) {
	for {
		f, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
		if err != nil {
			return nil, nil, err
		}
		// The lock lasts as long as any copy of the descriptor.
		claim, err := unix.Dup(int(f.Fd()))
		if err != nil {
			return nil, nil, errors.Join(err, f.Close(), os.Remove(path))
		}
		release = func() { _ = unix.Close(claim) }
		// Where the volume has no locks, no other run gets one either, and so none removes the file.
		_ = unix.Flock(claim, unix.LOCK_EX)
		if exists(path) {
			return f, release, nil
		}
		// Another run removed it in the moment before the lock.
		release()
		_ = f.Close()
	}
}

func removeUnclaimed(path string) bool {
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer f.Close() //nolint:errcheck // only read
	return unix.Flock(int(f.Fd()), unix.LOCK_SH|unix.LOCK_NB) == nil && os.Remove(path) == nil
}
