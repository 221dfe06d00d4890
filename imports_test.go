package main

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const module = "github.com/sheaf/sheaf/"

// These hold code for the stubs, beside internal/decode and the stubs' own packages.
var alsoFreestanding = []string{
	"internal/extract", "internal/encode/containerenc", "internal/site/choice", "internal/site/resolve", "internal/site/sitemap",
}

// Freestanding code may import these of the standard library, which need nothing of Go's runtime.
var freestandingStandard = []string{"cmp", "math/bits", "sync/atomic", "unicode/utf8", "unicode/utf16", "unsafe"}

func under(name string, folders ...string) bool {
	return slices.ContainsFunc(folders, func(folder string) bool { return name == folder || strings.HasPrefix(name, folder+"/") })
}

// Package stub/web only embeds scripts, for the server.
func isFreestanding(folder string) bool {
	return under(folder, alsoFreestanding...) || under(folder, "internal/decode") || strings.HasPrefix(folder, "stub/") && folder != "stub/web"
}

// brokenRule returns the rule of docs/architecture.md that an import breaks, or "". A hosted file is one that no freestanding
// build compiles.
func brokenRule(file, imported string, hosted bool) string {
	folder, isTest := path.Dir(file), strings.HasSuffix(file, "_test.go")
	own, isOwn := strings.CutPrefix(imported, module)
	switch inTools := under(folder, "tools"); {
	case isOwn && under(own, "tools") && !inTools:
		return "nothing imports the tools"
	case isOwn && under(own, "internal/cli") && folder != "." && !inTools && !under(folder, "internal/cli"):
		return "only main and the tools import cli"
	case isTest:
		return ""
	case isOwn && under(own, "internal/testkit") && !inTools && !under(folder, "internal/testkit"):
		return "only tests and the tools import testkit"
	case isOwn && under(folder, "internal/decode") && !under(own, "internal/decode"):
		return "decode imports only itself"
	case isOwn && isFreestanding(folder) && !isFreestanding(own):
		return "stubs import only freestanding code"
	case !isOwn && isFreestanding(folder) && !hosted && !slices.Contains(freestandingStandard, imported):
		return "freestanding code imports only a few standard packages"
	}
	return ""
}

func TestImportsKeepToTheLayout(t *testing.T) {
	err := filepath.WalkDir(".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && slices.Contains([]string{"node_modules", "testdata", ".git"}, entry.Name()) {
			return fs.SkipDir
		}
		if err != nil || filepath.Ext(name) != ".go" {
			return err
		}
		source, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ImportsOnly|parser.ParseComments)
		if err != nil {
			return err
		}
		hosted := len(source.Comments) > 0 && strings.Contains(source.Comments[0].List[0].Text, "!freestanding")
		for _, spec := range source.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			if rule := brokenRule(filepath.ToSlash(name), imported, hosted); rule != "" {
				t.Errorf("%s imports %s, but %s", name, imported, rule)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestEachImportRuleCanBeBroken(t *testing.T) {
	for file, imported := range map[string]string{
		"builder/a_test.go": module + "tools/bench", "server/a.go": module + "internal/cli", "format/a.go": module + "internal/testkit/synthetic",
		"internal/decode/list/a.go": module + "internal/extract", "stub/native/a.go": module + "internal/archive", "stub/wasm/a.go": "fmt",
	} {
		if brokenRule(file, imported, false) == "" {
			t.Errorf("%s may import %s", file, imported)
		}
	}
}
