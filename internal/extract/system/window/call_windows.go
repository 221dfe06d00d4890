//go:build freestanding

package window

import (
	"unicode/utf16"
	"unicode/utf8"
	"unsafe"

	"github.com/sheaf/sheaf/stub/internal/runtime"
)

//go:cgo_import_dynamic window.getUserDefaultUILanguage GetUserDefaultUILanguage "kernel32.dll"
var getUserDefaultUILanguage uintptr

// call calls a function whose result has 32 bits.
func call(function uintptr, args ...uintptr) int32 { return int32(runtime.Call(function, args...)) }

func address[T any](p *T) uintptr { return uintptr(unsafe.Pointer(p)) }

// appendWide adds text in UTF-16 and a NUL. An edit control breaks a line only at CR LF.
//
//go:noinline
func appendWide(units []uint16, text string) []uint16 {
	for i, r := range text {
		if r == '\n' && (i == 0 || text[i-1] != '\r') {
			units = append(units, '\r')
		}
		units = utf16.AppendRune(units, r)
	}
	return append(units, 0)
}

// wide returns the address of text in UTF-16, which stays there.
//
//go:noinline
func wide(text string) uintptr { return address(&appendWide(nil, text)[0]) }

func narrow(units []uint16) string {
	var text []byte
	for _, r := range utf16.Decode(units) {
		text = utf8.AppendRune(text, r)
	}
	return string(text)
}

// String returns the phrase in the language that the user has Windows in.
//
//go:noinline
func (p Phrase) String() string { return p.in(uint16(call(getUserDefaultUILanguage))) }
