package main

import (
	"bytes"
	"fmt"
	"go/build"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const runtimePackage = module + "/stub/internal/runtime"

// leaves are the standard packages that need nothing of Go's runtime.
var leaves = []string{"cmp", "math/bits", "sync/atomic", "unicode/utf16", "unicode/utf8"}

// initialiser finds one in the compiler's listing, by its address in the package's list of things to run.
var initialiser = regexp.MustCompile(`t=R_ADDR [\w/]+\.init(\.\d+)?\+0`)

// program is a freestanding main package, for one system.
type program struct {
	goos, goarch            string
	dir                     string            // slash-separated, in the checkout
	replace                 map[string]string // source that stands in for files of package linked, by name
	compileFlags, linkFlags []string
}

// linker compiles the packages of one program, each after its imports.
type linker struct {
	*toolchain
	program
	work    string
	config  bytes.Buffer      // where the compiled packages are, for the compiler and the linker
	symbols map[string]string // the import path of each compiled package, by the prefix of its symbols
}

// link returns a program as Go's linker writes it, with its symbols.
func (t *toolchain) link(p program) (linked []byte, err error) {
	work, err := os.MkdirTemp("", "stubbuild")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(work) //nolint:errcheck // only scratch files are left behind
	l := &linker{toolchain: t, program: p, work: work, symbols: make(map[string]string)}
	for _, importPath := range []string{runtimePackage, module + "/" + p.dir} {
		if err := l.compile(importPath); err != nil {
			return nil, err
		}
	}
	// The linker does not take import maps.
	var config []byte
	for line := range bytes.Lines(l.config.Bytes()) {
		if bytes.HasPrefix(line, []byte("packagefile")) {
			config = append(config, line...)
		}
	}
	if err := os.WriteFile(filepath.Join(work, "importcfg"), config, 0o600); err != nil {
		return nil, err
	}
	args := slices.Concat([]string{"-importcfg", "importcfg", "-w", "-buildid=", "-o", "linked"}, p.linkFlags)
	if _, err := t.run(p, work, "link", append(args, "main.a")...); err != nil {
		return nil, err
	}
	return os.ReadFile(filepath.Join(work, "linked"))
}

// compile gives each of our packages its last element for a path, because the names of types hold the path.
func (l *linker) compile(importPath string) error {
	inModule, ours := strings.CutPrefix(importPath, module+"/")
	prefix, dir := path.Base(importPath), l.path(inModule)
	switch {
	case importPath == "unsafe":
		return nil
	case inModule == l.dir:
		prefix = "main"
	case slices.Contains(leaves, importPath):
		prefix, dir = importPath, filepath.Join(l.GOROOT, "src", importPath)
	case !ours:
		return fmt.Errorf("%s is not freestanding", importPath)
	}
	if earlier, done := l.symbols[prefix]; done {
		if earlier != importPath {
			return fmt.Errorf("%s and %s have the same name", earlier, importPath)
		}
		return nil
	}
	l.symbols[prefix] = importPath

	context := build.Context{GOOS: l.goos, GOARCH: l.goarch, Compiler: "gc", BuildTags: []string{"freestanding"}}
	pkg, err := context.ImportDir(dir, 0)
	if err != nil {
		return err
	}
	for _, imported := range pkg.Imports {
		if err := l.compile(imported); err != nil {
			return fmt.Errorf("%s: %w", inModule, err)
		}
	}
	archive := filepath.Join(l.work, path.Base(prefix)+".a")
	if err := l.compileFiles(pkg, prefix, archive); err != nil {
		return err
	}
	fmt.Fprintf(&l.config, "importmap %s=%s\npackagefile %s=%s\n", importPath, prefix, prefix, archive)
	return nil
}

func (l *linker) compileFiles(pkg *build.Package, prefix, archive string) error {
	config, abis := filepath.Join(l.work, "importcfg"), filepath.Join(l.work, "abis")
	if err := os.WriteFile(config, l.config.Bytes(), 0o600); err != nil {
		return err
	}
	// With no collector there are no write barriers. Slices that start out on the stack cost code at every append.
	args := []string{
		"-p", prefix, "-importcfg", config, "-o", archive, "-pack", "-S", "-dwarf=false",
		"-trimpath", pkg.Dir + "=>" + prefix + ";" + l.work + "=>" + prefix, "-wb=false", "-d=variablemakehash=n",
	}
	args = append(args, l.compileFlags...)
	assemble := []string{"-p", prefix, "-trimpath", pkg.Dir, "-I", filepath.Join(l.GOROOT, "pkg", "include")}
	if prefix == "runtime" {
		args = append(args, "-std", "-symabis", abis)
		if _, err := l.run(l.program, pkg.Dir, "asm", slices.Concat(assemble, []string{"-gensymabis", "-o", abis}, pkg.SFiles)...); err != nil {
			return err
		}
	}
	for _, file := range pkg.GoFiles {
		if source, replaced := l.replace[file]; replaced && prefix == "linked" {
			file = filepath.Join(l.work, file)
			if err := os.WriteFile(file, []byte(source), 0o600); err != nil {
				return err
			}
		}
		args = append(args, file)
	}
	listing, err := l.run(l.program, pkg.Dir, "compile", args...)
	if err == nil && initialiser.Match(listing) {
		err = fmt.Errorf("package %s has an initialiser, which nothing would run", prefix)
	}
	if err != nil || prefix != "runtime" {
		return err
	}
	compiled, err := os.ReadFile(archive)
	if err != nil {
		return err
	}
	object := filepath.Join(l.work, "asm.o")
	if _, err := l.run(l.program, pkg.Dir, "asm", slices.Concat(assemble, []string{"-o", object}, pkg.SFiles)...); err != nil {
		return err
	}
	assembled, err := os.ReadFile(object)
	if err != nil {
		return err
	}
	return os.WriteFile(archive, appendMember(compiled, "asm.o", assembled), 0o600)
}

// appendMember adds a file to an archive in the format of ar.
func appendMember(archive []byte, name string, body []byte) []byte {
	archive = fmt.Appendf(archive, "%-16s%-12d%-6d%-6d%-8o%-10d`\n%s", name, 0, 0, 0, 0o644, len(body), body)
	return append(archive, make([]byte, len(body)%2)...)
}
