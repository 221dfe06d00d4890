package main

import (
	"fmt"

	"github.com/sheaf/sheaf/internal/wrap/variant"
)

// budget is the most bytes that a stub may add to an archive of plain documents, and to any archive.
type budget struct{ plain, full int }

var nativeBudgets = map[string]budget{"linux": {64 << 10, 160 << 10}, "windows": {192 << 10, 448 << 10}}

// plainWindowBudget is for the first variant with a window, which plain documents get.
const plainWindowBudget = 256 << 10

func (b budget) of(v variant.Variant) int {
	switch {
	case v.IsPlain():
		return b.plain
	case v.Name == "window":
		return plainWindowBudget
	}
	return b.full
}

// nativeTargets returns each variant of the extractor for one system. The function links it and gives it its headers.
func nativeTargets(goos, goarch string, build func(*toolchain, program) (*built, error)) (targets []target) {
	for _, v := range variant.For(goos) {
		p := program{goos: goos, goarch: goarch, dir: "stub/native", replace: linking(v)}
		// An app would pay a millisecond for expanding its stub at every start.
		p.stored = v.Name == "app"
		p.window = v.HasWindow()
		name := v.File(goos + "/" + goarch)
		targets = append(targets, target{name, nativeBudgets[goos].of(v), func(t *toolchain) (*built, error) { return build(t, p) }})
	}
	return targets
}

// linking returns the source that makes a program a variant.
func linking(v variant.Variant) map[string]string {
	return map[string]string{"linked.go": fmt.Sprintf("package linked\n\nconst features = %d\n", v.Features)}
}
