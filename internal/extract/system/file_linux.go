//go:build freestanding

package system

import (
	"unsafe"

	"github.com/sheaf/sheaf/stub/internal/runtime"
)

// File and Folder are file descriptors.
type (
	File   int
	Folder int
)

const (
	workingFolder Folder = -100

	openWriteNew    = 0x1 | 0x40 | 0x80
	openCloseOnExec = 0x80000
	openPathOnly    = 0x200000
	atNoFollow      = 0x100
	atRemoveFolder  = 0x200
	renameNoReplace = 1
)

func Stdin() File  { return 0 }
func Stdout() File { return 1 }
func Stderr() File { return 2 }

const UsuallyMergesNames = false

func Objection(string) string { return "" }

//go:noinline
func (f File) IsTerminal() bool {
	const getSettings = 0x5401
	var settings [8]uint64
	return call(sysIoctl, int(f), getSettings, address(&settings), 0) == 0
}

func (f File) Read(p []byte) int {
	return max(0, call(sysRead, int(f), address(unsafe.SliceData(p)), len(p), 0))
}

// transfer repeats a read or a write until p is done, or the file has no more to give.
//
//go:noinline
func (f File) transfer(number int, p []byte, offset int64) (done int, err error) {
	for done < len(p) {
		n := call(number, int(f), address(&p[done]), len(p)-done, int(offset)+done)
		switch {
		case n > 0:
			done += n
		case n == wouldBlock: // a pipe that its other user has made non-blocking
			const writable = 4
			poll := [2]int32{int32(f), writable}
			call(sysPpoll, address(&poll), 1, 0, 0)
		case n == 0 && number != sysPread:
			return done, ErrFull
		default:
			return done, failure(n)
		}
	}
	return done, nil
}

func (f File) ReadAt(p []byte, offset int64) (int, error) { return f.transfer(sysPread, p, offset) }

func (f File) Write(p []byte) error {
	_, err := f.transfer(sysWrite, p, 0)
	return err
}

func (f File) WriteAt(p []byte, offset int64) error {
	_, err := f.transfer(sysPwrite, p, offset)
	return err
}

func (f File) Finish(mode uint16, t Time) error {
	Folder(f).SetTime(t)
	call(sysFchmod, int(f), int(mode), 0, 0)
	// The descriptor is gone whatever close returns, so it is never repeated.
	return failure(runtime.Syscall(sysClose, uintptr(f), 0, 0, 0, 0, 0))
}

func (f File) Close() { Folder(f).Close() }
