package exe_test

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"
)

// patience is far more than any step needs on a busy machine.
const patience = time.Minute

// layout matches escape sequences and spaces, which a console uses as it likes.
var layout = regexp.MustCompile(`\x1b\[[0-9;?]*[a-zA-Z]|\s`)

// console is a terminal with a program on it.
type console struct {
	t        *testing.T
	command  *exec.Cmd
	terminal *os.File
	output   chan string
	shown    string
	ended    chan struct{}
}

func openConsole(t *testing.T, command *exec.Cmd, dir string) *console {
	command.Dir = dir
	terminal, err := pty.StartWithSize(command, &pty.Winsize{Rows: 25, Cols: 200})
	check(t, err)
	c := &console{t: t, command: command, terminal: terminal, output: make(chan string, 1000), ended: make(chan struct{})}
	go func() {
		defer close(c.output)
		for buffer := make([]byte, 4096); ; {
			n, err := terminal.Read(buffer)
			if c.output <- string(buffer[:n]); err != nil {
				return
			}
		}
	}()
	go func() {
		_ = command.Wait() // awaitSuccess looks at the status
		close(c.ended)
	}()
	t.Cleanup(func() {
		_ = command.Process.Kill() // it has usually ended
		check(t, terminal.Close())
	})
	return c
}

// await returns once the console has shown a text, which is spelled without spaces.
func (c *console) await(text string) {
	c.t.Helper()
	for !strings.Contains(layout.ReplaceAllString(c.shown, ""), text) {
		select {
		case more, open := <-c.output:
			if c.shown += more; open {
				continue
			}
		case <-time.After(patience):
		}
		c.t.Fatalf("no %s in %q", text, c.shown)
	}
}

func (c *console) press(keys string) {
	_, err := c.terminal.WriteString(keys)
	check(c.t, err)
}

// enter types a line. Wine loses an Enter that comes before the program reads, so that key is held down.
func (c *console) enter(line string) {
	c.press(line)
	go func() {
		for err := error(nil); err == nil; _, err = c.terminal.WriteString("\r") {
			time.Sleep(200 * time.Millisecond)
		}
	}()
}

func (c *console) awaitEnd() {
	c.t.Helper()
	select {
	case <-c.ended:
	case <-time.After(patience):
		c.t.Fatalf("%q has not ended", c.command.Args)
	}
}

func (c *console) awaitSuccess() {
	c.t.Helper()
	if c.awaitEnd(); !c.command.ProcessState.Success() {
		c.t.Errorf("%q: %v", c.command.Args, c.command.ProcessState)
	}
}
