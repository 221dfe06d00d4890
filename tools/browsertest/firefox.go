package browsertest

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/sheaf/sheaf/internal/testkit/testtool"
)

// With port 0, Firefox takes a free one and writes it into the profile.
const firefoxPreferences = `user_pref("marionette.port", 0);
user_pref("network.proxy.type", 1);
user_pref("network.proxy.http", "127.0.0.1");
user_pref("network.proxy.http_port", %[1]d);
user_pref("network.proxy.ssl", "127.0.0.1");
user_pref("network.proxy.ssl_port", %[1]d);
user_pref("network.proxy.failover_direct", false);
user_pref("network.proxy.allow_bypass", false);
user_pref("dom.ipc.processPrelaunch.enabled", false);
`

// startFirefox drives Firefox by Marionette, which is built in, and so needs no driver program.
func startFirefox(t testing.TB) webDriver {
	t.Helper()
	program, profile := testtool.Need(t, "firefox-esr", "firefox"), t.TempDir()
	must(t, os.WriteFile(filepath.Join(profile, "user.js"), fmt.Appendf(nil, firefoxPreferences, deadEnd(t).Port), 0o666))
	firefox := exec.Command(program, "--headless", "--marionette", "--no-remote", "--profile", profile)
	firefox.Env = append(os.Environ(), "HOME="+profile)
	background(t, firefox)

	var m marionette
	until(t, func() error {
		port, err := os.ReadFile(filepath.Join(profile, "MarionetteActivePort"))
		if err == nil {
			m.connection, err = net.Dial("tcp", "127.0.0.1:"+string(port))
		}
		return err
	})
	m.answers = bufio.NewReader(m.connection)
	t.Cleanup(func() {
		// Firefox ends its other processes, which write to the profile, and then the connection.
		_, _ = m.call("Marionette:Quit", object{})
		_, _ = io.Copy(io.Discard, m.answers)
		_ = m.connection.Close()
	})
	var greeting object
	must(t, m.read(&greeting))
	_, err := m.call("WebDriver:NewSession", object{})
	must(t, err)
	return func(c command, parameters object) (json.RawMessage, error) {
		return m.call("WebDriver:"+c.name, parameters)
	}
}

// marionette is a connection on which each message is its length in decimal, a colon, and JSON.
type marionette struct {
	connection net.Conn
	answers    *bufio.Reader
	lastID     int
}

func (m *marionette) read(into any) error {
	if err := m.connection.SetDeadline(time.Now().Add(2 * patience)); err != nil {
		return err
	}
	var length int64
	if _, err := fmt.Fscanf(m.answers, "%d:", &length); err != nil {
		return err
	}
	message, err := io.ReadAll(io.LimitReader(m.answers, length))
	if err != nil {
		return err
	}
	return json.Unmarshal(message, into)
}

func (m *marionette) call(name string, parameters object) (json.RawMessage, error) {
	const request = 0
	m.lastID++
	message, err := json.Marshal([]any{request, m.lastID, name, parameters})
	if err != nil {
		return nil, err
	}
	if _, err := fmt.Fprintf(m.connection, "%d:%s", len(message), message); err != nil {
		return nil, err
	}
	var (
		kind, id int
		failure  *struct{ Message string }
		result   struct{ Value json.RawMessage }
	)
	if err := m.read(&[]any{&kind, &id, &failure, &result}); err != nil {
		return nil, err
	}
	if failure != nil {
		return nil, fmt.Errorf("%s: %s", name, failure.Message)
	}
	return result.Value, nil
}
