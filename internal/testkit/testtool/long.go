package testtool

import (
	"os"
	"testing"
)

// UnderCI reports whether CI is set, as .ci/run sets it. A test may then try more cases, and take longer.
func UnderCI() bool { return os.Getenv("CI") != "" }

// Long skips a slow test unless CI is set, so that a plain `go test` stays quick.
func Long(t testing.TB) {
	t.Helper()
	if !UnderCI() {
		t.Skip("a long run: set CI=true to include it")
	}
}
