package browsertest

import (
	"net"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"syscall"
	"testing"
	"time"

	"github.com/sheaf/sheaf/internal/testkit/testtool"
)

// engine is what every browser can do for a tab.
type engine interface {
	load(address string) error
	// text evaluates a script in the document that the selectors of frames lead to.
	text(frames []string, script string) (string, error)
	click(x, y float64) error
	press(keys string) error
	screenshot() ([]byte, error)
}

// InEach runs a test in Chromium, Firefox and WebKit, as subtests of those names, and skips one that is not installed.
// The last two are slow to start, and run only under CI.
//
// In all three a Tab has Go, Press, Screenshot and the methods of Document. Its other methods need Chromium, which is
// also the only one to report requests and uncaught exceptions. The other two have one tab, which each new Tab takes over.
func InEach(t *testing.T, test func(*testing.T, *Browser)) {
	t.Run("Chromium", func(t *testing.T) { test(t, Launch(t)) })
	t.Run("Firefox", func(t *testing.T) {
		testtool.Long(t)
		test(t, driven(t, startFirefox(t)))
	})
	t.Run("WebKit", func(t *testing.T) {
		testtool.Long(t)
		test(t, driven(t, startWebKit(t)))
	})
}

// IsChromium reports whether the browser's tabs have all their methods.
func (b *Browser) IsChromium() bool { return b.driver == nil }

func driven(t testing.TB, driver webDriver) *Browser {
	t.Helper()
	must(t, driver.do(setWindowRect, object{"width": windowWidth, "height": windowHeight}))
	// A script that waits in a document which is replaced never answers, and is tried again.
	must(t, driver.do(setTimeouts, object{"script": (patience / 4).Milliseconds(), "pageLoad": patience.Milliseconds()}))
	return &Browser{driver: driver}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// until tries until it gets no error, and fails the test with the last one when patience runs out.
func until(t testing.TB, try func() error) {
	t.Helper()
	deadline := time.Now().Add(patience)
	for err := try(); err != nil; err = try() {
		if time.Now().After(deadline) {
			t.Fatal(err)
		}
		time.Sleep(20 * time.Millisecond)
	}
}

// background starts a program that lasts as long as the test.
func background(t testing.TB, program *exec.Cmd) {
	t.Helper()
	must(t, program.Start())
	t.Cleanup(func() {
		// A display must be asked to end, or it leaves its socket behind.
		if program.Process.Signal(syscall.SIGTERM) != nil {
			_ = program.Process.Kill()
		}
		_ = program.Wait() // it reports the signal
	})
}

// deadEnd returns the address of a proxy that refuses all, to keep a browser's own requests off the network.
func deadEnd(t testing.TB) *net.TCPAddr {
	proxy := httptest.NewServer(http.NotFoundHandler())
	t.Cleanup(proxy.Close)
	return proxy.Listener.Addr().(*net.TCPAddr)
}
