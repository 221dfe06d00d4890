//go:build freestanding

package system

import (
	"unsafe"

	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/stub/internal/runtime"
)

// Results of a system call that has failed.
const (
	notPermitted   = -1
	notFound       = -2
	interrupted    = -4
	wouldBlock     = -11
	isDirectory    = -21
	notImplemented = -38
	notSupported   = -95
)

// call makes a system call, again if a signal cuts it short. Memory never moves, so an argument may be an address.
//
//go:noinline
func call(number, a, b, c, d int) int {
	for {
		if result := runtime.Syscall(uintptr(number), uintptr(a), uintptr(b), uintptr(c), uintptr(d), 0, 0); result != interrupted {
			return result
		}
	}
}

// pause lets a millisecond pass.
func pause() { call(sysPpoll, 0, 0, address(&Time{Nanos: 1e6}), 0) }

// callAt makes a system call that takes a folder and a name.
//
//go:noinline
func callAt(number int, d Folder, name string, a, b int) int {
	return call(number, int(d), text(name+"\x00"), a, b)
}

func address[T any](p *T) int { return int(uintptr(unsafe.Pointer(p))) }

func text(s string) int { return address(unsafe.StringData(s)) }

// goString returns the text before a NUL.
//
//go:noinline
func goString(p *byte) string {
	n := 0
	for *(*byte)(unsafe.Add(unsafe.Pointer(p), n)) != 0 {
		n++
	}
	return unsafe.String(p, n)
}

// causes holds error numbers, each with its text and a NUL.
const causes = "\x01operation not permitted\x00\x02" + ErrNotFound + "\x00\x05input/output error\x00" +
	"\x07the arguments are too long\x00\x08not a program for this system\x00\x09the stream is closed\x00" +
	"\x0btoo many processes\x00\x0cout of memory\x00\x0dpermission denied\x00\x10the file is in use\x00" +
	"\x11" + ErrExists + "\x00\x14" + ErrNotFolder + "\x00\x15" + errIsFolder + "\x00\x16" + errBadName + "\x00" +
	"\x17too many open files\x00\x18too many open files\x00\x1athe file is in use\x00\x1bfile too large\x00" +
	"\x1c" + ErrFull + "\x00\x1eread-only file system\x00\x1ftoo many folders\x00\x20broken pipe\x00" +
	"\x24file name too long\x00\x28" + ErrNotFolder + "\x00\x54" + errBadName + "\x00\x7a" + ErrFull + "\x00"

// failure returns nil unless the result is that of a failed call.
//
//go:noinline
func failure(result int) error {
	if result >= 0 {
		return nil
	}
	for rest := string(causes); rest != ""; {
		cause := goString(unsafe.StringData(rest))
		if int(cause[0]) == -result {
			return fault.Text(cause[1:])
		}
		rest = rest[len(cause)+1:]
	}
	return fault.Text("the file system failed or refused (errno " + wire.Decimal(int64(-result)) + ")")
}
