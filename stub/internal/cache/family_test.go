//go:build unix

package cache

import "testing"

func TestFamily(t *testing.T) {
	for _, c := range []struct {
		a, b string
		same bool
	}{
		{"/opt/tool-1.2.run", "/opt/tool-1.3.run", true},
		{"/opt/tool_v2-rc1-linux", "/opt/tool_v3.0.1-g3fa9c-linux", true},
		{"/opt/tool-1.2/tool", "/opt/tool-1.3/tool", true},
		{`C:\apps\tool 1.exe`, `C:\apps\tool 2.exe`, true},
		{"/bin/k3s", "/bin/k9s", false},
		{"/opt/1.0/k3s", "/opt/1.0/k9s", false},
		{"/bin/7z", "/bin/2to3", false},
		{"/bin/to-mp3", "/bin/to-mp4", false},
		{"/bin/db-1.2-server", "/bin/db-1.2-client", false},
		{"/srv/mail/start", "/srv/web/start", false},
	} {
		if same := family(c.a) == family(c.b); same != c.same {
			t.Errorf("%s and %s are of one family: %v", c.a, c.b, same)
		}
	}
}
