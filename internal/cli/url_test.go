package cli_test

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/sheaf/sheaf/internal/archive/remote"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
	"github.com/sheaf/sheaf/internal/testkit/testtool"
)

// One process answers one request at a time, so its log is in order.
const nginxConfig = `daemon off; master_process off; pid nginx.pid; events {}
http {
	client_body_temp_path .; proxy_temp_path .; fastcgi_temp_path .; uwsgi_temp_path .; scgi_temp_path .;
	log_format sent $body_bytes_sent;
	access_log sent.log sent;
	gzip on; gzip_types *;
	server {
		listen %s;
		root .;
		location /whole/ { alias ./; max_ranges 0; }
		location = /moved { return 302 /site.sheaf; }
		location = /ready { access_log off; return 204; }
	}
}`

func succeed(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

// runSheaf returns the standard output and error of a command that has to succeed.
func runSheaf(t *testing.T, args ...string) (out, messages string) {
	t.Helper()
	var stderr bytes.Buffer
	command := exec.Command("sheaf", args...)
	command.Stderr = &stderr
	stdout, err := command.Output()
	if err != nil {
		t.Fatalf("sheaf %q: %v\n%s", args, err, &stderr)
	}
	return string(stdout), stderr.String()
}

func startServer(t *testing.T, server *exec.Cmd) {
	succeed(t, server.Start())
	t.Cleanup(func() {
		succeed(t, server.Process.Kill())
		_ = server.Wait() // it reports the kill
	})
}

// nginx serves the working folder.
type nginx struct{ url string }

func startNginx(t *testing.T) nginx {
	program := testtool.Need(t, "nginx", "/usr/sbin/nginx")
	free, err := net.Listen("tcp", "127.0.0.1:0")
	succeed(t, err)
	dir, err := os.Getwd()
	succeed(t, err, free.Close(), os.WriteFile("nginx.conf", fmt.Appendf(nil, nginxConfig, free.Addr()), 0o600))
	startServer(t, exec.Command(program, "-p", dir, "-c", "nginx.conf", "-e", "error.log"))
	n := nginx{"http://" + free.Addr().String() + "/"}
	n.traffic(t)
	return n
}

// traffic waits until nginx is idle, and returns what it has served since the last call.
func (n nginx) traffic(t *testing.T) (requests, sent int) {
	answer, err := http.Get(n.url + "ready")
	for tries := 0; err != nil && tries < 500; tries++ {
		time.Sleep(20 * time.Millisecond)
		answer, err = http.Get(n.url + "ready")
	}
	succeed(t, err)
	log, err := os.ReadFile("sent.log")
	succeed(t, err, answer.Body.Close(), os.Truncate("sent.log", 0))
	for line := range strings.Lines(string(log)) {
		var length int
		_, err := fmt.Sscan(line, &length)
		succeed(t, err)
		requests, sent = requests+1, sent+length
	}
	return requests, sent
}

// packSite makes site.sheaf in a new working folder, and returns the text of its page 70.txt.
func packSite(t *testing.T) string {
	t.Chdir(t.TempDir())
	source, pages := synthetic.New(1), make([][]byte, 100)
	succeed(t, os.Mkdir("site", 0o700), os.WriteFile("site/photo.jpg", source.Noise(1_200_000), 0o600))
	for i := range pages {
		pages[i] = source.Text(8000)
		succeed(t, os.WriteFile(fmt.Sprintf("site/%d.txt", i), pages[i], 0o600))
	}
	runSheaf(t, "pack", "site", "-o", "site.sheaf", "--level", "fast")
	return string(pages[70])
}

// commandsAgree runs each command that reads an archive on a file and on its URL, and calls after each.
func commandsAgree(t *testing.T, file, url, page string, after func(command string)) {
	for _, args := range [][]string{
		{"cat", "70.txt"}, {"list"}, {"check"}, {"search", strings.Fields(page)[5]}, {"export", "-o", "-"},
		{"clone", "70.txt", "--copy", "--for", "none", "-qo", "-"},
	} {
		want, _ := runSheaf(t, append([]string{args[0], file}, args[1:]...)...)
		got, messages := runSheaf(t, append([]string{args[0], url}, args[1:]...)...)
		if got != want || args[0] == "cat" && got != page || strings.Contains(messages, "sheaf: the server") {
			t.Errorf("%s %s gave %d bytes for %d, and %q", args[0], url, len(got), len(want), messages)
		}
		after(args[0])
	}
}

func TestURLOnNginx(t *testing.T) {
	page := packSite(t)
	server := startNginx(t)
	for _, target := range []string{"none", "html", "linux/amd64", "windows/amd64", "darwin/arm64"} {
		file := strings.ReplaceAll(target, "/", "-")
		runSheaf(t, "clone", "site.sheaf", "--copy", "--for", target, "-o", file)
		info, err := os.Stat(file)
		succeed(t, err)
		commandsAgree(t, file, server.url+file, page, func(command string) {
			mostRequests, mostBytes := 16, int(info.Size())
			if command == "cat" || command == "list" || command == "clone" {
				mostRequests, mostBytes = 8, mostBytes*35/100
			}
			if requests, sent := server.traffic(t); requests == 0 || requests > mostRequests || sent > mostBytes {
				t.Errorf("%s of %s took %d requests, and %d bytes of %d", command, file, requests, sent, info.Size())
			}
		})
	}
	if got, messages := runSheaf(t, "cat", server.url+"moved", "70.txt"); got != page || messages != "" {
		t.Errorf("after a redirect: %d bytes, and %q", len(got), messages)
	}
	if got, messages := runSheaf(t, "cat", server.url+"whole/site.sheaf", "70.txt"); got != page || strings.Count(messages, "all of it") != 1 {
		t.Errorf("without ranges: %d bytes, and %q", len(got), messages)
	}
	if out, err := exec.Command("sheaf", "list", server.url+"absent").CombinedOutput(); err == nil || !bytes.Contains(out, []byte("/absent: the server answered 404")) {
		t.Errorf("a missing file gave %v, and %q", err, out)
	}

	opened, err := remote.Open(t.Context(), server.url+"site.sheaf", remote.Options{})
	succeed(t, err, os.Chtimes("site.sheaf", time.Time{}, time.Unix(1e9, 0)))
	if _, err := io.ReadAll(io.NewSectionReader(opened, 0, opened.Size())); !errors.Is(err, remote.ErrChanged) {
		t.Errorf("a file that changed gave %v", err)
	}
	succeed(t, opened.Close())
}

func TestURLOnSheafServe(t *testing.T) {
	page := packSite(t)
	server := exec.Command("sheaf", "serve", "site.sheaf", "--listen", "127.0.0.1:0")
	out, err := server.StdoutPipe()
	succeed(t, err)
	startServer(t, server)
	url, err := bufio.NewReader(out).ReadString('\n')
	succeed(t, err)
	commandsAgree(t, "site.sheaf", strings.TrimSpace(url)+"site.sheaf", page, func(string) {})
}
