//go:build freestanding

package system

import (
	"unsafe"

	"github.com/sheaf/sheaf/stub/internal/runtime"
)

//go:cgo_import_dynamic system.closeHandle CloseHandle "kernel32.dll"
//go:cgo_import_dynamic system.createFile CreateFileW "kernel32.dll"
//go:cgo_import_dynamic system.getConsoleMode GetConsoleMode "kernel32.dll"
//go:cgo_import_dynamic system.getStdHandle GetStdHandle "kernel32.dll"
//go:cgo_import_dynamic system.readFile ReadFile "kernel32.dll"
//go:cgo_import_dynamic system.setFileInformationByHandle SetFileInformationByHandle "kernel32.dll"
//go:cgo_import_dynamic system.writeConsole WriteConsoleW "kernel32.dll"
//go:cgo_import_dynamic system.writeFile WriteFile "kernel32.dll"
var closeHandle, createFile, getConsoleMode, getStdHandle, readFile, setFileInformationByHandle, writeConsole,
	writeFile uintptr

// File is a handle.
type File uintptr

// Rights, dispositions and attributes of a file.
const (
	genericRead     = 0x80000000
	genericWrite    = 0x40000000
	writeAttributes = 0x100
	listFolder      = 0x1

	shareAllButDelete = 3
	shareAll          = 7

	alsoFolders = 0x2000000

	createNew    = 1
	openExisting = 3

	attributeReadOnly = 0x1
	attributeFolder   = 0x10
	attributeArchive  = 0x20
	attributeNormal   = 0x80
	noAttributes      = 1<<32 - 1
)

// A time of Windows counts ticks since 1601.
const from1601To1970, ticksInSecond = 11644473600, 10_000_000

// maxTransfer keeps the length of a read or a write within 32 bits.
const maxTransfer = 1 << 30

func Stdin() File  { return standard(-10) }
func Stdout() File { return standard(-11) }
func Stderr() File { return standard(-12) }

//go:noinline
func standard(number int) File { return File(runtime.Call(getStdHandle, uintptr(number))) }

// open lets others do anything to the file.
//
//go:noinline
func open(path, rights, disposition, flags uintptr) (File, error) {
	file, cause := openSharing(path, rights, shareAll, disposition, flags)
	return file, errorOf(cause)
}

// openSharing returns the code of a failure, or 0.
//
//go:noinline
func openSharing(path, rights, sharing, disposition, flags uintptr) (file File, cause uint32) {
	handle := runtime.Call(createFile, path, rights, sharing, 0, disposition, flags, 0)
	if handle == invalidHandle {
		return 0, causeOf(0)
	}
	return File(handle), 0
}

//go:noinline
func (f File) IsTerminal() bool {
	var mode uint32
	return call(getConsoleMode, uintptr(f), address(&mode)) != 0
}

func (f File) Read(p []byte) int {
	var n uint32
	call(readFile, uintptr(f), address(unsafe.SliceData(p)), uintptr(len(p)), address(&n), 0)
	return int(n)
}

// transfer repeats a read or a write until p is done, or the file has no more to give.
// A negative offset stands for the stream's own position.
//
//go:noinline
func (f File) transfer(function uintptr, p []byte, offset int64) (done int, err error) {
	for done < len(p) {
		overlapped := [4]int64{2: offset + int64(done)}
		var position uintptr
		if offset >= 0 {
			position = address(&overlapped)
		}
		var n uint32
		ok := call(function, uintptr(f), address(&p[done]), uintptr(min(len(p)-done, maxTransfer)), address(&n), position)
		switch {
		case ok == 0 && call(getLastError) != errorHandleEOF:
			return done, failure(ok)
		case n == 0 && function == readFile:
			return done, nil
		case n == 0:
			return done, ErrFull
		}
		done += int(n)
	}
	return done, nil
}

func (f File) ReadAt(p []byte, offset int64) (int, error) { return f.transfer(readFile, p, offset) }

//go:noinline
func (f File) WriteAt(p []byte, offset int64) error {
	_, err := f.transfer(writeFile, p, offset)
	return err
}

// Write gives a console UTF-16, which it shows whatever its code page.
//
//go:noinline
func (f File) Write(p []byte) error {
	if !f.IsTerminal() {
		return f.WriteAt(p, -1)
	}
	const most = 8 << 10 // old consoles refuse much more
	var text wide
	for len(p) > 0 {
		n := min(len(p), most)
		for n < len(p) && n < most+3 && p[n]&0xc0 == 0x80 {
			n++ // to the end of the character
		}
		var written uint32
		units := text.put(0, unsafe.String(&p[0], n))
		if err := failure(call(writeConsole, uintptr(f), address(&text), uintptr(units), address(&written), 0)); err != nil {
			return err
		}
		p = p[n:]
	}
	return nil
}

func (f File) Close() { call(closeHandle, uintptr(f)) }

// Finish makes a file read-only if its owner may not write it. Windows has no other part of a mode.
func (f File) Finish(mode uint16, t Time) error {
	if mode&0o200 == 0 {
		return f.finish(t, attributeArchive|attributeReadOnly)
	}
	return f.finish(t, 0)
}

// finish sets the time, and the attributes unless they are 0, and closes the file.
//
//go:noinline
func (f File) finish(t Time, attributes int64) error {
	const fileBasicInfo = 0
	info := [5]int64{2: max(1, (t.Seconds+from1601To1970)*ticksInSecond+t.Nanos/100), 4: attributes}
	call(setFileInformationByHandle, uintptr(f), fileBasicInfo, address(&info), unsafe.Sizeof(info))
	return failure(call(closeHandle, uintptr(f)))
}
