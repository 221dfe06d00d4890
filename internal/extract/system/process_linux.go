//go:build freestanding

package system

import (
	"unsafe"

	"github.com/sheaf/sheaf/stub/internal/runtime"
)

type Thread = runtime.Thread

const TempVariable = "TMPDIR"

// Tags of the auxiliary vector.
const (
	atRandom   = 25
	atExecName = 31
)

func Args() []string {
	args := make([]string, max(1, len(runtime.Args)))
	for i, arg := range runtime.Args {
		args[i] = goString(arg)
	}
	return args[1:]
}

func programPath() string { return goString((*byte)(unsafe.Add(nil, runtime.Auxiliary(atExecName)))) }

func ProgramName() string {
	path := programPath()
	start := len(path)
	for start > 0 && path[start-1] != '/' {
		start--
	}
	return path[start:]
}

// OpenProgram also works where /proc is not mounted.
func OpenProgram() (File, int64, error) {
	const fromEnd = 2
	fd, err := workingFolder.open("/proc/self/exe", 0)
	if err != nil {
		fd, err = workingFolder.open(programPath(), 0)
	}
	return File(fd), int64(call(sysLseek, int(fd), 0, fromEnd, 0)), err
}

// valueOf returns the value in an entry of the environment, if it starts with the given name and "=".
//
//go:noinline
func valueOf(entry *byte, prefix string) (value string, ok bool) {
	if s := goString(entry); len(s) >= len(prefix) && s[:len(prefix)] == prefix {
		return s[len(prefix):], true
	}
	return "", false
}

func TempFolder() string {
	for _, entry := range runtime.Environment {
		if path, _ := valueOf(entry, TempVariable+"="); path != "" {
			return path
		}
	}
	return "/tmp"
}

func Random() uint32 { return *(*uint32)(unsafe.Add(nil, runtime.Auxiliary(atRandom))) }

// Signals have no handlers here. They are blocked, and looked for where the program is ready for them.
const (
	sigHangUp, sigInterrupt, sigQuit, sigPipe, sigTerminate, sigChild, sigFileSize = 1, 2, 3, 13, 15, 17, 25

	requestsToEnd = (1<<sigHangUp | 1<<sigInterrupt | 1<<sigQuit | 1<<sigTerminate) >> 1
	// With the last two blocked, a write fails and leaves the process to clean up.
	otherSignals = (1<<sigChild | 1<<sigPipe | 1<<sigFileSize) >> 1

	maskBlock, maskUnblock, maskSet = 0, 1, 2
	maskSize                        = 8
	bySignal                        = 128
)

var caught, inheritedMask uint64

//go:noinline
func changeMask(how int, signals uint64) (before uint64) {
	call(sysSigprocmask, how, address(&signals), address(&before), maskSize)
	return before
}

func CatchSignals() {
	const ignored = 1 // as nohup leaves it
	for signal := range uint(sigTerminate) {
		var action [4]int
		call(sysSigaction, int(signal+1), 0, address(&action), maskSize)
		if action[0] != ignored {
			caught |= 1 << signal & requestsToEnd
		}
	}
	inheritedMask = changeMask(maskBlock, caught|otherSignals)
}

func Interrupted() bool {
	var pending uint64
	call(sysSigpending, address(&pending), maskSize, 0, 0)
	return pending&caught != 0
}

//go:noinline
func Exit(status int) {
	changeMask(maskUnblock, caught)
	call(sysExitGroup, status, 0, 0, 0)
}

func Run(folder, command string, args []string) (int, error) {
	const noHang, fromTerminal = 1, 0x80
	// Were SIGCHLD ignored, the kernel would keep no status.
	call(sysSigaction, sigChild, address(new([4]int)), 0, maskSize)
	child := call(sysClone, sigChild, 0, 0, 0)
	if child < 0 {
		return 0, failure(child)
	}
	if child == 0 {
		err := become(folder, command, args)
		_ = Stderr().Write([]byte("cannot run the command or /bin/sh: " + err.Error() + "\n"))
		Exit(127)
	}
	var status int32
	for call(sysWait4, child, address(&status), noHang, 0) == 0 {
		awaited := caught | 1<<sigChild>>1
		var info struct {
			_, _, code int32
			_          [29]int32
		}
		// The terminal sends its keys' signals to the child as well.
		signal := call(sysSigtimedwait, address(&awaited), address(&info), 0, maskSize)
		if signal != sigChild && (info.code != fromTerminal || signal == sigHangUp) {
			call(sysKill, child, signal, 0, 0)
		}
	}
	if signal := int(status & 0x7f); signal != 0 {
		return bySignal + signal, nil
	}
	return int(status >> 8), nil
}

// become turns the process into the command, and returns only if it cannot.
func become(folder, command string, args []string) error {
	caller := make([]byte, 4097)
	call(sysGetcwd, address(&caller[0]), len(caller)-1, 0, 0)
	environment := make([]*byte, len(runtime.Environment)+2)
	environment[0] = cString(CallerVariable + "=" + goString(&caller[0]))
	count := 1
	for _, entry := range runtime.Environment {
		_, replaced := valueOf(entry, CallerVariable+"=")
		if _, stale := valueOf(entry, "PWD="); !replaced && !stale {
			environment[count] = entry
			count++
		}
	}
	// From the fourth on these are the arguments of a program, and all together those of the shell.
	argv := make([]*byte, len(args)+5)
	argv[0], argv[1], argv[2], argv[3] = cString("sh"), cString("-c"), cString(shellLine(command, args)), cString(command)
	for i, arg := range args {
		argv[4+i] = cString(arg)
	}
	changeMask(maskSet, inheritedMask)
	result := call(sysChdir, address(cString(folder)), 0, 0, 0)
	if result == 0 {
		call(sysExecve, address(argv[3]), address(&argv[3]), address(&environment[0]), 0)
		argv[3] = argv[0]
		result = call(sysExecve, text("/bin/sh\x00"), address(&argv[0]), address(&environment[0]), 0)
	}
	return failure(result)
}

//go:noinline
func cString(s string) *byte { return unsafe.StringData(s + "\x00") }
