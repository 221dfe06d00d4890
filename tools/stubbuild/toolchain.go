package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
)

// goVersion is pinned because the runtime and the trimming rely on what this compiler and linker emit.
const goVersion = "go1.26.8"

const module = "github.com/sheaf/sheaf"

// toolchain is the pinned Go, and the checkout that it builds from.
type toolchain struct {
	GOROOT, GOTOOLDIR, GOWORK, GOVERSION string

	cache *cache
}

// findToolchain lets the go command fetch the pinned version if another one is installed.
func findToolchain() (*toolchain, error) {
	cmd := exec.Command("go", "env", "-json", "GOROOT", "GOTOOLDIR", "GOWORK", "GOVERSION")
	cmd.Env = append(os.Environ(), "GOTOOLCHAIN="+goVersion)
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("the stubs need %s: %w", goVersion, err)
	}
	t := new(toolchain)
	if err := json.Unmarshal(out, t); err != nil {
		return nil, err
	}
	if t.GOVERSION != goVersion {
		return nil, fmt.Errorf("the stubs need %s, and go is %s", goVersion, t.GOVERSION)
	}
	if filepath.Base(t.GOWORK) != "go.work" {
		return nil, fmt.Errorf("run this inside a checkout of %s", module)
	}
	t.cache, err = openCache()
	return t, err
}

// path returns where a slash-separated path of the checkout is.
func (t *toolchain) path(name string) string {
	return filepath.Join(filepath.Dir(t.GOWORK), filepath.FromSlash(name))
}

// checkout returns the files of the checkout.
func (t *toolchain) checkout() fs.FS { return os.DirFS(t.path(".")) }

// run runs a tool of the toolchain with none of the user's settings.
func (t *toolchain) run(p program, dir, tool string, args ...string) ([]byte, error) {
	cmd := exec.Command(filepath.Join(t.GOTOOLDIR, tool), args...)
	cmd.Dir = dir
	cmd.Env = append(p.environment(), "GOROOT="+t.GOROOT)
	out, err := cmd.CombinedOutput()
	if err != nil {
		return nil, fmt.Errorf("%s in %s: %w\n%s", tool, filepath.Base(dir), err, bytes.TrimSpace(out))
	}
	return out, nil
}
