//go:build freestanding

package system

import (
	"unsafe"

	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/stub/internal/runtime"
)

//go:cgo_import_dynamic system.createProcess CreateProcessW "kernel32.dll"
//go:cgo_import_dynamic system.getExitCodeProcess GetExitCodeProcess "kernel32.dll"
//go:cgo_import_dynamic system.getSystemDirectory GetSystemDirectoryW "kernel32.dll"
//go:cgo_import_dynamic system.setEnvironmentVariable SetEnvironmentVariableW "kernel32.dll"
//go:cgo_import_dynamic system.waitForSingleObject WaitForSingleObject "kernel32.dll"
var createProcess, getExitCodeProcess, getSystemDirectory, setEnvironmentVariable, waitForSingleObject uintptr

const (
	errLineBreak fault.Text = "cmd.exe cannot pass on an argument that holds a line break"

	// shellSyntax is what only cmd.exe gives a meaning.
	shellSyntax = `&|<>^%`
	// argumentsVariable carries the user's arguments through cmd.exe, which expands nothing in a variable's value.
	argumentsVariable = "SHEAF_ARGUMENTS"
)

// Run starts an .exe of the folder by itself, with the user's arguments spelled just as they were.
// Anything else goes through cmd.exe, and so does an .exe that must ask for an administrator's rights.
func Run(folder, command string, args []string) (int, error) {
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
	if len(args) > 0 {
		var quoted []byte
		for _, arg := range args {
			if hasAny(arg, "\r\n") {
				return 0, errLineBreak
			}
			quoted = appendForShell(append(quoted, ' '), arg)
		}
		setVariable(argumentsVariable, string(quoted[1:]))
		command += " %" + argumentsVariable + "%"
	}
	var system wide
	call(getSystemDirectory, address(&system), uintptr(len(system)))
	return start(folder, goString(address(&system))+`\cmd.exe`, `cmd.exe /d /v:off /s /c "`+command+`"`)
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

// appendForShell quotes an argument if it has to be. A quote inside it is doubled, which cmd.exe
// and a program's own parser agree on.
func appendForShell(dst []byte, arg string) []byte {
	if arg != "" && !hasAny(arg, shellSyntax+" \t\"(),;=!") {
		return append(dst, arg...)
	}
	dst = append(dst, '"')
	run := 0 // where the backslashes before this character start
	for i := 0; i <= len(arg); i++ {
		if i == len(arg) || arg[i] == '"' {
			dst = append(append(dst, arg[run:i]...), '"')
		}
		if i < len(arg) {
			if dst = append(dst, arg[i]); arg[i] != '\\' {
				run = i + 1
			}
		}
	}
	return dst
}

//go:noinline
func setVariable(name, value string) {
	var wideName, wideValue wide
	call(setEnvironmentVariable, wideName.set(name), wideValue.set(value))
}

// start runs a program to its end. The console tells it of Ctrl+C too, and how it takes that is the result.
//
//go:noinline
func start(folder, path, line string) (int, error) {
	const inheritHandles, forever = 1, 1<<32 - 1
	startup := startupInfo{flags: useHandles, handles: [...]File{Stdin(), Stdout(), Stderr()}}
	startup.size = uint32(unsafe.Sizeof(startup))
	var widePath, wideLine, wideFolder wide
	var child [3]uintptr // PROCESS_INFORMATION
	if err := failure(call(createProcess, widePath.set(path), wideLine.set(line), 0, 0, inheritHandles, 0, 0,
		wideFolder.set(folder), address(&startup), address(&child))); err != nil {
		return 0, err
	}
	var status uint32
	call(waitForSingleObject, child[0], forever)
	call(getExitCodeProcess, child[0], address(&status))
	// An open handle would keep the program's file from being removed.
	call(closeHandle, child[0])
	call(closeHandle, child[1])
	runtime.Interrupted = false
	return int(status), nil
}
