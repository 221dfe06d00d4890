package main

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/testtool"
)

// copyProject stands for a fresh clone.
func copyProject(t *testing.T) string {
	t.Helper()
	clone := t.TempDir()
	for _, name := range []string{"builder", "format", "internal", "remote", "server", "signature", "spell", "stub", "testdata/sample"} {
		if err := os.CopyFS(filepath.Join(clone, name), os.DirFS(name)); err != nil {
			t.Fatal(err)
		}
	}
	for _, name := range []string{"go.mod", "go.sum", "main.go"} {
		if err := os.WriteFile(filepath.Join(clone, name), []byte(read(t, name)), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return clone
}

func read(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestReadmeCommands(t *testing.T) {
	testtool.Long(t)
	if runtime.GOOS != "linux" {
		t.Skip("the README's commands are tried on Linux")
	}
	clone, bin := copyProject(t), t.TempDir()
	run := func(folder, line string) {
		cmd := exec.CommandContext(t.Context(), "sh", "-ec", line)
		cmd.Dir, cmd.Env = folder, append(os.Environ(), "GOBIN="+bin, "PATH="+bin+":"+os.Getenv("PATH"))
		if output, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", line, err, output)
		}
	}
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(read(t, "README.md"), -1) {
		for line := range strings.Lines(block[1]) {
			if !strings.HasPrefix(line, "go test ") { // that is what runs this
				run(clone, line)
			}
		}
	}
	archivetest.Expect(t, os.DirFS(filepath.Join(clone, "sample")), archivetest.Read(t, os.DirFS("testdata/sample")))

	// The installed command needs nothing of the clone.
	if err := os.RemoveAll(clone); err != nil {
		t.Fatal(err)
	}
	run(t.TempDir(), `echo hello > a.txt; sheaf pack a.txt -o a.run; test "$(./a.run --cat a.txt)" = hello`)
}

func TestLinksInTheDocsLeadSomewhere(t *testing.T) {
	names, _ := fs.Glob(os.DirFS("."), "docs/*.md")
	for _, name := range append(names, "README.md") {
		for _, link := range regexp.MustCompile(`\]\(([^):#]+)(#[^)]*)?\)`).FindAllStringSubmatch(read(t, name), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(name), link[1])); err != nil {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
}
