//go:build !freestanding

package system

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
)

// Args returns the arguments, without the program's name.
func Args() []string { return os.Args[1:] }

// ProgramName returns the last element of the path that the program was started by.
func ProgramName() string { return filepath.Base(os.Args[0]) }

// OpenProgram opens the running executable, and returns its size.
func OpenProgram() (File, int64, error) {
	path, err := os.Executable()
	if err != nil {
		return File{}, 0, err
	}
	return OpenFile(path)
}

// OpenFile opens a file to read, and returns its size.
func OpenFile(path string) (File, int64, error) {
	file, err := os.Open(path)
	if err != nil {
		return File{}, 0, plain(err)
	}
	info, err := file.Stat()
	if err != nil {
		return File{}, 0, plain(err)
	}
	return File{file: file}, info.Size(), nil
}

// TempFolder returns the path of the folder for temporary files.
func TempFolder() string { return os.TempDir() }

// TempVariable is the environment variable that moves it.
const TempVariable = "TMPDIR"

// Random returns a number that another process is unlikely to have.
func Random() uint32 { return rand.Uint32() }

// Thread runs one function at a time beside its caller.
type Thread struct{ running sync.WaitGroup }

// Start reports whether the system had a thread to run the function on. If so, Wait must follow.
func (t *Thread) Start(run func()) bool {
	t.running.Go(run)
	return true
}

// Wait returns when the function has.
func (t *Thread) Wait() { t.running.Wait() }
