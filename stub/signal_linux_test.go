package stub_test

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"

	"github.com/sheaf/sheaf/builder"
)

// idle is the end of a script that waits for a signal.
const idle = `touch started; while :; do sleep 0.01; done`

// startInstaller returns once the command is idle.
func (x *extractor) startInstaller(script, command string) *exec.Cmd {
	x.Helper()
	x.installer(script, builder.Options{Run: command})
	cmd := x.command("./docs.run")
	x.must(cmd.Start())
	x.await("tmp/*/started")
	return cmd
}

func TestSignalsReachTheCommandBehindTheShell(t *testing.T) {
	onEach(t, func(x *extractor) {
		for _, command := range []string{"./setup.sh --serve", "sh setup.sh", "cd . && A=1 ./setup.sh", "true | (./setup.sh && exit 1)"} {
			for name, signal := range map[string]syscall.Signal{"TERM": syscall.SIGTERM, "USR1": syscall.SIGUSR1} {
				cmd := x.startInstaller(`trap 'sleep 0.05; test -f setup.sh && exit 7' `+name+"; "+idle, command)
				x.must(cmd.Process.Signal(signal))
				if _ = cmd.Wait(); statusOf(cmd) != 7 {
					x.Errorf("%s, after %s: %v", command, name, cmd.ProcessState)
				}
				x.lists("tmp")
			}
		}
	})
}

func TestInstallerEndsAsItsCommandDid(t *testing.T) {
	onEach(t, func(x *extractor) {
		for command, signal := range map[string]syscall.Signal{
			"./setup.sh": syscall.SIGUSR2, `sh setup.sh; touch "$USER_PWD/went-on"`: syscall.SIGTERM,
			": > started; while :; do :; done": syscall.SIGHUP,
		} {
			cmd := x.startInstaller(idle, command)
			x.must(cmd.Process.Signal(signal))
			if _ = cmd.Wait(); cmd.ProcessState.Sys().(syscall.WaitStatus).Signal() != signal {
				x.Errorf("%s, after %v: %v", command, signal, cmd.ProcessState)
			}
			x.lists(".", "docs.run", "tmp")
			x.lists("tmp")
		}
		x.installer("exit 143", builder.Options{Run: "sh setup.sh"})
		cmd := x.command("./docs.run")
		if x.try(cmd); cmd.ProcessState.ExitCode() != 143 {
			x.Errorf("a status that only looks like a signal gives %v", cmd.ProcessState)
		}
	})
}

func TestControlCComesOnce(t *testing.T) {
	onEach(t, func(x *extractor) {
		for _, command := range []string{"./setup.sh", "sh setup.sh"} {
			// The shell is busy, so it runs its trap at once for each signal.
			x.installer(`n=0; trap 'n=$((n+1))' INT; touch started; while [ $n = 0 ]; do :; done; sleep 0.1; echo "came $n"`, builder.Options{Run: command})
			cmd := x.command("./docs.run")
			terminal, err := pty.Start(cmd)
			x.must(err)
			x.await("tmp/*/started")
			_, err = terminal.WriteString("\x03")
			screen, _ := io.ReadAll(terminal) // it ends with an error when the command does
			_ = cmd.Wait()
			x.must(err, terminal.Close())
			x.says(string(screen), "came 1")
		}
	})
}

func TestKilledInstallerLeavesNothing(t *testing.T) {
	onEach(t, func(x *extractor) {
		x.installer("sleep 60 & touch started; sleep 60", builder.Options{Run: "sh setup.sh; sleep 60"})
		cmd := x.command("./docs.run")
		from, to, err := os.Pipe()
		cmd.Stdout = to
		x.must(err, cmd.Start(), to.Close())
		x.await("tmp/*/started")
		x.must(cmd.Process.Kill(), from.SetReadDeadline(time.Now().Add(30*time.Second)))
		_ = cmd.Wait()
		// The pipe ends when the last process that has it does.
		_, err = io.ReadAll(from)
		x.must(err, from.Close())
		for deadline := time.Now().Add(30 * time.Second); time.Now().Before(deadline); time.Sleep(time.Millisecond) {
			if left, _ := filepath.Glob(x.path("tmp/*")); left == nil {
				break
			}
		}
		x.lists("tmp")
	})
}

func TestOnlyAbandonedTemporaryFoldersGo(t *testing.T) {
	onEach(t, func(x *extractor) {
		cmd := x.startInstaller(`[ "$1" ] && exit; `+idle, "./setup.sh")
		busy, _ := filepath.Glob(x.path("tmp/*"))
		// This is the lock that systemd-tmpfiles tries before it cleans a folder.
		folder, err := os.Open(busy[0])
		if x.must(err); syscall.Flock(int(folder.Fd()), syscall.LOCK_EX|syscall.LOCK_NB) == nil {
			x.Error("the folder is not locked")
		}
		x.must(folder.Close(), os.MkdirAll(x.path("tmp/sheaf-1.tmp/"+strings.Repeat("d/", 20)), 0o700), os.Mkdir(x.path("tmp/sheaf-notes.tmp"), 0o700))
		x.run(0, "--", "leave")
		x.lists("tmp", filepath.Base(busy[0]), "sheaf-notes.tmp")
		x.must(cmd.Process.Signal(syscall.SIGTERM))
		if err := cmd.Wait(); fmt.Sprint(err) != "signal: terminated" {
			x.Errorf("the first installer ends with %v", err)
		}
	})
}
