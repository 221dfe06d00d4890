package main

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
)

// reportSizes prints the bytes of code in each package.
func reportSizes(out io.Writer, _ *toolchain, stubs []result) error {
	for _, s := range stubs {
		fmt.Fprintln(out, s.name)
		printPackages(out, s.built)
	}
	return nil
}

func printPackages(out io.Writer, b *built) {
	// Only a native stub has addresses. In wasm every symbol is code.
	sizes, codeEnd := make(map[string]int), 1
	constants := slices.IndexFunc(b.symbols, func(s symbol) bool { return s.name == "runtime.rodata" })
	if constants >= 0 {
		codeEnd = b.symbols[constants].address
	}
	for _, s := range b.symbols {
		if s.address < codeEnd && !strings.HasPrefix(s.name, "go:") { // those are the linker's marks
			sizes[packageOf(s.name)] += s.size
		}
	}
	for _, name := range slices.SortedFunc(maps.Keys(sizes), func(a, b string) int {
		return cmp.Or(sizes[b]-sizes[a], strings.Compare(a, b))
	}) {
		if sizes[name] > 0 {
			fmt.Fprintf(out, "    %-40s %7d\n", name, sizes[name])
		}
	}
}

func packageOf(symbol string) string {
	name, _, found := strings.Cut(symbol, ".")
	if !found || strings.Contains(name, ":") {
		return "(generated)"
	}
	return name
}
