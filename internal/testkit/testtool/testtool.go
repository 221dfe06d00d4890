// Package testtool finds the outside programs that some tests drive, and keeps long runs for CI.
package testtool

import (
	"os/exec"
	"testing"
)

// Need returns the path of the first of these programs that is installed.
// With none it skips the test, or fails it under CI, where a skip would hide a broken install step.
func Need(t testing.TB, names ...string) string {
	t.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	if UnderCI() {
		t.Fatalf("%s is not installed", names[0])
	}
	t.Skipf("%s is not installed", names[0])
	return ""
}
