package browsertest_test

import (
	"bytes"
	"io"
	"mime"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/cli"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/server"
	"github.com/sheaf/sheaf/tools/browsertest"
)

// fourWays is one fixture, open in all four.
type fourWays struct {
	t          *testing.T
	html, stub string // paths
	served     string // the server's address
	browser    *browsertest.Browser
}

func newFourWays(t *testing.T) fourWays {
	w := fourWays{t: t, browser: browsertest.Launch(t), html: filepath.Join(t.TempDir(), "x.html"), stub: filepath.Join(t.TempDir(), "x.exe")}
	stub := archivetest.Pack(t, ruleFixture(), builder.Options{License: "Share alike.", Target: builder.Target(runtime.GOOS + "/" + runtime.GOARCH)})
	// Only by a clone does an HTML file come to have a licence.
	html := archivetest.Clone(t, stub, builder.CloneOptions{Target: builder.HTML})
	for path, content := range map[string][]byte{w.html: html, w.stub: stub} {
		if err := os.WriteFile(path, content, 0o700); err != nil {
			t.Fatal(err)
		}
	}
	handler, err := server.New(map[string]*format.Archive{"x.html": archivetest.Open(t, html)}, server.Options{})
	if err != nil {
		t.Fatal(err)
	}
	running := httptest.NewServer(handler)
	t.Cleanup(running.Close)
	w.served = running.URL
	return w
}

// in returns the same, for a subtest.
func (w fourWays) in(t *testing.T) fourWays {
	w.t = t
	return w
}

// asCommand is set in the environment to make this test program act as the sheaf command, which spares building that.
const asCommand = "SHEAF_TEST_AS_COMMAND"

func init() {
	if os.Getenv(asCommand) != "" {
		os.Exit(cli.Main())
	}
}

func (w fourWays) run(program string, args ...string) string {
	w.t.Helper()
	var said bytes.Buffer
	process := exec.CommandContext(w.t.Context(), program, args...)
	process.Env, process.Stderr = append(os.Environ(), asCommand+"=1"), &said
	out, err := process.Output()
	if err != nil {
		w.t.Fatalf("%s %q: %v; %s", program, args, err, &said)
	}
	return string(out)
}

func (w fourWays) command(args ...string) string { return w.run(os.Args[0], args...) }
func (w fourWays) runStub(args ...string) string { return w.run(w.stub, args...) }

func (w fourWays) get(path string) (body, mediaType string) {
	w.t.Helper()
	request := httptest.NewRequestWithContext(w.t.Context(), http.MethodGet, w.served+path, nil)
	request.RequestURI = ""
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		w.t.Fatal(err)
	}
	defer func() { _ = response.Body.Close() }()
	content, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode != http.StatusOK {
		w.t.Fatalf("%s: %s, error %v", path, response.Status, err)
	}
	mediaType, _, _ = mime.ParseMediaType(response.Header.Get("Content-Type"))
	return string(content), mediaType
}

func (w fourWays) reader(hash string) reader {
	return open(w.t, w.browser, browsertest.FileURL(w.html), hash)
}

func (w fourWays) picker(query string) *browsertest.Tab {
	tab := w.browser.Tab(w.t)
	tab.Go(w.served + "/-/x.html/" + query)
	return tab
}

// expect holds each way's answer to the right one, so they cannot agree on a mistake.
func (w fourWays) expect(want string, answers map[string]string) {
	w.t.Helper()
	for way, got := range answers {
		if got != want {
			w.t.Errorf("the %s gives %q, want %q", way, got, want)
		}
	}
}
