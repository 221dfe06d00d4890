//go:build !freestanding && unix

package system

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"strconv"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

var signals = make(chan os.Signal, 16)

// CatchSignals keeps a signal from ending the process, so that it can clean up first.
func CatchSignals() {
	for _, s := range []os.Signal{unix.SIGHUP, unix.SIGINT, unix.SIGQUIT, unix.SIGTERM, unix.SIGUSR1, unix.SIGUSR2, unix.SIGALRM} {
		if !signal.Ignored(s) {
			signal.Notify(signals, s)
		}
	}
}

// Interrupted reports whether such a signal has come. Any thread may ask.
func Interrupted() bool { return len(signals) > 0 }

// Exit is the one way out. A process that was interrupted ends by that signal.
func Exit(status int) {
	if Interrupted() {
		endBy(int((<-signals).(syscall.Signal)))
	}
	os.Exit(status)
}

// EndAsCommand ends the process by the signal that ended the command, if one did.
func EndAsCommand() {
	if endedBy != 0 {
		endBy(endedBy)
	}
}

// endBy becomes a shell that sends itself the signal. Go's runtime would ignore some, and print its stacks at others.
func endBy(signal int) {
	_ = unix.Exec("/bin/sh", []string{"sh", "-c", fmt.Sprintf("ulimit -c 0; kill -%d $$; exit %d", signal, bySignal+signal)}, nil)
	os.Exit(bySignal + signal)
}

func kill(id, signal int) { _ = unix.Kill(id, syscall.Signal(signal)) } // it may just have ended

// Run runs a command in a folder, with CallerVariable set, and returns its exit status. The command is a
// program in that folder, or else a line for the shell. Run follows CatchSignals, and passes the signals on.
// If this process is killed meanwhile, so is the command, and a temporary folder is removed.
func Run(folder, command string, args []string, temporary bool) (int, error) {
	guard := &exec.Cmd{Path: ProgramPath(), Args: []string{guardName}, SysProcAttr: &syscall.SysProcAttr{Setsid: true}}
	if temporary {
		guard.Args = append(guard.Args, folder)
	}
	toGuard, err := guard.StdinPipe()
	if err == nil {
		err = guard.Start()
	}
	if err != nil {
		return 0, plain(err)
	}
	defer func() { _, _ = guard.Process.Kill(), guard.Wait() }()

	caller, _ := os.Getwd() // a folder that is gone has no name
	start := func(program string, args []string) (*exec.Cmd, error) {
		cmd := &exec.Cmd{Path: program, Args: args, Dir: folder, Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr}
		cmd.Env = append(cmd.Environ(), CallerVariable+"="+caller)
		return cmd, cmd.Start()
	}
	cmd, err := start(command, append([]string{command}, args...))
	if err != nil {
		cmd, err = start("/bin/sh", append([]string{"sh", "-c", shellLine(command, args), "sh"}, args...))
	}
	if err != nil {
		return 0, plain(err)
	}
	fmt.Fprint(toGuard, cmd.Process.Pid)
	return await(cmd, needsPatientShell(command))
}

// await passes signals on until the command has ended.
func await(cmd *exec.Cmd, throughShell bool) (int, error) {
	ended := make(chan error)
	go func() { ended <- cmd.Wait() }()
	r := &running{id: cmd.Process.Pid}
	// From here on a signal is the command's to answer, and none is left for Exit to find.
	incoming := signals
	signals = nil
	for {
		select {
		case s := <-incoming:
			// Go does not tell who sent a signal. In the foreground, these two are all but always keys.
			r.pass(int(s.(syscall.Signal)), (s == unix.SIGINT || s == unix.SIGQUIT) && isInForeground())
		case err := <-ended:
			if cmd.ProcessState == nil {
				return 0, err
			}
			for len(incoming) > 0 {
				r.received[(<-incoming).(syscall.Signal)] = true
			}
			if status := cmd.ProcessState.Sys().(syscall.WaitStatus); status.Signaled() {
				return r.outcome(int(status.Signal()), 0, throughShell), nil
			}
			return r.outcome(0, cmd.ProcessState.ExitCode(), throughShell), nil
		}
	}
}

func isInForeground() bool {
	terminal, err := os.Open("/dev/tty")
	if err != nil {
		return false
	}
	defer terminal.Close() //nolint:errcheck // only asked
	group, err := unix.IoctlGetInt(int(terminal.Fd()), unix.TIOCGPGRP)
	return err == nil && group == syscall.Getpgrp()
}

// guardName is the name that an installer starts itself by, since Go cannot fork. No file's path is like it.
const guardName = "sheaf-guard/"

// StandGuard returns unless this process is a guard. A guard outlives an installer that is killed, which it learns of
// when its input ends. It then kills the command, whose id has come that way, and removes the folder if it was given one.
func StandGuard() {
	if os.Args[0] != guardName {
		return
	}
	sent, _ := io.ReadAll(os.Stdin)
	if id, err := strconv.Atoi(string(sent)); err == nil && id > 1 {
		killTree(id)
	}
	if len(os.Args) > 1 {
		_ = RemoveTree(os.Args[1]) // or else the next installer removes it
	}
	os.Exit(0)
}

// Become turns the process into a program, and returns only if it cannot. The words are its path and its first arguments,
// and args follow them. The variables, as NAME=VALUE, join the environment. A lock that is held lasts as long as the program.
func Become(words, args, variables []string, lock File, held bool) error {
	if held {
		bequeath(lock)
	}
	for _, variable := range variables {
		name, value, _ := strings.Cut(variable, "=")
		if err := os.Setenv(name, value); err != nil {
			return err
		}
	}
	words = append(words, args...)
	err := syscall.Exec(words[0], words, os.Environ())
	if err == unix.ENOEXEC && isScript(words[0]) {
		err = syscall.Exec("/bin/sh", append([]string{"sh"}, words...), os.Environ())
	}
	return plain(err)
}

// bequeath leaves a lock open for the next program, unless this process has inherited one on the same folder.
func bequeath(lock File) {
	lowest := highDescriptor
	copied, err := unix.FcntlInt(lock.file.Fd(), unix.F_DUPFD, lowest)
	if err != nil {
		lowest = lowDescriptor
		copied, _ = unix.FcntlInt(lock.file.Fd(), unix.F_DUPFD, lowest)
	}
	var own, other unix.Stat_t
	_ = unix.Fstat(copied, &own) // without a copy there is nothing to compare
	for fd := lowest; fd < copied; fd++ {
		if fd != int(lock.file.Fd()) && unix.Fstat(fd, &other) == nil && other.Dev == own.Dev && other.Ino == own.Ino {
			_ = unix.Close(copied)
			return
		}
	}
}
