//go:build freestanding

package system

import "github.com/sheaf/sheaf/stub/internal/runtime"

//go:cgo_import_dynamic system.attachConsole AttachConsole "kernel32.dll"
//go:cgo_import_dynamic system.getFileType GetFileType "kernel32.dll"
//go:cgo_import_dynamic system.setStdHandle SetStdHandle "kernel32.dll"
var attachConsole, getFileType, setStdHandle uintptr

func (f File) isOpen() bool { return call(getFileType, uintptr(f)) != 0 }

// JoinConsole gives a program with a window the console of the one that started it, if that has one. Streams that were
// redirected stay so. It reports whether messages now have somewhere to go.
func JoinConsole() bool {
	const parent, firstStream = 1<<32 - 1, -10
	streams := [...]File{Stdin(), Stdout(), Stderr()}
	for i := range streams {
		if !streams[i].isOpen() {
			streams[i] = 0
		}
	}
	if call(attachConsole, parent) == 0 {
		OpenNoConsole()
		return Stderr().isOpen()
	}
	for i, device := range [...]string{"CONIN$", "CONOUT$", "CONOUT$"} {
		if streams[i] == 0 && !standard(firstStream-i).isOpen() {
			var name wide
			streams[i], _ = open(name.set(device), genericRead|genericWrite, openExisting, 0) // or else it stays without
		}
		if streams[i] != 0 {
			call(setStdHandle, uintptr(firstStream-i), uintptr(streams[i]))
		}
	}
	return true
}

// Uptime returns the milliseconds since Windows started.
func Uptime() int64 { return int64(runtime.Call(getTickCount)) }
