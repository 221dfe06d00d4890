// Command stubbuild rebuilds the committed stubs, byte for byte. See docs/stubs.md.
//
//	go run ./tools/stubbuild [-check | -sizes] [NAME...]
//
// A NAME picks the stubs whose file names contain it, such as "linux-amd64" or "wasm".
package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"
)

// target is one committed stub.
type target struct {
	file   string // slash-separated, in the checkout
	budget int    // the most bytes that it may have
	build  func(*toolchain) (*built, error)
}

// built is a finished stub, and the functions and variables that went into it.
type built struct {
	file    []byte
	symbols []symbol
}

type symbol struct {
	name          string
	address, size int
}

// targets returns every stub. Each system's file adds its own.
func targets() []target {
	return slices.Concat(
		nativeTargets("linux", "amd64", (*toolchain).buildLinux),
		nativeTargets("linux", "arm64", (*toolchain).buildLinux),
		nativeTargets("windows", "amd64", (*toolchain).buildWindows),
		darwinTargets(),
		webTargets(),
	)
}

func main() {
	check := flag.Bool("check", false, "write nothing, and fail if a committed stub differs from its source")
	sizes := flag.Bool("sizes", false, "write nothing, and report each stub's size by package")
	flag.Parse()
	finish := write
	if *check {
		finish = compare
	} else if *sizes {
		finish = reportSizes
	}
	if err := run(os.Stdout, targets(), flag.Args(), finish); err != nil {
		fmt.Fprintln(os.Stderr, "stubbuild:", err)
		os.Exit(1)
	}
}

// action does something with a stub that belongs at a path.
type action func(out io.Writer, path string, b *built) error

func run(out io.Writer, all []target, names []string, finish action) error {
	chosen := slices.DeleteFunc(all, func(t target) bool {
		return len(names) > 0 && !slices.ContainsFunc(names, func(name string) bool { return strings.Contains(path.Base(t.file), name) })
	})
	if len(chosen) == 0 {
		return fmt.Errorf("no stub has %q in its name", names)
	}
	tools, err := findToolchain()
	if err != nil {
		return err
	}
	results := make([]*built, len(chosen))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, t := range chosen {
		group.Go(func() (err error) {
			if results[i], err = t.build(tools); err != nil {
				return fmt.Errorf("%s: %w", t.file, err)
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	var failures []error
	for i, t := range chosen {
		size := len(results[i].file)
		fmt.Fprintf(out, "%-44s %7d bytes, budget %7d\n", t.file, size, t.budget)
		if size > t.budget {
			failures = append(failures, fmt.Errorf("%s is over its budget", t.file))
		}
		failures = append(failures, finish(out, tools.path(t.file), results[i]))
	}
	return errors.Join(failures...)
}

func write(_ io.Writer, path string, b *built) error { return os.WriteFile(path, b.file, 0o644) }

func compare(_ io.Writer, path string, b *built) error {
	committed, err := os.ReadFile(path)
	if err == nil && !bytes.Equal(committed, b.file) {
		return fmt.Errorf("%s differs from its source: run go run ./tools/stubbuild", path)
	}
	return err
}
