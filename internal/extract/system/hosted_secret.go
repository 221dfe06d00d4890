//go:build !freestanding

package system

import (
	"os"
	"runtime"

	"golang.org/x/term"
)

// terminal is the user's, with its echo, its line editing and its signal keys off.
type terminal struct {
	in, out *os.File
	before  *term.State
}

func openTerminal() (t *terminal, ok bool) {
	keyboard, screen := "/dev/tty", "/dev/tty"
	if runtime.GOOS == "windows" {
		keyboard, screen = "CONIN$", "CONOUT$"
	}
	t = &terminal{in: openOr(keyboard, os.Stdin), out: openOr(screen, os.Stderr)}
	var err error
	t.before, err = term.MakeRaw(int(t.in.Fd()))
	if err != nil {
		t.close()
	}
	return t, err == nil
}

func openOr(name string, standard *os.File) *os.File {
	if f, err := os.OpenFile(name, os.O_RDWR, 0); err == nil {
		return f
	}
	return standard
}

// A terminal that fails has nowhere to say so, and its answer is then empty.
func (t *terminal) show(s string) { _, _ = t.out.WriteString(s) }

func (t *terminal) nextKey() string {
	var key [1]byte
	n, _ := t.in.Read(key[:])
	return string(key[:n])
}

func (t *terminal) restore() {
	_ = term.Restore(int(t.in.Fd()), t.before)
	t.close()
}

func (t *terminal) close() {
	for _, f := range []*os.File{t.in, t.out} {
		if f != os.Stdin && f != os.Stderr {
			_ = f.Close()
		}
	}
}

// stream is a file that is read from its start, and need not be able to seek.
type stream struct{ file *os.File }

func openStream(path string) (stream, error) {
	f, err := os.Open(path)
	return stream{f}, plain(err)
}

func (s stream) Read(p []byte) int {
	n, _ := s.file.Read(p)
	return n
}

func (s stream) closeStream() { _ = s.file.Close() } // only read
