// Package variant picks the smallest stub that has the features which an archive needs.
package variant

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/stub"
)

// Variant is a stub with some of the features that an archive may need.
type Variant struct {
	Name     string
	Features container.Needs
}

// windowed lists the variants that have a window and no console, which only Windows has. The last reads every archive.
var windowed = []Variant{
	{"window", plain | container.NeedStyles | container.NeedInstaller},
	{"window-locked", ^container.Needs(0)},
}

// plain is all that ordinary documents need.
const plain = container.NeedPhrase | container.NeedZstd | container.NeedLZMA

// all lists the variants from the smallest up. The last reads every archive.
var all = []Variant{
	{"text", container.NeedPhrase},
	{"zstd", container.NeedPhrase | container.NeedZstd},
	{"blobs", plain},
	{"photos", plain | container.NeedJPEG},
	{"recipes", plain | container.NeedStyles | container.NeedDelta | container.NeedDeflate},
	{"app", plain | container.NeedStyles | container.NeedApp},
	{"all", ^container.NeedPassphrase},
	{"locked", ^container.Needs(0)},
}

// For returns the variants of a system, such as "linux" or "web", from the smallest up.
func For(system string) []Variant {
	switch system {
	case "darwin": // beside Go's whole runtime, no feature is worth leaving out
		return all[len(all)-1:]
	case "windows":
		return slices.Concat(all, windowed)
	case "web": // a page runs no program
		return slices.DeleteFunc(slices.Clone(all), func(v Variant) bool { return v.Name == "app" })
	}
	return all
}

// IsPlain reports whether the variant has no more than ordinary documents need.
func (v Variant) IsPlain() bool { return v.Features&^plain == 0 }

// HasWindow reports whether the variant has one.
func (v Variant) HasWindow() bool { return slices.Contains(windowed, v) }

// File returns the name, in package stub, of the variant for a target such as "linux/amd64".
func (v Variant) File(target string) string {
	return strings.ReplaceAll(target, "/", "-") + "-" + v.Name
}

// WebFile returns the name, in package stub, of the variant's gzipped WebAssembly.
func (v Variant) WebFile() string { return v.File("web") + ".wasm.gz" }

// Executable returns the smallest stub for a target that has the features which an archive needs.
func Executable(target string, needs container.Needs) ([]byte, error) {
	return smallest(all, target, needs)
}

// Windowed is Executable for a program with a window.
func Windowed(target string, needs container.Needs) ([]byte, error) {
	return smallest(windowed, target, needs)
}

func smallest(variants []Variant, target string, needs container.Needs) ([]byte, error) {
	for _, v := range variants {
		if needs&^v.Features != 0 {
			continue
		}
		if file, err := stub.File(v.File(target)); err == nil {
			return file, nil
		}
		if file, err := stub.File(v.File(target) + ".gz"); err == nil {
			return gunzip(file)
		}
	}
	return nil, fmt.Errorf("there is no extractor for %s", target)
}

// Web returns the smallest gzipped WebAssembly that has the features which an archive needs.
func Web(needs container.Needs) ([]byte, error) {
	for _, v := range all {
		if file, err := stub.File(v.WebFile()); needs&^v.Features == 0 && err == nil {
			return file, nil
		}
	}
	return nil, fmt.Errorf("there is no reader for this archive")
}

// gunzip expands a stub for macOS, which has Go's whole runtime in it.
func gunzip(file []byte) ([]byte, error) {
	r, err := gzip.NewReader(bytes.NewReader(file))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(r)
}
