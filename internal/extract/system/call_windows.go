//go:build freestanding

package system

import (
	"cmp"
	"unsafe"

	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/stub/internal/runtime"
)

//go:cgo_import_dynamic system.formatMessage FormatMessageW "kernel32.dll"
//go:cgo_import_dynamic system.getLastError GetLastError "kernel32.dll"
//go:cgo_import_dynamic system.multiByteToWideChar MultiByteToWideChar "kernel32.dll"
//go:cgo_import_dynamic system.sleep Sleep "kernel32.dll"
//go:cgo_import_dynamic system.wideCharToMultiByte WideCharToMultiByte "kernel32.dll"
var formatMessage, getLastError, multiByteToWideChar, sleep, wideCharToMultiByte uintptr

// Error codes of Windows.
const (
	errorFileNotFound   = 2
	errorPathNotFound   = 3
	errorAccessDenied   = 5
	errorGeneral        = 31
	errorInUse          = 32
	errorHandleEOF      = 38
	errorHandleDiskFull = 39
	errorFileExists     = 80
	errorDiskFull       = 112
	errorAlreadyExists  = 183
)

const (
	invalidHandle = ^uintptr(0)
	codePageUTF8  = 65001
)

// call calls a function whose result has 32 bits. Memory never moves, so an argument may be an address.
func call(function uintptr, args ...uintptr) uint32 { return uint32(runtime.Call(function, args...)) }

func address[T any](p *T) uintptr { return uintptr(unsafe.Pointer(p)) }

// wide is text in UTF-16 that ends in a NUL, of the greatest length that a path or a command line can have.
// With no collector, the stack is the place for it.
type wide [1 << 15]uint16

// set returns the address of the text. What is too long becomes empty, which every call refuses.
//
//go:noinline
func (w *wide) set(parts ...string) uintptr {
	length := 0
	for _, s := range parts {
		if s != "" {
			n := w.put(length, s)
			length += n
			if n == 0 || length >= len(w)-1 {
				length = 0
				break
			}
		}
	}
	w[length] = 0
	return address(w)
}

// put returns the number of units that s came to, or 0 if they do not fit.
func (w *wide) put(at int, s string) int {
	return int(call(multiByteToWideChar, codePageUTF8, 0, address(unsafe.StringData(s)), uintptr(len(s)), address(&w[at]), uintptr(len(w)-at)))
}

// goString returns the UTF-16 text at an address, in UTF-8.
//
//go:noinline
func goString(text uintptr) string {
	const toNUL = ^uintptr(0)
	var b []byte
	for {
		size := int(call(wideCharToMultiByte, codePageUTF8, 0, text, toNUL, address(unsafe.SliceData(b)), uintptr(len(b)), 0, 0))
		if b != nil {
			return unsafe.String(&b[0], max(size-1, 0))
		}
		b = make([]byte, max(size, 1))
	}
}

// failure returns nil if a call returned true, and else its cause.
//
//go:noinline
func failure(result uint32) error { return errorOf(causeOf(result)) }

// causeOf returns 0 if a call returned true, and else its code. It must come straight after that call: any other may change the code.
//
//go:noinline
func causeOf(result uint32) uint32 {
	if result != 0 {
		return 0
	}
	return cmp.Or(call(getLastError), errorGeneral)
}

//go:noinline
func errorOf(code uint32) error {
	switch code {
	case 0:
		return nil
	case errorFileNotFound, errorPathNotFound:
		return ErrNotFound
	case errorFileExists, errorAlreadyExists:
		return ErrExists
	case errorHandleDiskFull, errorDiskFull:
		return ErrFull
	}
	const fromSystemInOneLine = 0x1000 | 0x200 | 0xff
	var message [256]uint16
	call(formatMessage, fromSystemInOneLine, 0, uintptr(code), 0, address(&message), uintptr(len(message)), 0)
	words := goString(address(&message))
	if words == "" {
		words = "the system failed or refused "
	}
	return fault.Text(words + "(error " + wire.Decimal(int64(code)) + ")")
}

//go:noinline
func backslashed(path string) string {
	b := []byte(path)
	for i := range b {
		if b[i] == '/' {
			b[i] = '\\'
		}
	}
	return unsafe.String(unsafe.SliceData(b), len(b))
}

// lastElement returns what follows the last backslash.
//
//go:noinline
func lastElement(path string) string {
	start := len(path)
	for start > 0 && path[start-1] != '\\' {
		start--
	}
	return path[start:]
}
