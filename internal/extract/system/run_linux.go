//go:build freestanding

package system

import (
	"unsafe"

	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/stub/internal/runtime"
)

func kill(id, signal int) { call(sysKill, id, signal, 0, 0) }

func fork() int { return call(sysClone, sigChild, 0, 0, 0) }

func Run(folder, command string, args []string, temporary bool) (int, error) {
	// Were SIGCHLD ignored, the kernel would keep no status.
	useDefault(sigChild)
	var pipe struct{ from, to int32 }
	if err := failure(call(sysPipe2, address(&pipe), openCloseOnExec, 0, 0)); err != nil {
		return 0, err
	}
	guard := fork()
	if guard == 0 {
		File(pipe.to).Close()
		standGuard(File(pipe.from), folder, temporary)
	}
	if guard < 0 {
		return 0, failure(guard)
	}
	changeMask(maskBlock, 1<<sigResize>>1)
	child := fork()
	if child == 0 {
		_ = File(pipe.to).Write([]byte(wire.Decimal(int64(call(sysGetpid, 0, 0, 0, 0)))))
		err := becomeCommand(folder, command, args)
		_ = Stderr().Write([]byte("cannot run the command or /bin/sh: " + err.Error() + "\n"))
		call(sysExitGroup, 127, 0, 0, 0)
	}
	status := 0
	if child > 0 {
		status = await(child, needsPatientShell(command))
	}
	kill(guard, sigKill)
	call(sysWait4, guard, 0, 0, 0)
	return status, failure(child)
}

// standGuard is a process that outlives an installer that is killed, which it learns of when the pipe ends.
// It then kills the command, whose id has come through the pipe.
func standGuard(pipe File, folder string, temporary bool) {
	// A kill by the installer's process group or name is not to reach the guard.
	const setName = 15
	call(sysSetsid, 0, 0, 0, 0)
	call(sysPrctl, setName, text("sheaf-guard\x00"), 0, 0)
	if id := leadingNumber(pipe.readAll()); id != 0 {
		killTree(id)
	}
	if temporary {
		_ = RemoveTree(folder) // or else the next installer removes it
	}
	call(sysExitGroup, 0, 0, 0, 0)
}

// await passes signals on until the child has ended.
func await(child int, throughShell bool) int {
	const noHang, fromTerminal = 1, 0x80
	r := &running{id: child}
	awaited := caught | (1<<sigChild|1<<sigResize)>>1
	var status int32
	for call(sysWait4, child, address(&status), noHang, 0) == 0 {
		var info struct {
			_, _, code int32
			_          [29]int32
		}
		if signal := call(sysSigtimedwait, address(&awaited), address(&info), 0, maskSize); signal > 0 && signal != sigChild {
			r.pass(signal, info.code == fromTerminal && (signal == sigInterrupt || signal == sigQuit || signal == sigResize))
		}
	}
	// A signal that is still pending was the command's to answer, and it has.
	for {
		signal := call(sysSigtimedwait, address(&awaited), 0, address(&Time{}), maskSize)
		if signal <= 0 {
			break
		}
		r.received[signal] = true
	}
	caught = 0
	return r.outcome(int(status&0x7f), int(status>>8&0xff), throughShell)
}

// becomeCommand turns the process into the command, and returns only if it cannot.
func becomeCommand(folder, command string, args []string) error {
	environment := environmentWith([]string{CallerVariable + "=" + workingPath()}, "PWD=")
	changeMask(maskSet, inheritedMask)
	if err := failure(call(sysChdir, text(folder+"\x00"), 0, 0, 0)); err != nil {
		return err
	}
	execute(command, []string{command}, args, environment)
	return failure(execute("/bin/sh", []string{"sh", "-c", shellLine(command, args), "sh"}, args, environment))
}

func Become(words, args, variables []string, lock File, held bool) error {
	const notAProgram = -8
	if held {
		bequeath(lock)
	}
	words, environment := append(words, args...), environmentWith(variables, "")
	result := execute(words[0], nil, words, environment)
	if result == notAProgram && isScript(words[0]) {
		result = execute("/bin/sh", []string{"sh"}, words, environment)
	}
	return failure(result)
}

// bequeath leaves a lock open for the next program, unless this process has inherited one on the same folder.
func bequeath(lock File) {
	const duplicate, emptyPath = 0, 0x1000
	lowest := highDescriptor
	copied := call(sysFcntl, int(lock), duplicate, lowest, 0)
	if copied < 0 {
		lowest = lowDescriptor
		copied = call(sysFcntl, int(lock), duplicate, lowest, 0)
	}
	var own, other status
	callAt(sysFstatat, Folder(lock), "", address(&own), emptyPath)
	for fd := lowest; fd < copied; fd++ {
		if fd != int(lock) && callAt(sysFstatat, Folder(fd), "", address(&other), emptyPath) == 0 && other.device == own.device && other.inode == own.inode {
			File(copied).Close()
			return
		}
	}
}

// execute returns only if it fails. The arguments are first and then rest.
//
//go:noinline
func execute(program string, first, rest []string, environment []*byte) int {
	var argv []*byte
	for _, arg := range append(first, rest...) {
		argv = append(argv, cString(arg))
	}
	argv = append(argv, nil)
	return call(sysExecve, address(cString(program)), address(&argv[0]), address(&environment[0]), 0)
}

// environmentWith returns ours, with some entries of the form NAME=VALUE, and without the one that starts as dropped does.
func environmentWith(entries []string, dropped string) (environment []*byte) {
	for _, old := range runtime.Environment {
		entry := goString(old)
		name := entry[:min(indexAny(entry, "=")+1, len(entry))]
		kept := name != dropped
		for _, added := range entries {
			kept = kept && name != added[:indexAny(added, "=")+1]
		}
		if kept {
			environment = append(environment, old)
		}
	}
	for _, entry := range entries {
		environment = append(environment, cString(entry))
	}
	return append(environment, nil)
}

func EndAsCommand() {
	if endedBy != 0 {
		const setDumpable = 4 // the command has left its own core, if any
		call(sysPrctl, setDumpable, 0, 0, 0)
		useDefault(endedBy)
		kill(call(sysGetpid, 0, 0, 0, 0), endedBy)
		changeMask(maskUnblock, 1<<uint(endedBy-1))
	}
}

func useDefault(signal int) { call(sysSigaction, signal, address(new([4]int)), 0, maskSize) }

//go:noinline
func cString(s string) *byte { return unsafe.StringData(s + "\x00") }
