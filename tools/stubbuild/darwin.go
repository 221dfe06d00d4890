package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/sheaf/sheaf/internal/wrap/variant"
)

// darwinBudget is for the gzipped file.
const darwinBudget = 1200 << 10

// darwinTargets have every feature, which adds little to Go's ordinary runtime.
func darwinTargets() (targets []target) {
	only := variant.For("darwin")[0]
	for _, goarch := range []string{"amd64", "arm64"} {
		name := only.File("darwin/"+goarch) + ".gz"
		targets = append(targets, target{name, darwinBudget, func(t *toolchain) (*built, error) { return t.buildDarwin(goarch) }})
	}
	return targets
}

func (t *toolchain) buildDarwin(goarch string) (*built, error) {
	work, err := os.MkdirTemp("", "stubbuild")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(work) //nolint:errcheck // only scratch files are left behind
	linked := filepath.Join(work, "sheaf")
	// The build ID is a constant so that only the code decides the bytes. The linker makes LC_UUID from it,
	// which macOS insists on.
	cmd := exec.Command(filepath.Join(t.GOROOT, "bin", "go"), "build", "-trimpath", "-buildvcs=false",
		"-ldflags=-s -w -buildid=sheaf", "-o", linked, "./stub/native")
	cmd.Dir = t.path(".")
	cmd.Env = append(os.Environ(), "GOOS=darwin", "GOARCH="+goarch, "CGO_ENABLED=0", "GOTOOLCHAIN=local",
		"GOFLAGS=-mod=readonly", "GOEXPERIMENT=", "GOAMD64=v1", "GOARM64=v8.0", "GOFIPS140=off", "GOWORK=off")
	if out, err := cmd.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("go build: %w\n%s", err, out)
	}
	file, err := os.ReadFile(linked)
	return &built{file: gzipped(file)}, err
}
