//go:build unix

package cli_test

import (
	"bufio"
	"io"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"testing"
)

func TestServeUntilInterrupted(t *testing.T) {
	t.Parallel()
	s := save(t, "a.txt", "alpha\n")
	server := exec.CommandContext(t.Context(), "sheaf", "serve", "a.sheaf", "--listen", "0")
	server.Dir = s.folder
	stdout, err := server.StdoutPipe()
	if err == nil {
		err = server.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	address, err := bufio.NewReader(stdout).ReadString('\n')
	address = strings.TrimSpace(address)
	if err != nil || !strings.HasPrefix(address, "http://127.0.0.1:") {
		t.Fatalf("it printed %q, %v", address, err)
	}
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, address, nil)
	if err != nil {
		t.Fatal(err)
	}
	request.Host = "other.example"
	refusal, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer refusal.Body.Close() //nolint:errcheck // only read
	if said, err := io.ReadAll(refusal.Body); err != nil || !strings.Contains(string(said), "--allow-host") {
		t.Errorf("another host's name gave %q, %v", said, err)
	}
	if got := s.sheaf("search", address+"a.sheaf", "alpha"); got != "a.txt:1:alpha\n" {
		t.Errorf("a search by URL gave %q", got)
	}

	second := exec.CommandContext(t.Context(), "sheaf", "serve", "a.sheaf", "--listen", strings.Trim(address, "htp:/"))
	second.Dir = s.folder
	if said, err := second.CombinedOutput(); err == nil || !strings.Contains(string(said), "hint: choose another address") {
		t.Errorf("a second server on that port said %q, %v", said, err)
	}

	if err := server.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	if err := server.Wait(); err != nil {
		t.Errorf("it ended with %v", err)
	}
}
