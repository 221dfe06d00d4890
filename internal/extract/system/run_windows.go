//go:build freestanding

package system

import (
	"unsafe"

	"github.com/sheaf/sheaf/stub/internal/runtime"
)

//go:cgo_import_dynamic system.assignProcessToJobObject AssignProcessToJobObject "kernel32.dll"
//go:cgo_import_dynamic system.createJobObject CreateJobObjectW "kernel32.dll"
//go:cgo_import_dynamic system.createProcess CreateProcessW "kernel32.dll"
//go:cgo_import_dynamic system.getExitCodeProcess GetExitCodeProcess "kernel32.dll"
//go:cgo_import_dynamic system.getSystemDirectory GetSystemDirectoryW "kernel32.dll"
//go:cgo_import_dynamic system.setEnvironmentVariable SetEnvironmentVariableW "kernel32.dll"
//go:cgo_import_dynamic system.setInformationJobObject SetInformationJobObject "kernel32.dll"
//go:cgo_import_dynamic system.waitForSingleObject WaitForSingleObject "kernel32.dll"
var assignProcessToJobObject, createJobObject, createProcess, getExitCodeProcess, getSystemDirectory, setEnvironmentVariable,
	setInformationJobObject, waitForSingleObject uintptr

const (
	// folderVariable carries the path of a folder through cmd.exe, as argumentsVariable does the arguments.
	folderVariable = "SHEAF_FOLDER"
)

// Run starts an .exe of the folder by itself, with the user's arguments spelled just as they were.
// Anything else goes through cmd.exe, and so does an .exe that must ask for an administrator's rights.
func Run(folder, command string, args []string, _ bool) (int, error) {
	setVariable(CallerVariable, fullPath("."))
	folder = fullPath(folder)
	name, rest := command, ""
	if !isFileIn(folder, name) {
		name, rest = cutArgument(command)
	}
	if isFileIn(folder, name) {
		name = backslashed(name)
		if isExecutable(name) && !hasAny(rest, shellSyntax) {
			path := fullPath(folder + `\` + name)
			line := `"` + path + `"` + rest
			if len(args) > 0 {
				line += " " + tails[len(tails)-len(args)]
			}
			if status, err := start(folder, path, line); err == nil {
				return status, nil
			}
		}
		command = `".\` + name + `"` + rest
	}
	command, err := withArguments(command, args, isFileIn(folder, name) && !isExecutable(name))
	if err != nil {
		return 0, err
	}
	if hasPrefix(folder, `\\`) {
		// cmd.exe refuses to start in a folder on a share. pushd gives the share a drive letter, and popd takes that back.
		// The caret and "call" put off reading the status until the command has set it.
		setVariable(folderVariable, folder)
		folder, command = "", `pushd "%`+folderVariable+`%" && `+command+`& popd & call exit %^errorlevel%`
	}
	return startShell(folder, command)
}

// Become has to stay as the parent, since Windows cannot replace a process. It ends with the program's status.
func Become(words, args, variables []string, _ File, _ bool) error {
	for _, variable := range variables {
		end := indexAny(variable, "=")
		setVariable(variable[:end], variable[end+1:])
	}
	CatchSignals()
	status, err := startApp(words, args)
	if err == nil {
		call(exitProcess, uintptr(status))
	}
	return err
}

func startApp(words, args []string) (int, error) {
	if !isExecutable(words[0]) {
		line, err := withArguments("", append(words, args...), true)
		if err != nil {
			return 0, err
		}
		return startShell("", line[1:])
	}
	line := []byte(`"` + words[0] + `"`)
	for _, word := range words[1:] {
		line = appendQuoted(append(line, ' '), word, '\\')
	}
	if len(args) > 0 {
		line = append(append(line, ' '), tails[len(tails)-len(args)]...)
	}
	return start("", words[0], string(line))
}

// StandGuard and EndAsCommand have nothing to do: a job object is the guard, and a status tells of Ctrl+C.
func StandGuard()   {}
func EndAsCommand() {}

func startShell(folder, command string) (int, error) {
	line := `cmd.exe /d /v:off /s /c "` + command + `"`
	if !fitsShell(line) {
		return 0, errLongLine
	}
	var system wide
	call(getSystemDirectory, address(&system), uintptr(len(system)))
	return start(folder, goString(address(&system))+`\cmd.exe`, line)
}

//go:noinline
func isFileIn(folder, name string) bool {
	var top Folder
	return top.attributes(longPath(folder+`\`+name))&attributeFolder == 0
}

// isExecutable is false for a batch file, which Windows would hand to cmd.exe with its arguments unquoted.
func isExecutable(name string) bool {
	const lower = 'a' - 'A'
	n := len(name)
	return n > 4 && name[n-4] == '.' && name[n-3]|lower == 'e' && name[n-2]|lower == 'x' && name[n-1]|lower == 'e'
}

//go:noinline
func setVariable(name, value string) {
	var wideName, wideValue wide
	call(setEnvironmentVariable, wideName.set(name), wideValue.set(value))
}

var creationFlags uintptr

// OpenNoConsole keeps a console program that is started later from getting a window.
func OpenNoConsole() {
	const createNoWindow = 0x8000000
	creationFlags = createNoWindow
}

// start runs a program to its end, in our own folder if none is given.
// The console tells it of Ctrl+C too, and how it takes that is the result.
//
//go:noinline
func start(folder, path, line string) (int, error) {
	const inheritHandles, forever = 1, 1<<32 - 1
	startup := startupInfo{handles: [...]File{Stdin(), Stdout(), Stderr()}}
	// A program with a window may have no streams, and then a new console gives the child its own.
	if startup.handles[0]|startup.handles[1]|startup.handles[2] != 0 {
		startup.flags = useHandles
	}
	if creationFlags != 0 {
		// A shortcut's choice of a maximised or minimised window is meant for the program.
		var own startupInfo
		call(getStartupInfo, address(&own))
		startup.flags, startup.showWindow = startup.flags|own.flags&useShowWindow, own.showWindow
	}
	startup.size = uint32(unsafe.Sizeof(startup))
	var widePath, wideLine, wideFolder wide
	var child [3]uintptr // PROCESS_INFORMATION
	var folderAddress uintptr
	if folder != "" {
		folderAddress = wideFolder.set(folder)
	}
	tieChildren(true)
	if err := failure(call(createProcess, widePath.set(path), wideLine.set(line), 0, 0, inheritHandles, creationFlags, 0,
		folderAddress, address(&startup), address(&child))); err != nil {
		return 0, err
	}
	var status uint32
	call(waitForSingleObject, child[0], forever)
	call(getExitCodeProcess, child[0], address(&status))
	tieChildren(false)
	// An open handle would keep the program's file from being removed.
	call(closeHandle, child[0])
	call(closeHandle, child[1])
	runtime.Interrupted = false
	return int(status), nil
}

// job holds this process and all that it starts. Its handle closes when this process ends, however that ends.
var job uintptr

// tieChildren says whether that kills them. What a command leaves running when it ends by itself is meant to stay.
func tieChildren(tied bool) {
	const thisProcess, extendedLimits, flagsField = ^uintptr(0), 9, 2
	const mayBreakAway, killOnClose = 0x800, 0x2000
	if job == 0 {
		job = runtime.Call(createJobObject, 0, 0)
		call(assignProcessToJobObject, job, thisProcess)
	}
	limits := [18]uint64{flagsField: mayBreakAway} // JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	if tied {
		limits[flagsField] |= killOnClose
	}
	call(setInformationJobObject, job, extendedLimits, address(&limits), unsafe.Sizeof(limits))
}
