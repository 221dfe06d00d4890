//go:build !freestanding

package system

import (
	"errors"
	"math/rand/v2"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"sync"
	"syscall"
)

// Args returns the arguments, without the program's name.
func Args() []string { return os.Args[1:] }

// ProgramName returns the last element of the path that the program was started by.
func ProgramName() string { return filepath.Base(os.Args[0]) }

// OpenProgram opens the running executable, and returns its size.
func OpenProgram() (File, int64, error) {
	path, err := os.Executable()
	if err != nil {
		return File{}, 0, err
	}
	file, err := os.Open(path)
	if err != nil {
		return File{}, 0, plain(err)
	}
	info, err := file.Stat()
	if err != nil {
		return File{}, 0, plain(err)
	}
	return File{file: file}, info.Size(), nil
}

// TempFolder returns the path of the folder for temporary files.
func TempFolder() string { return os.TempDir() }

// TempVariable is the environment variable that moves it.
const TempVariable = "TMPDIR"

// Random returns a number that another process is unlikely to have.
func Random() uint32 { return rand.Uint32() }

// Thread runs one function at a time beside its caller.
type Thread struct{ running sync.WaitGroup }

// Start reports whether the system had a thread to run the function on. If so, Wait must follow.
func (t *Thread) Start(run func()) bool {
	t.running.Go(run)
	return true
}

// Wait returns when the function has.
func (t *Thread) Wait() { t.running.Wait() }

var signals = make(chan os.Signal, 1)

// CatchSignals keeps a request to end from ending the process, so that it can clean up first.
func CatchSignals() {
	for _, s := range []os.Signal{syscall.SIGHUP, syscall.SIGINT, syscall.SIGQUIT, syscall.SIGTERM} {
		if !signal.Ignored(s) {
			signal.Notify(signals, s)
		}
	}
}

// Interrupted reports whether such a request has come. Any thread may ask.
func Interrupted() bool { return len(signals) > 0 }

// bySignal, plus the signal's number, is how shells report a process that a signal ended.
const bySignal = 128

// Exit is the one way out. A process that was interrupted ends as that signal would have ended it.
func Exit(status int) {
	if Interrupted() {
		status = bySignal + int((<-signals).(syscall.Signal))
	}
	os.Exit(status)
}

// Run runs a command in a folder, with CallerVariable set, and returns its exit status. The command is a
// program in that folder, or else a line for the shell. Run follows CatchSignals, and passes the signals on.
func Run(folder, command string, args []string) (int, error) {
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
	ended := make(chan error)
	go func() { ended <- cmd.Wait() }()
	for {
		select {
		case s := <-signals:
			_ = cmd.Process.Signal(s) // it may just have ended
		case err := <-ended:
			exit, ok := errors.AsType[*exec.ExitError](err)
			if !ok {
				return 0, err
			}
			if status := exit.Sys().(syscall.WaitStatus); status.Signaled() {
				return bySignal + int(status.Signal()), nil
			}
			return exit.ExitCode(), nil
		}
	}
}
