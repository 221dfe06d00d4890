package exe_test

import (
	"bytes"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/internal/wrap/exe"
	"github.com/sheaf/sheaf/internal/wrap/variant"
)

func check(t testing.TB, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

// save writes an executable into a new folder.
func save(t testing.TB, name string, file []byte) (path string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), name)
	check(t, os.WriteFile(path, file, 0o700))
	return path
}

// buildForWindows compiles a main package with Go's ordinary runtime.
func buildForWindows(t testing.TB, pkg string) (path string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "program.exe")
	build := exec.Command("go", "build", "-ldflags=-s -w", "-o", path, pkg)
	build.Env = append(os.Environ(), "GOOS=windows", "GOARCH=amd64", "CGO_ENABLED=0")
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return path
}

func TestWriteRefuses(t *testing.T) {
	windows, err := variant.Executable("windows/amd64", 0)
	check(t, err)
	for _, c := range []struct {
		target string
		stub   []byte
		size   int64
		want   string
	}{
		{"windows/amd64", windows, 4 << 30, "holds at most"},
		{"darwin/arm64", nil, 2 << 30, "holds at most"},
		{"windows/amd64", windows, 10, "unexpected EOF"},
		{"windows/amd64", windows[:100], 0, "not a PE file"},
		{"darwin/amd64", windows, 0, "not a Mach-O file"},
		{"plan9/386", nil, 0, "not an executable target"},
	} {
		var out bytes.Buffer
		err := exe.Write(&out, c.target, c.stub, io.NewSectionReader(strings.NewReader("short"), 0, c.size))
		if err == nil || !strings.Contains(err.Error(), c.want) || out.Len() > 0 {
			t.Errorf("%s: got %v and %d bytes, want %q", c.target, err, out.Len(), c.want)
		}
	}
}
