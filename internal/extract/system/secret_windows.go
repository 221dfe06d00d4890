//go:build freestanding

package system

//go:cgo_import_dynamic system.readConsole ReadConsoleW "kernel32.dll"
//go:cgo_import_dynamic system.setConsoleMode SetConsoleMode "kernel32.dll"
var readConsole, setConsoleMode uintptr

type terminal struct {
	in, out File
	before  uint32
}

func openTerminal() (*terminal, bool) {
	const processed, lines, echo = 0x1, 0x2, 0x4
	var name wide
	t := new(terminal)
	t.in, _ = open(name.set("CONIN$"), genericRead|genericWrite, openExisting, 0)
	t.out, _ = open(name.set("CONOUT$"), genericRead|genericWrite, openExisting, 0)
	return t, call(getConsoleMode, uintptr(t.in), address(&t.before)) != 0 &&
		call(setConsoleMode, uintptr(t.in), uintptr(t.before&^(processed|lines|echo))) != 0
}

func (t *terminal) show(s string) { _ = t.out.Write([]byte(s)) }

func (t *terminal) nextKey() string {
	const surrogateMask, firstOfPair = 0xfc00, 0xd800
	var units [3]uint16 // a character, and a NUL
	var n uint32
	call(readConsole, uintptr(t.in), address(&units[0]), 1, address(&n), 0)
	if units[0]&surrogateMask == firstOfPair {
		call(readConsole, uintptr(t.in), address(&units[1]), 1, address(&n), 0)
	}
	return goString(address(&units))
}

func (t *terminal) restore() {
	call(setConsoleMode, uintptr(t.in), uintptr(t.before))
	t.in.closeStream()
	t.out.closeStream()
}

func openStream(path string) (File, error) {
	var name wide
	return open(name.set(path), genericRead, openExisting, 0)
}

func (f File) closeStream() { call(closeHandle, uintptr(f)) }
