package exe_test

import (
	"bufio"
	"fmt"
	"image/png"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/sheaf/sheaf/internal/testkit/winetest"
)

// The codes of keys.
const tab, enter, escape = 9, 13, 27

// screen is Wine with a screen, and the driver that works its windows.
type screen struct {
	*winetest.Wine
	orders  io.Writer
	answers *bufio.Reader
}

func startScreen(t *testing.T) screen {
	wine := winetest.StartOnScreen(t)
	driver := wine.Command(buildForWindows(t, "./testdata/driver"))
	orders, inErr := driver.StdinPipe()
	answers, outErr := driver.StdoutPipe()
	check(t, inErr, outErr, driver.Start())
	t.Cleanup(func() { check(t, orders.Close(), driver.Wait()) })
	return screen{wine, orders, bufio.NewReader(answers)}
}

// user sits before one program.
type user struct {
	screen
	t       *testing.T
	command *exec.Cmd
	ended   chan struct{}
}

// open starts a program as a double click does, but in another folder than its own.
func (s screen) open(t *testing.T, command *exec.Cmd) user {
	u := user{s, t, command, make(chan struct{})}
	command.Dir = t.TempDir()
	check(t, command.Start())
	go func() {
		_ = command.Wait() // awaitStatus looks at it
		close(u.ended)
	}()
	t.Cleanup(func() {
		_ = command.Process.Kill() // it has usually ended
		<-u.ended
	})
	return u
}

func (u user) order(line string) (shown string) {
	u.t.Helper()
	_, orderErr := fmt.Fprintln(u.orders, line)
	answer, answerErr := u.answers.ReadString('\n')
	shown, err := strconv.Unquote(strings.TrimSpace(answer))
	check(u.t, orderErr, answerErr, err)
	return shown
}

func (u user) press(key int)     { u.order("key " + strconv.Itoa(key)) }
func (u user) write(text string) { u.order("type " + text) }

// await returns once the window is as the driver would describe it. In the description, * stands for anything.
func (u user) await(description string) {
	u.t.Helper()
	u.awaitMatch(strings.ReplaceAll(regexp.QuoteMeta(description), `\*`, ".*"))
}

func (u user) awaitMatch(pattern string) {
	u.t.Helper()
	wanted := regexp.MustCompile("(?s)^" + pattern + "$")
	for start := time.Now(); ; time.Sleep(20 * time.Millisecond) {
		shown := u.order("see")
		if wanted.MatchString(shown) {
			return
		}
		if time.Since(start) > patience {
			u.t.Fatalf("the screen has %q, want %s", shown, pattern)
		}
	}
}

func (u user) awaitStatus(want int) {
	u.t.Helper()
	select {
	case <-u.ended:
	case <-time.After(patience):
		u.t.Fatalf("it has not ended, and shows %q", u.order("see"))
	}
	if got := u.command.ProcessState.ExitCode(); got != want {
		u.t.Errorf("the status is %d, want %d", got, want)
	}
}

// photograph saves the screen for people to look at, if SHEAF_SCREENSHOTS names a folder.
func (u user) photograph(name string) {
	folder := os.Getenv("SHEAF_SCREENSHOTS")
	if folder == "" {
		return
	}
	time.Sleep(time.Second) // for the painting
	file, err := os.Create(filepath.Join(folder, name+".png"))
	check(u.t, err)
	check(u.t, png.Encode(file, u.Screenshot(u.t)), file.Close())
}
