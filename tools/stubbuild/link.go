package main

import (
	"errors"
	"fmt"
	"go/build"
	"maps"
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
	stored                  bool // not compressed, on Linux
	window                  bool // has one, and no console
}

// environment is all that the toolchain's programs are given, beside GOROOT.
func (p program) environment() []string {
	return []string{"GOOS=" + p.goos, "GOARCH=" + p.goarch, "GOAMD64=v1", "GOARM64=v8.0", "GOWASM=satconv,signext"}
}

// linker compiles the packages of one program, each after its imports.
type linker struct {
	*toolchain
	program
	work     string
	archives map[string]compiled // by import path
	symbols  map[string]string   // the import path of each package, by the prefix of its symbols
}

// compiled is a package in the cache.
type compiled struct{ prefix, archive string }

// link returns a program as Go's linker writes it, with its symbols.
func (t *toolchain) link(p program) (linked []byte, err error) {
	work, err := os.MkdirTemp("", "stubbuild")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(work) //nolint:errcheck // only scratch files are left behind
	l := &linker{toolchain: t, program: p, work: work, archives: make(map[string]compiled), symbols: make(map[string]string)}
	for _, importPath := range []string{runtimePackage, module + "/" + p.dir} {
		if err := l.compile(importPath); err != nil {
			return nil, err
		}
	}
	var config []byte
	for _, c := range l.archives {
		config = fmt.Appendf(config, "packagefile %s=%s\n", c.prefix, c.archive)
	}
	if err := os.WriteFile(filepath.Join(work, "importcfg"), config, 0o600); err != nil {
		return nil, err
	}
	args := slices.Concat([]string{"-importcfg", "importcfg", "-w", "-buildid=", "-o", "program.out"}, p.linkFlags)
	if _, err := t.run(p, work, "link", append(args, l.archives[module+"/"+p.dir].archive)...); err != nil {
		return nil, err
	}
	return os.ReadFile(filepath.Join(work, "program.out"))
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
	if l.window {
		context.BuildTags = append(context.BuildTags, "window")
	}
	pkg, err := context.ImportDir(dir, 0)
	if err != nil {
		return err
	}
	for _, imported := range pkg.Imports {
		if err := l.compile(imported); err != nil {
			return fmt.Errorf("%s: %w", inModule, err)
		}
	}
	u, err := l.unitOf(pkg, prefix)
	if err != nil {
		return err
	}
	archive, err := l.cache.file(u.key(l.program), func() ([]byte, error) { return l.compileUnit(u) })
	if err != nil {
		return err
	}
	l.archives[importPath] = compiled{prefix, archive}
	return nil
}

// unit is all that the compiler gets to see of a package. It works on a copy of the source, so an edit
// during the build cannot put the wrong code into the cache.
type unit struct {
	prefix            string
	goFiles, asmFiles []string
	source            map[string]string // by the name of the file
	imports           string            // an importcfg. Its paths are in the cache, and so hold the imports' keys.
	flags             []string
}

func (l *linker) unitOf(pkg *build.Package, prefix string) (*unit, error) {
	u := &unit{prefix: prefix, goFiles: pkg.GoFiles, source: make(map[string]string)}
	// With no collector there are no write barriers. Slices that start out on the stack cost code at every append.
	u.flags = slices.Concat([]string{"-p", prefix, "-pack", "-S", "-dwarf=false", "-wb=false", "-d=variablemakehash=n"}, l.compileFlags)
	if prefix == "runtime" {
		u.asmFiles = pkg.SFiles
		u.flags = append(u.flags, "-std", "-symabis", "abis")
	}
	for _, name := range slices.Concat(u.goFiles, u.asmFiles) {
		source, err := os.ReadFile(filepath.Join(pkg.Dir, name))
		if err != nil {
			return nil, err
		}
		u.source[name] = string(source)
		if replacement, replaced := l.replace[name]; replaced && prefix == "linked" {
			u.source[name] = replacement
		}
		if path.Ext(name) == ".go" {
			u.source[name], err = withoutStackTests(name, u.source[name])
			if err != nil {
				return nil, err
			}
		}
	}
	for _, importPath := range pkg.Imports {
		if c, ok := l.archives[importPath]; ok { // unsafe has no archive
			u.imports += fmt.Sprintf("importmap %s=%s\npackagefile %s=%s\n", importPath, c.prefix, c.prefix, c.archive)
		}
	}
	return u, nil
}

func (u *unit) key(p program) string {
	inputs := slices.Concat([]string{goVersion, objectSource, u.imports}, p.environment(), u.flags)
	for _, name := range slices.Concat(u.goFiles, u.asmFiles) {
		inputs = append(inputs, name, u.source[name])
	}
	return keyOf(inputs...)
}

// compileUnit returns the archive of a package.
func (l *linker) compileUnit(u *unit) ([]byte, error) {
	dir := filepath.Join(l.work, path.Base(u.prefix))
	if err := os.Mkdir(dir, 0o700); err != nil {
		return nil, err
	}
	files := maps.Clone(u.source)
	files["importcfg"] = u.imports
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			return nil, err
		}
	}
	assemble := func(args ...string) error {
		if len(u.asmFiles) == 0 {
			return nil
		}
		common := []string{"-p", u.prefix, "-trimpath", dir, "-I", filepath.Join(l.GOROOT, "pkg", "include")}
		_, err := l.run(l.program, dir, "asm", slices.Concat(common, args, u.asmFiles)...)
		return err
	}
	if err := errors.Join(assemble("-gensymabis", "-o", "abis"), assemble("-o", "asm.o")); err != nil {
		return nil, err
	}
	places := []string{"-importcfg", "importcfg", "-o", "package.a", "-trimpath", dir + "=>" + u.prefix}
	listing, err := l.run(l.program, dir, "compile", slices.Concat(u.flags, places, u.goFiles)...)
	if err != nil {
		return nil, err
	}
	if initialiser.Match(listing) {
		return nil, fmt.Errorf("package %s has an initialiser, which nothing would run", u.prefix)
	}
	archive, err := os.ReadFile(filepath.Join(dir, "package.a"))
	if err == nil {
		err = markObject(archive)
	}
	if err != nil || len(u.asmFiles) == 0 {
		return archive, err
	}
	assembled, err := os.ReadFile(filepath.Join(dir, "asm.o"))
	return appendMember(archive, "asm.o", assembled), err
}

// appendMember adds a file to an archive in the format of ar.
func appendMember(archive []byte, name string, body []byte) []byte {
	archive = fmt.Appendf(archive, "%-16s%-12d%-6d%-6d%-8o%-10d`\n%s", name, 0, 0, 0, 0o644, len(body), body)
	return append(archive, make([]byte, len(body)%2)...)
}
