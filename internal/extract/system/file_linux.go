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
	Folder(f).SetAttributes(mode, t)
	// The descriptor is gone whatever close returns, so it is never repeated.
	return failure(runtime.Syscall(sysClose, uintptr(f), 0, 0, 0, 0, 0))
}

//go:noinline
func (d Folder) open(name string, flags int) (Folder, error) {
	fd := callAt(sysOpenat, d, name, flags|openCloseOnExec, 0o600)
	return Folder(fd), failure(fd)
}

func OpenFolder(path string) (Folder, error) {
	for end := 1; end <= len(path); end++ {
		if end == len(path) || path[end] == '/' {
			if err := MakeFolder(path[:end], 0o777); err != nil && !workingFolder.Has(path[:end]) {
				return 0, err
			}
		}
	}
	return workingFolder.open(path, openDirectory|openPathOnly)
}

func MakeFolder(path string, mode uint16) error { return workingFolder.MakeFolder(path, mode) }

func RemoveTree(path string) error { return failure(workingFolder.removeTree(path)) }

func (d Folder) removeTree(name string) int {
	const lengthField, nameField = 16, 19 // of linux_dirent64
	result := callAt(sysUnlinkat, d, name, 0, 0)
	if result != isDirectory {
		return result
	}
	callAt(sysFchmodat, d, name, 0o700, 0)
	if inner, err := d.Enter(name); err == nil {
		var listing [1024]byte
		for end := 1; end > 0; {
			end = call(sysGetdents, int(inner), address(&listing), len(listing), 0)
			for at := 0; at < end; at += int(*(*uint16)(unsafe.Pointer(&listing[at+lengthField]))) {
				if child := goString(&listing[at+nameField]); child != "." && child != ".." {
					inner.removeTree(child) // what stays makes the folder's own removal fail
				}
			}
		}
		inner.Close()
	}
	return callAt(sysUnlinkat, d, name, atRemoveFolder, 0)
}

func ForbidsPrograms(path string) bool {
	const flagsField, noExec = 10, 8 // of struct statfs
	var status [15]int
	call(sysStatfs, text(path+"\x00"), address(&status), 0, 0)
	return status[flagsField]&noExec != 0
}

func (d Folder) Close() { call(sysClose, int(d), 0, 0, 0) }

func (d Folder) Enter(name string) (Folder, error) { return d.open(name, openDirectory|openNoFollow) }

//go:noinline
func (d Folder) Has(name string) bool {
	var status [18]int
	return callAt(sysFstatat, d, name, address(&status), atNoFollow) == 0
}

//go:noinline
func (d Folder) MakeFolder(name string, mode uint16) error {
	return failure(callAt(sysMkdirat, d, name, int(mode), 0))
}

func (d Folder) Create(name string) (File, error) {
	fd, err := d.open(name, openWriteNew)
	return File(fd), err
}

func (d Folder) MakeLink(name, target string, t Time) error {
	result := call(sysSymlinkat, text(target+"\x00"), int(d), text(name+"\x00"), 0)
	if result == 0 {
		callAt(sysUtimensat, d, name, address(&[2]Time{t, t}), atNoFollow)
	}
	return failure(result)
}

func (d Folder) Rename(from, to string, replace bool) error {
	from, ended := from+"\x00", to+"\x00"
	if !replace {
		if runtime.Syscall(sysRenameat2, uintptr(d), uintptr(text(from)), uintptr(d), uintptr(text(ended)), renameNoReplace, 0) == 0 {
			return nil
		}
		// Some file systems lack that call. There a look beforehand has to do.
		if d.Has(to) {
			return ErrExists
		}
	}
	return failure(call(sysRenameat, int(d), text(from), int(d), text(ended)))
}

func (d Folder) Remove(name string) { callAt(sysUnlinkat, d, name, 0, 0) }

//go:noinline
func (d Folder) SetAttributes(mode uint16, t Time) {
	const leave = 1<<30 - 2 // UTIME_OMIT
	call(sysUtimensat, int(d), 0, address(&[2]Time{{0, leave}, t}), 0)
	call(sysFchmod, int(d), int(mode), 0, 0)
}
