package browsertest

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"testing"

	"github.com/sheaf/sheaf/internal/testkit/testtool"
)

// startWebKit drives WebKitGTK's own small browser. It has no headless mode, so it gets a display that nobody sees.
func startWebKit(t testing.TB) webDriver {
	t.Helper()
	program, port := testtool.Need(t, "WebKitWebDriver"), freePort(t)
	driver := exec.Command(program, fmt.Sprint("--port=", port))
	// Given a proxy as a capability, the browser dies at one start in six.
	proxy := "http://" + deadEnd(t).String()
	driver.Env = append(os.Environ(), "DISPLAY="+startDisplay(t), "GDK_BACKEND=x11", "HOME="+t.TempDir(),
		"NO_AT_BRIDGE=1", "WEBKIT_DISABLE_COMPOSITING_MODE=1", "http_proxy="+proxy, "https_proxy="+proxy, "no_proxy=127.0.0.1,localhost")
	background(t, driver)

	base := fmt.Sprint("http://127.0.0.1:", port)
	until(t, func() error {
		_, err := request("GET", base+"/status", nil)
		return err
	})
	value, err := request("POST", base+"/session", object{"capabilities": object{}})
	must(t, err)
	var session struct{ SessionID string }
	must(t, json.Unmarshal(value, &session))
	base += "/session/" + session.SessionID
	t.Cleanup(func() {
		if _, err := request("DELETE", base, nil); err != nil {
			t.Error(err)
		}
	})
	return func(c command, parameters object) (json.RawMessage, error) {
		return request(c.method, base+c.path, parameters)
	}
}

func freePort(t testing.TB) int {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	must(t, listener.Close())
	return listener.Addr().(*net.TCPAddr).Port
}

// startDisplay returns the name of a new X display.
func startDisplay(t testing.TB) string {
	t.Helper()
	server := exec.Command(testtool.Need(t, "Xvfb"), "-displayfd", "1", "-noreset", "-nolisten", "tcp", "-screen", "0", "1400x1000x24")
	output, err := server.StdoutPipe()
	must(t, err)
	background(t, server)
	var number int
	_, err = fmt.Fscan(output, &number)
	must(t, err)
	return fmt.Sprint(":", number)
}

// request sends one command of the WebDriver standard.
func request(method, address string, parameters object) (json.RawMessage, error) {
	var body bytes.Buffer
	if method == "POST" {
		if err := json.NewEncoder(&body).Encode(parameters); err != nil {
			return nil, err
		}
	}
	r, err := http.NewRequest(method, address, &body)
	if err != nil {
		return nil, err
	}
	response, err := (&http.Client{Timeout: 2 * patience}).Do(r)
	if err != nil {
		return nil, err
	}
	defer func() { _ = response.Body.Close() }()
	var answer struct{ Value json.RawMessage }
	if err := json.NewDecoder(response.Body).Decode(&answer); err != nil {
		return nil, err
	}
	if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("%s %s: %s", method, r.URL.Path, answer.Value)
	}
	return answer.Value, nil
}
