package main

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/sheaf/sheaf/internal/testkit/testtool"
	"github.com/sheaf/sheaf/stub"
)

// elsewhere returns the toolchain for a copy of some folders of the checkout.
func elsewhere(t *testing.T, dirs ...string) *toolchain {
	t.Helper()
	here := pinned(t)
	there := *here
	there.GOWORK = filepath.Join(t.TempDir(), "another place", "go.work")
	for _, dir := range append(dirs, "stub/internal/runtime") {
		if err := os.CopyFS(there.path(dir), os.DirFS(here.path(dir))); err != nil {
			t.Fatal(err)
		}
	}
	return &there
}

func TestLinkingDoesNotDependOnTheCheckout(t *testing.T) {
	testtool.Long(t)
	here, there := pinned(t), elsewhere(t, selftest, "internal/decode")
	p := program{goos: "linux", goarch: "amd64", dir: selftest}
	first, err := here.link(p)
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv("GOAMD64", "v3")
	if second, err := there.link(p); err != nil || !bytes.Equal(first, second) {
		t.Errorf("the two programs differ: %v", err)
	}
}

func TestWhatIsNotFreestandingIsRefused(t *testing.T) {
	testtool.Long(t)
	tools := elsewhere(t)
	for source, cause := range map[string]string{
		`func main() { m := map[int]int{}; for i := range 99 { m[i]++ } }`: "undefined",
		`var b = append(make([]byte, 1), 2); func main() { b[0]++ }`:       "initialiser",
		`import _ "fmt"; func main() {}`:                                   "fmt is not freestanding",
	} {
		if err := os.WriteFile(tools.path("stub/main.go"), []byte("package main; "+source), 0o600); err != nil {
			t.Fatal(err)
		}
		_, err := tools.link(program{goos: "linux", goarch: "amd64", dir: "stub"})
		if err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: %v", source, err)
		}
	}
}

func TestCheckFindsAStaleOrLargeStub(t *testing.T) {
	pinned(t)
	const name = "web-boot.js"
	committed, err := stub.File(name)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		built  []byte
		budget int
		cause  string
	}{{committed, len(committed), ""}, {committed[1:], len(committed), "differs"}, {committed, 10, "budget"}} {
		only := target{name, c.budget, func(*toolchain) (*built, error) { return &built{file: c.built}, nil }}
		if err := run(io.Discard, []target{only}, nil, compare); (err == nil) != (c.cause == "") || err != nil && !strings.Contains(err.Error(), c.cause) {
			t.Errorf("want %q, got %v", c.cause, err)
		}
	}
}

func TestLoaderMayNotCallTheRuntime(t *testing.T) {
	testtool.Long(t)
	tools := elsewhere(t, "stub/loader")
	const source = "package lzhuff; func Decode(to, from []byte) { copy(to, from) }"
	if err := os.CopyFS(tools.path("internal/decode/lzhuff"), fstest.MapFS{"lzhuff.go": {Data: []byte(source)}}); err != nil {
		t.Fatal(err)
	}
	for _, goarch := range []string{"amd64", "arm64"} {
		if _, err := tools.loaderCode(goarch); err == nil || !strings.Contains(err.Error(), "calls runtime.memmove") {
			t.Errorf("%s: %v", goarch, err)
		}
	}
}
