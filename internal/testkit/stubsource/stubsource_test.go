package stubsource

import (
	"maps"
	"os"
	"slices"
	"testing"
	"testing/fstest"
)

// This test is in the root module because go test repeats a cached one only for files that change inside its own.
func TestCommittedStubsAreFresh(t *testing.T) {
	if _, err := os.Stat("../../../tools"); err != nil {
		t.Skip("a downloaded module lacks the tool that builds the stubs")
	}
	stale, err := Stale(os.DirFS("../../.."))
	if err != nil {
		t.Fatal(err)
	}
	if len(stale) > 0 {
		t.Errorf("these stubs were not built from the source as it is now: %v\nrun: go run ./tools/stubbuild", stale)
	}
}

func TestWhatMakesAStubStale(t *testing.T) {
	file := func(text string) *fstest.MapFile { return &fstest.MapFile{Data: []byte(text)} }
	built := fstest.MapFS{
		"go.mod":                         file("require (\n\texample.com/other v1.0.0\n)"),
		"tools/go.mod":                   file("require example.com/bundler v1.0.0"),
		"tools/stubbuild/main.go":        file(`package main; import "example.com/bundler/api"`),
		"stub/internal/runtime/cpu.s":    file("RET"),
		"stub/loader/main.go":            file("package main"),
		"stub/native/main.go":            file(`package main; import "` + module + `internal/decode/wire"`),
		"stub/web/shell/main.js":         file("start()"),
		"internal/decode/wire/wire.go":   file("package wire"),
		"internal/decode/other/other.go": file("package other"),
		"stub/bin/linux":                 file("code"),
		"stub/bin/web-shell.js":          file("script"),
	}
	stamps := Stamps{}
	for _, name := range []string{"linux", "web-shell.js"} {
		source, err := Of(built, name)
		if err != nil {
			t.Fatal(err)
		}
		stamps[name] = Stamp(source, built[Folder+"/"+name].Data)
	}
	built[StampFile] = file(string(stamps.Text()))

	for _, c := range []struct {
		name, text string // no text removes the file
		stale      []string
	}{
		{"internal/decode/wire/wire.go", "package wire; const n = 1", []string{"linux"}},
		{"internal/decode/wire/new.go", "package wire", []string{"linux"}},
		{"stub/internal/runtime/cpu.s", "UD2", []string{"linux"}},
		{"stub/web/shell/main.js", "stop()", []string{"web-shell.js"}},
		{"tools/go.mod", "require example.com/bundler v1.1.0", []string{"linux", "web-shell.js"}},
		{"stub/bin/linux", "patched", []string{"linux"}},
		{"stub/bin/linux", "", []string{"linux"}},
		{"stub/bin/stray", "code", []string{"stray"}},
		{"internal/decode/wire/wire_test.go", "package wire", nil},
		{"internal/decode/other/other.go", "package other; const n = 1", nil},
		{"go.mod", "require example.com/other v2.0.0", nil},
	} {
		changed := maps.Clone(built)
		changed[c.name] = file(c.text)
		if c.text == "" {
			delete(changed, c.name)
		}
		if stale, err := Stale(changed); err != nil || !slices.Equal(stale, c.stale) {
			t.Errorf("%s as %q: %v are stale, error %v", c.name, c.text, stale, err)
		}
	}
}
