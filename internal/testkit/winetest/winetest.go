// Package winetest runs Windows programs for tests, under Wine.
package winetest

import (
	"bufio"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/internal/testkit/testtool"
)

// Wine is a running Windows, which is kept in the user's cache folder because it is slow to set up.
type Wine struct {
	program, prefix string
	// display names its screen, if it has one, and frame the file that holds the picture.
	display, frame string
}

// Start starts Wine for the length of a test, or skips the test.
func Start(t testing.TB) *Wine {
	t.Helper()
	w := new(Wine)
	w.start(t, "sheaf-test-wine")
	return w
}

func (w *Wine) start(t testing.TB, prefix string) {
	t.Helper()
	cache, err := os.UserCacheDir()
	if err != nil {
		t.Fatal(err)
	}
	w.program, w.prefix = testtool.Need(t, "wine"), filepath.Join(cache, prefix)
	// The first program starts Wine's services, which keep its output open. This one is there to be first.
	shell := w.Command("cmd")
	commands, inErr := shell.StdinPipe()
	banner, outErr := shell.StdoutPipe()
	if err := errors.Join(inErr, outErr, os.MkdirAll(w.prefix, 0o700), shell.Start()); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_, err := commands.Write([]byte("exit\r\n"))
		if err := errors.Join(err, commands.Close(), shell.Wait()); err != nil {
			t.Errorf("stopping wine: %v", err)
		}
	})
	if _, err := bufio.NewReader(banner).ReadString('>'); err != nil {
		t.Fatalf("wine did not start: %v", err)
	}
	if err := w.supplyRandomness(); err != nil {
		t.Fatal(err)
	}
}

// Command returns a command that runs a Windows program.
func (w *Wine) Command(program string, args ...string) *exec.Cmd {
	command := exec.Command(w.program, append([]string{program}, args...)...)
	command.Env = append(os.Environ(), "WINEPREFIX="+w.prefix, "WINEDEBUG=-all", "LC_ALL=C.UTF-8", "DISPLAY="+w.display,
		"WINEDLLOVERRIDES=mscoree,mshtml,winemenubuilder.exe=") // no downloads, and no entries in the user's menus
	return command
}

// Path returns how a Windows program names an absolute path.
func Path(path string) string { return "Z:" + strings.ReplaceAll(path, "/", `\`) }

// Share returns the path of an empty share, as in \\server\share, which lasts until the test ends.
func (w *Wine) Share(t testing.TB) string {
	t.Helper()
	shares := filepath.Join(w.prefix, "dosdevices", "unc")
	if err := os.MkdirAll(shares, 0o700); err != nil {
		t.Fatal(err)
	}
	server, err := os.MkdirTemp(shares, "server")
	if err == nil {
		err = os.Mkdir(filepath.Join(server, "share"), 0o700)
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(server) }) // the next test takes another name
	return `\\` + filepath.Base(server) + `\share`
}
