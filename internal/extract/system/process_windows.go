//go:build freestanding

package system

import (
	"github.com/sheaf/sheaf/stub/internal/runtime"
)

//go:cgo_import_dynamic system.exitProcess ExitProcess "kernel32.dll"
//go:cgo_import_dynamic system.getCommandLine GetCommandLineW "kernel32.dll"
//go:cgo_import_dynamic system.getConsoleProcessList GetConsoleProcessList "kernel32.dll"
//go:cgo_import_dynamic system.getConsoleWindow GetConsoleWindow "kernel32.dll"
//go:cgo_import_dynamic system.getFileSizeEx GetFileSizeEx "kernel32.dll"
//go:cgo_import_dynamic system.getModuleFileName GetModuleFileNameW "kernel32.dll"
//go:cgo_import_dynamic system.getStartupInfo GetStartupInfoW "kernel32.dll"
//go:cgo_import_dynamic system.getTempPath GetTempPathW "kernel32.dll"
//go:cgo_import_dynamic system.queryPerformanceCounter QueryPerformanceCounter "kernel32.dll"
var exitProcess, getCommandLine, getConsoleProcessList, getConsoleWindow, getFileSizeEx, getModuleFileName,
	getStartupInfo, getTempPath, queryPerformanceCounter uintptr

type Thread = runtime.Thread

const TempVariable = "TMP"

// startupInfo is STARTUPINFOW.
type startupInfo struct {
	size       uint32
	_          [14]uint32
	flags      uint32
	showWindow uint16
	_          uintptr
	handles    [3]File
}

// The flags of a startupInfo.
const (
	useShowWindow = 0x1
	useHandles    = 0x100
)

// tails holds, for each argument, the command line from that argument on.
var tails []string

func Args() (args []string) {
	line := goString(runtime.Call(getCommandLine))
	// The program's own name has no escapes.
	for quoted := false; line != "" && (quoted || !isBlank(line[0])); line = line[1:] {
		quoted = quoted != (line[0] == '"')
	}
	for line != "" {
		if isBlank(line[0]) {
			line = line[1:]
			continue
		}
		tails = append(tails, line)
		var arg string
		arg, line = cutArgument(line)
		args = append(args, arg)
	}
	return args
}

func isBlank(c byte) bool { return c == ' ' || c == '\t' }

// cutArgument follows Microsoft's "Parsing C command-line arguments".
//
//go:noinline
func cutArgument(line string) (arg, rest string) {
	var b []byte
	i, backslashes := 0, 0
	for quoted := false; i < len(line) && (quoted || !isBlank(line[i])); i++ {
		c, before := line[i], backslashes
		backslashes++
		if c != '\\' {
			backslashes = 0
		}
		if c == '"' {
			b = b[:len(b)-(before+1)/2]
			if before%2 == 0 {
				if !quoted || i+1 == len(line) || line[i+1] != '"' {
					quoted = !quoted
					continue
				}
				i++
			}
		}
		b = append(b, c)
	}
	return string(b), line[i:]
}

// program is the path of the running executable, once it has been asked for.
var program string

//go:noinline
func ProgramPath() string {
	if program == "" {
		var path wide
		call(getModuleFileName, 0, address(&path), uintptr(len(path)))
		program = goString(address(&path))
	}
	return program
}

func ProgramName() string { return lastElement(ProgramPath()) }

func OpenProgram() (File, int64, error) { return OpenFile(ProgramPath()) }

func OpenFile(path string) (f File, size int64, err error) {
	var name wide
	f, err = open(name.set(longPath(path)), genericRead, openExisting, 0)
	if err == nil {
		err = failure(call(getFileSizeEx, uintptr(f), address(&size)))
	}
	return f, size, err
}

func TempFolder() string {
	var path wide
	if n := call(getTempPath, uintptr(len(path)), address(&path)); n > 0 {
		path[n-1] = 0 // its last backslash
	}
	return goString(address(&path))
}

func Random() uint32 {
	var ticks uint64
	call(queryPerformanceCounter, address(&ticks))
	return uint32(ticks * 0x9e3779b97f4a7c15 >> 32)
}

func CatchSignals() { runtime.CatchInterrupts() }

func Interrupted() bool { return runtime.Interrupted }

//go:noinline
func Exit(status int) {
	const endedByControlC = 0xc000013a
	if Interrupted() {
		status = endedByControlC
	} else if wasDoubleClicked() {
		_ = Stderr().Write([]byte("Press Enter to close this window. "))
		Stdin().Read(make([]byte, 256))
	}
	call(exitProcess, uintptr(status))
}

// wasDoubleClicked reports whether a window was opened just for this process, and will go with it.
// A script that gives it a window of its own must not be kept waiting: that passes arguments, or hides the window.
func wasDoubleClicked() bool {
	var startup startupInfo
	var processes [2]uint32
	call(getStartupInfo, address(&startup))
	hidden := startup.flags&useShowWindow != 0 && startup.showWindow == 0
	return len(tails) == 0 && !hidden && Stdin().IsTerminal() && Stderr().IsTerminal() &&
		call(getConsoleWindow) != 0 && call(getConsoleProcessList, address(&processes), uintptr(len(processes))) == 1
}
