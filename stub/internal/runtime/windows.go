//go:build freestanding && windows

package runtime

import "unsafe"

// The linker fills in a variable that is named in such a directive, in this package or any other.

//go:cgo_import_dynamic runtime.closeHandle CloseHandle "kernel32.dll"
//go:cgo_import_dynamic runtime.createThread CreateThread "kernel32.dll"
//go:cgo_import_dynamic runtime.exitProcess ExitProcess "kernel32.dll"
//go:cgo_import_dynamic runtime.exitThread ExitThread "kernel32.dll"
//go:cgo_import_dynamic runtime.getStdHandle GetStdHandle "kernel32.dll"
//go:cgo_import_dynamic runtime.setConsoleCtrlHandler SetConsoleCtrlHandler "kernel32.dll"
//go:cgo_import_dynamic runtime.sleep Sleep "kernel32.dll"
//go:cgo_import_dynamic runtime.virtualAlloc VirtualAlloc "kernel32.dll"
//go:cgo_import_dynamic runtime.waitForSingleObject WaitForSingleObject "kernel32.dll"
//go:cgo_import_dynamic runtime.writeFile WriteFile "kernel32.dll"
var closeHandle, createThread, exitProcess, exitThread, getStdHandle, setConsoleCtrlHandler, sleep,
	virtualAlloc, waitForSingleObject, writeFile uintptr

// Call calls a function of Windows with up to 12 arguments. Memory never moves, so they may be addresses.
//
//go:noescape
func Call(function uintptr, args ...uintptr) uintptr

// threadEntry returns the address at which Windows starts a thread.
func threadEntry() uintptr

// Interrupted is set when Ctrl+C is pressed or the console is closed, after CatchInterrupts.
var Interrupted bool

// CatchInterrupts keeps those from ending the process at once.
func CatchInterrupts() { Call(setConsoleCtrlHandler, handlerEntry(), 1) }

// handlerEntry returns the address of the function that Windows then calls.
func handlerEntry() uintptr

func start() {
	HasCRC = hasSSE42()
	programMain()
	Call(exitProcess, 0)
}

// ReportFatal, if set, is told why the program is about to end, since one with a window has no console.
var ReportFatal func(message string)

func fatal(message string) {
	const standardError = 1<<32 - 12
	var written uint32
	Call(writeFile, Call(getStdHandle, standardError), uintptr(unsafe.Pointer(unsafe.StringData(message))),
		uintptr(len(message)), uintptr(unsafe.Pointer(&written)), 0)
	if report := ReportFatal; report != nil {
		ReportFatal = nil // it may run out of memory itself
		report(message)
	}
	Call(exitProcess, 1)
}

const blockSize = 4 << 20

func grow(size uintptr) unsafe.Pointer {
	const commitAndReserve, readWrite = 0x3000, 4
	return unsafe.Add(nil, Call(virtualAlloc, 0, size, commitAndReserve, readWrite))
}

// The whole stack is committed at once, because Go's large frames would step over a guard page.
func (t *Thread) start() bool {
	t.handle = Call(createThread, 0, threadStack, threadEntry(), uintptr(unsafe.Pointer(t)), 0, 0)
	return t.handle != 0
}

func threadMain(t *Thread) {
	t.run()
	Call(exitThread, 0)
}

// Wait returns when the thread has ended.
func (t *Thread) Wait() {
	const forever = 1<<32 - 1
	Call(waitForSingleObject, t.handle, forever)
	Call(closeHandle, t.handle)
}
