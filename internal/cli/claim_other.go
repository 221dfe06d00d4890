//go:build !unix

package cli

import (
	"io/fs"
	"os"
)

// createClaimed needs no lock on Windows, which removes no file while it is open.
func createClaimed(path string, mode fs.FileMode) (f *os.File, release func(), err error) {
	f, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	return f, func() {}, err
}

func removeUnclaimed(path string) bool { return os.Remove(path) == nil }
