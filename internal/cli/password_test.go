package cli_test

import (
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"strings"
	"testing"
)

func TestPasswordInAURLIsNeverPrinted(t *testing.T) {
	t.Chdir(t.TempDir())
	succeed(t, os.WriteFile("a.txt", []byte("a"), 0o600))
	runSheaf(t, "pack", "a.txt", "-o", "a.sheaf")
	server := httptest.NewServer(http.FileServer(http.Dir(".")))
	defer server.Close()
	for _, line := range []string{
		"check URL/a.sheaf", "info URL/a.sheaf", "extract URL/a.sheaf", "cat URL/a.sheaf none", "list URL/none", "list URL/a.txt",
		"list a.sheaf URL", "pack URL -o b.sheaf", "URL",
	} {
		for _, password := range []string{"sesame", `sesame/"open`} {
			address := strings.Replace(server.URL, "//", "//me:"+password+"@", 1)
			said, _ := exec.Command("sheaf", strings.Fields(strings.ReplaceAll(line, "URL", address))...).CombinedOutput()
			if len(said) == 0 || strings.Contains(string(said), "sesame") {
				t.Errorf("%s: %q", line, said)
			}
		}
	}
}
