//go:build freestanding

package system

import (
	"unsafe"

	"github.com/sheaf/sheaf/stub/internal/runtime"
)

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

func RemoveTree(path string) error {
	// Each level takes a descriptor, and a tree can be deeper than the usual soft limit.
	const openFiles = 7
	var limit struct{ soft, hard int }
	call(sysPrlimit, 0, openFiles, 0, address(&limit))
	call(sysPrlimit, 0, openFiles, address(&[2]int{limit.hard, limit.hard}), 0)
	result := workingFolder.remove(path)
	call(sysPrlimit, 0, openFiles, address(&limit), 0)
	return failure(result)
}

func (d Folder) Remove(name string) { d.remove(name) }

func (d Folder) remove(name string) int {
	result := callAt(sysUnlinkat, d, name, 0, 0)
	if result != isDirectory {
		return result
	}
	callAt(sysFchmodat, d, name, 0o700, 0)
	if inner, err := d.Enter(name); err == nil {
		for _, child := range inner.List() {
			inner.remove(child) // what stays makes the folder's own removal fail
		}
		inner.Close()
	}
	return callAt(sysUnlinkat, d, name, atRemoveFolder, 0)
}

func (d Folder) List() (names []string) {
	const lengthField, nameField = 16, 19 // of linux_dirent64
	readable, err := d.Enter(".")
	if err != nil {
		return nil
	}
	var listing [4096]byte
	for end := 1; end > 0; {
		end = call(sysGetdents, int(readable), address(&listing), len(listing), 0)
		for at := 0; at < end; at += int(*(*uint16)(unsafe.Pointer(&listing[at+lengthField]))) {
			if name := goString(&listing[at+nameField]); name != "." && name != ".." {
				names = append(names, string(listing[at+nameField:][:len(name)]))
			}
		}
	}
	readable.Close()
	return names
}

// Hold is flock, which also keeps systemd-tmpfiles out of the folder.
func Hold(path string, how Holding) (File, bool) {
	const shared, exclusive, noWait = 1, 2, 4
	folder, err := workingFolder.open(path, openDirectory)
	if err != nil {
		return 0, false
	}
	operation := [...]int{Shared: shared | noWait, Alone: exclusive | noWait, InTurn: exclusive}[how]
	for waited := 0; ; waited++ {
		result := call(sysFlock, int(folder), operation, 0, 0)
		if result == 0 {
			return File(folder), true
		}
		if result != wouldBlock || how == Alone || waited == briefWait {
			folder.Close()
			return 0, false
		}
		pause()
	}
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
	var s status
	return callAt(sysFstatat, d, name, address(&s), atNoFollow) == 0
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
	switch result {
	case 0:
		callAt(sysUtimensat, d, name, address(&[2]Time{t, t}), atNoFollow)
	case notPermitted, notImplemented, notSupported:
		return errNoLinks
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
	result := call(sysRenameat, int(d), text(from), int(d), text(ended))
	// The old name is there, so it is the new one that is refused. Some drivers for exFAT answer so.
	if result == notFound && callAt(sysFstatat, d, from, address(new(status)), atNoFollow) == 0 {
		return errBadName
	}
	return failure(result)
}

//go:noinline
func (d Folder) SetTime(t Time) {
	const leave = 1<<30 - 2 // UTIME_OMIT
	call(sysUtimensat, int(d), 0, address(&[2]Time{{0, leave}, t}), 0)
}

//go:noinline
func (d Folder) Mode() uint16 {
	var s status
	callAt(sysFstatat, d, ".", address(&s), 0)
	return uint16(s.mode & 0o7777)
}

//go:noinline
func (d Folder) SetMode(mode uint16) {
	const specialBits = 0o7000
	// Any chmod by someone outside the folder's group clears its set-group-ID bit.
	if now := d.Mode(); now&specialBits|mode != now {
		call(sysFchmod, int(d), int(now&specialBits|mode), 0, 0)
	}
}
