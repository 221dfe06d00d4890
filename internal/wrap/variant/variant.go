// Package variant picks the smallest stub that has the decoders which an archive needs.
package variant

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"strings"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/stub"
)

// Variant is a stub with some of the decoders.
type Variant struct {
	Name     string
	Decoders container.Needs
}

// All lists them from the smallest up. A target need not have any but the last, which reads every archive.
var All = []Variant{
	{"text", container.NeedPhrase},
	{"zstd", container.NeedPhrase | container.NeedZstd},
	{"blobs", container.NeedPhrase | container.NeedZstd | container.NeedLZMA},
	{"app", container.NeedPhrase | container.NeedZstd | container.NeedLZMA | container.NeedApp},
	{"all", ^container.NeedPassphrase},
	{"locked", ^container.Needs(0)},
}

// File returns the name, in package stub, of the variant for a target such as "linux/amd64".
func (v Variant) File(target string) string {
	return strings.ReplaceAll(target, "/", "-") + "-" + v.Name
}

// WebFile returns the name, in package stub, of the variant's gzipped WebAssembly.
func (v Variant) WebFile() string { return v.File("web") + ".wasm.gz" }

// Executable returns the smallest stub for a target that has the decoders which an archive needs.
func Executable(target string, needs container.Needs) ([]byte, error) {
	for _, v := range All {
		if needs&^v.Decoders != 0 {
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

// Web returns the smallest gzipped WebAssembly that has the decoders which an archive needs.
func Web(needs container.Needs) ([]byte, error) {
	for _, v := range All {
		if file, err := stub.File(v.WebFile()); needs&^v.Decoders == 0 && err == nil {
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
