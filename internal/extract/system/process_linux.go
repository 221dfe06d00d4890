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

func startedAs() string { return goString((*byte)(unsafe.Add(nil, runtime.Auxiliary(atExecName)))) }

func ProgramName() string {
	path := startedAs()
	start := len(path)
	for start > 0 && path[start-1] != '/' {
		start--
	}
	return path[start:]
}

// OpenProgram also works where /proc is not mounted.
func OpenProgram() (File, int64, error) {
	file, size, err := OpenFile("/proc/self/exe")
	if err != nil {
		return OpenFile(startedAs())
	}
	return file, size, nil
}

//go:noinline
func OpenFile(path string) (File, int64, error) {
	const fromEnd = 2
	fd, err := workingFolder.open(path, 0)
	return File(fd), int64(call(sysLseek, int(fd), 0, fromEnd, 0)), err
}

func Random() uint32 { return *(*uint32)(unsafe.Add(nil, runtime.Auxiliary(atRandom))) }

// Signals have no handlers here. They are blocked, and looked for where the program is ready for them.
const (
	sigPipe, sigChild, sigFileSize, sigResize, sigPower, sigRealTime, sigLast = 13, 17, 25, 28, 30, 34, 64

	// wouldEnd are those that others send, and that end a process. Bit 0 of a set stands for signal 1.
	wouldEnd = (1<<sigHangUp | 1<<sigInterrupt | 1<<sigQuit | 1<<sigUser1 | 1<<sigUser2 | 1<<sigAlarm | 1<<sigTerminate |
		1<<sigPower | (2<<sigLast - 1<<sigRealTime)) >> 1
	// With the last two blocked, a write fails and leaves the process to clean up.
	otherSignals = (1<<sigChild | 1<<sigPipe | 1<<sigFileSize) >> 1

	maskBlock, maskUnblock, maskSet = 0, 1, 2
	maskSize                        = 8
)

var caught, inheritedMask uint64

//go:noinline
func changeMask(how int, signals uint64) (before uint64) {
	call(sysSigprocmask, how, address(&signals), address(&before), maskSize)
	return before
}

func CatchSignals() {
	const ignored = 1 // as nohup leaves it
	for signal := range uint(sigLast) {
		var action [4]int
		call(sysSigaction, int(signal+1), 0, address(&action), maskSize)
		if action[0] != ignored {
			caught |= 1 << signal & wouldEnd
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

func StandGuard() {}
