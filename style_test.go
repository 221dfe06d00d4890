package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// changesState reports whether the statement in an if header changes a variable that exists already, other than err.
func changesState(header ast.Stmt) bool {
	switch s := header.(type) {
	case *ast.IncDecStmt:
		return true
	case *ast.AssignStmt:
		return s.Tok != token.DEFINE && slices.ContainsFunc(s.Lhs, func(target ast.Expr) bool {
			name, isName := target.(*ast.Ident)
			return !isName || name.Name != "err" && name.Name != "_"
		})
	}
	return false
}

// statefulHeaders parses source, or the named file if that is nil.
func statefulHeaders(t *testing.T, name string, source any) (found []token.Position) {
	t.Helper()
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, name, source, parser.SkipObjectResolution)
	if err != nil {
		t.Fatal(err)
	}
	for node := range ast.Preorder(file) {
		if s, isIf := node.(*ast.IfStmt); isIf && changesState(s.Init) {
			found = append(found, files.Position(s.Pos()))
		}
	}
	return found
}

func TestNoIfHeaderChangesState(t *testing.T) {
	err := filepath.WalkDir(".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && slices.Contains([]string{"node_modules", "testdata", ".git"}, entry.Name()) {
			return fs.SkipDir
		}
		if err != nil || filepath.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
			return err
		}
		for _, place := range statefulHeaders(t, name, nil) {
			t.Errorf("%s: give the assignment a line of its own", place)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestStatefulHeadersAreFound(t *testing.T) {
	for header, want := range map[string]int{
		"n = 1": 1, "n += 2": 1, "n++": 1, "n, err = f()": 1, "s.err = f()": 1, "n := 1": 0, "err = f()": 0, "_, err = f()": 0,
	} {
		if found := statefulHeaders(t, "a.go", "package a; func _() { if a {} else if "+header+"; b {} }"); len(found) != want {
			t.Errorf("%s: found %d, want %d", header, len(found), want)
		}
	}
}
