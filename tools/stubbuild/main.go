// Command stubbuild rebuilds the committed stubs, byte for byte. See docs/stubs.md.
//
//	go run ./tools/stubbuild [-check | -sizes] [NAME...]
//
// A NAME picks the stubs whose file names contain it, such as "linux-amd64" or "wasm".
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/sheaf/sheaf/internal/testkit/stubsource"
)

// target is one committed stub.
type target struct {
	name   string // in stub/bin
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

// action does something with the stubs that have been built.
type action func(out io.Writer, t *toolchain, stubs []result) error

// result is a target that has been built from the source with the given digest.
type result struct {
	target
	*built
	source string
}

func run(out io.Writer, all []target, names []string, finish action) error {
	chosen := slices.DeleteFunc(all, func(t target) bool {
		return len(names) > 0 && !slices.ContainsFunc(names, func(name string) bool { return strings.Contains(t.name, name) })
	})
	if len(chosen) == 0 {
		return fmt.Errorf("no stub has %q in its name", names)
	}
	tools, err := findToolchain()
	if err != nil {
		return err
	}
	results, err := tools.buildAll(chosen)
	if err != nil {
		return err
	}
	var failures []error
	for _, r := range results {
		fmt.Fprintf(out, "%-28s %7d bytes, budget %7d\n", r.name, len(r.file), r.budget)
		if len(r.file) > r.budget {
			failures = append(failures, fmt.Errorf("%s is over its budget", r.name))
		}
	}
	return errors.Join(append(failures, finish(out, tools, results))...)
}

func (t *toolchain) buildAll(targets []target) ([]result, error) {
	results := make([]result, len(targets))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, target := range targets {
		group.Go(func() (err error) {
			r := &results[i]
			r.target = target
			// The source is read first, so that an edit during the build leaves the stub stale.
			r.source, err = stubsource.Of(t.checkout(), r.name)
			if err == nil {
				r.built, err = r.build(t)
			}
			if err != nil {
				return fmt.Errorf("%s: %w", r.name, err)
			}
			return nil
		})
	}
	return results, group.Wait()
}
