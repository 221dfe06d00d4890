package main

import (
	"fmt"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/wrap/variant"
)

// The most that a freestanding stub may add to an archive of documents, and to any archive.
const documentsBudget, fullBudget = 80 << 10, 192 << 10

// nativeTargets returns each variant of the extractor for one system. The function links it and makes it small.
func nativeTargets(goos, goarch string, build func(*toolchain, program) (*built, error)) (targets []target) {
	for _, v := range variant.All {
		p := program{goos: goos, goarch: goarch, dir: "stub/native", replace: linking(v)}
		t := target{"stub/bin/" + v.File(goos+"/"+goarch), documentsBudget, func(t *toolchain) (*built, error) { return build(t, p) }}
		if v.Decoders&container.NeedClassic != 0 {
			t.budget = fullBudget
		}
		targets = append(targets, t)
	}
	return targets
}

// linking returns the source that makes a program a variant.
func linking(v variant.Variant) map[string]string {
	return map[string]string{"linked.go": fmt.Sprintf("package linked\n\nconst decoders = %d\n", v.Decoders)}
}
