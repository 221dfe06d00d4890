package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
)

// codeBudgets bounds the machine code of each package in a native stub, in KiB before packing.
// They leave a little room, so that growth is a decision.
var codeBudgets = map[string]int{
	"phrase": 28, "container": 22, "search": 18, "zstd": 13, "main": 12, "list": 12, "extract": 10, "system": 12,
	"style": 7, "classic": 7, "runtime": 6, "lzma": 5, "charset": 4,
}

const otherBudget = 3

// reportSizes prints the bytes of code in each package.
func reportSizes(out io.Writer, path string, b *built) error {
	// Only a native stub has addresses and budgets. In wasm every symbol is code.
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
	var failures []error
	for _, name := range slices.SortedFunc(maps.Keys(sizes), func(a, b string) int {
		return cmp.Or(sizes[b]-sizes[a], strings.Compare(a, b))
	}) {
		if sizes[name] == 0 {
			continue
		}
		fmt.Fprintf(out, "    %-40s %7d", name, sizes[name])
		if constants >= 0 {
			budget := cmp.Or(codeBudgets[name], otherBudget) << 10
			if fmt.Fprintf(out, " bytes, budget %7d", budget); sizes[name] > budget {
				failures = append(failures, fmt.Errorf("%s is over its budget in %s", name, path))
			}
		}
		fmt.Fprintln(out)
	}
	return errors.Join(failures...)
}

func packageOf(symbol string) string {
	name, _, found := strings.Cut(symbol, ".")
	if !found || strings.Contains(name, ":") {
		return "(generated)"
	}
	return name
}
