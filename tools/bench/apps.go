package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

// apps measures Node.js as a single-file app.
func (b *bench) apps() {
	program := must(os.ReadFile(tool("node")))
	// A trial must be quick, so a script stands in for the program.
	if b.shrink > 1 {
		program = []byte("#!/bin/sh\necho v1\n")
	}
	withProgram := func() *folder {
		f := b.newFolder("bin/node", program)
		check(os.Chmod(f.join("bin/node"), 0o755))
		return f
	}
	alone, crowded, source := withProgram(), withProgram(), synthetic.New(1)
	// As in a node_modules folder, there are few files to a folder. It is the folders that a later start looks at.
	const perFolder = 8
	more := b.scaled(5000)
	for i := range more {
		writeFile(crowded.join(fmt.Sprintf("lib/module%d/%d.js", i/perFolder, i)), source.Text(200+source.IntN(2000)))
	}
	cache := b.fresh("cache")
	start := func(f *folder) command {
		return command{args: []string{b.packed(f, ".run", "--app", "bin/node"), "--version"}, env: []string{"XDG_CACHE_HOME=" + cache}}
	}
	own := command{args: []string{alone.join("bin/node"), "--version"}, env: []string{}}

	b.figure("size", func() row { return compareSizes(start(alone).args[0], "`tar -czf`", b.tarGzip(alone)).within(0.9, 0) })
	b.figure("the first start of `--version`", func() row {
		target := b.fresh("out")
		untar := cmd(tool("tar"), "-xzf", b.tarGzip(alone), "--one-top-level="+target).clearing(target)
		return b.race(start(alone).clearing(cache), "`tar -xzf`", untar).within(0.5, 0).headline("Node.js as an app: the first start")
	})
	b.figure("a later start", func() row {
		expect(bytes.Equal(b.run(start(alone)).stdout, b.run(own).stdout), "the app gave another version")
		return b.race(start(alone), "the program itself", own).within(1.6, 0).headline("Node.js as an app: a later start")
	})
	b.figure("a later start, with "+count(float64(more))+" more files", func() row {
		b.run(start(crowded))
		return b.race(start(crowded), "the app without them", start(alone)).within(2, 0)
	})
	b.figure("a later start, with "+count(float64(4*more))+" more folders", func() row {
		f := withProgram()
		for i := range 4 * more {
			check(os.MkdirAll(f.join(fmt.Sprintf("lib/%d/%d", i/100, i)), 0o755))
		}
		b.run(start(f))
		return b.race(start(f), "the program itself", own).within(2, 0)
	})
	b.withLibraries("SQLite", "sqlite3", ":memory:", "select 1")
	if b.shrink == 1 {
		b.withLibraries("Node.js", "node", "--version")
	}
}

// withLibraries measures what a program pays for bringing them along.
func (b *bench) withLibraries(title, program string, args ...string) {
	f := b.newFolder(program, must(os.ReadFile(tool(program))))
	check(os.Chmod(f.join(program), 0o755))
	app := func() string { return b.packed(f, ".run", "--app", program, "--with-libraries") }
	b.figure(title+" with its libraries: size", func() row { return compareSizes(app(), "the program itself", f.join(program)) })
	b.figure(title+" with its libraries: a later start", func() row {
		ours := command{args: append([]string{app()}, args...), env: []string{"XDG_CACHE_HOME=" + b.fresh("cache")}}
		own := command{args: append([]string{f.join(program)}, args...), env: []string{}}
		expect(bytes.Equal(b.run(ours).stdout, b.run(own).stdout), "the app gave another answer")
		return b.race(ours, "the program itself", own).within(1.6, 0)
	})
}

// depth measures whether extraction takes time in step with the count of entries, however deep they lie.
func (b *bench) depth() {
	const factor = 4
	nested := func(levels int64) (archive string, f *folder) {
		dir := b.fresh("nested")
		for level := range int(levels) {
			writeFile(filepath.Join(dir, strings.Repeat("d/", level+1), "f"), fmt.Appendf(nil, "level %d\n", level))
		}
		f = scanFolder(dir)
		return b.packed(f, ".run"), f
	}
	levels := b.scaled(250)
	shallow, _ := nested(levels)
	deep, deepFiles := nested(factor * levels)
	target := filepath.Join(b.ram, "out")
	byCommand := func(archive, target string) command {
		return cmd(b.sheaf, "extract", archive, "--target", target).clearing(target)
	}
	for _, way := range []struct {
		name    string
		extract func(archive, target string) command
	}{{"the executable", extractCommand}, {"`sheaf extract`", byCommand}} {
		b.figure(fmt.Sprintf("%s nested folders, by %s", count(float64(factor*levels)), way.name), func() row {
			b.run(way.extract(deep, target))
			deepFiles.expectCopy(target)
			return b.race(way.extract(deep, target), count(float64(levels))+" of them", way.extract(shallow, target)).within(6, 0)
		})
	}
}
