// Package stubsource tells whether the committed stubs were built from the source as it is now.
//
// Building them takes a minute and one version of Go. So the build leaves a stamp for each, which is a hash of the
// stub and of all its source, and any Go can compute those again in a moment.
package stubsource

import (
	"crypto/sha256"
	"fmt"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"
)

// Where the stubs and their stamps are, in the checkout.
const (
	Folder    = "stub/bin"
	StampFile = Folder + "/stamps.txt"
)

// Of returns a digest of all that the stub with the given name is built from.
func Of(checkout fs.FS, name string) (string, error) {
	const tool, runtime = "tools/stubbuild", "stub/internal/runtime"
	switch {
	case strings.Contains(name, ".wasm"):
		return Digest(checkout, tool, runtime, "stub/wasm")
	case strings.HasPrefix(name, "web-"):
		return Digest(checkout, tool, "stub/web/...")
	}
	return Digest(checkout, tool, runtime, "stub/loader", "stub/native")
}

// Stamp ties a stub to the digest of its source.
func Stamp(source string, stub []byte) string {
	return fmt.Sprintf("%x", sha256.Sum256(append([]byte(source), stub...)))
}

// Stamps holds them by the names of the stubs.
type Stamps map[string]string

// ReadStamps returns those that the last build left. Without their file there are none, and every stub is stale.
func ReadStamps(checkout fs.FS) Stamps {
	text, _ := fs.ReadFile(checkout, StampFile)
	stamps := Stamps{}
	for line := range strings.Lines(string(text)) {
		if stamp, name, ok := strings.Cut(strings.TrimSpace(line), " "); ok {
			stamps[name] = stamp
		}
	}
	return stamps
}

// Text returns the content of StampFile.
func (s Stamps) Text() (text []byte) {
	for _, name := range slices.Sorted(maps.Keys(s)) {
		text = fmt.Appendf(text, "%s %s\n", s[name], name)
	}
	return text
}

// committed returns the names of the stubs in the checkout.
func committed(checkout fs.FS) (names []string, err error) {
	entries, err := fs.ReadDir(checkout, Folder)
	for _, entry := range entries {
		if name := entry.Name(); name != path.Base(StampFile) && !isHidden(name) {
			names = append(names, name)
		}
	}
	return names, err
}

// Stale returns the names of the stubs that are missing, or that have changed since they were built, or whose source has.
func Stale(checkout fs.FS) (stale []string, err error) {
	stamps := ReadStamps(checkout)
	names, err := committed(checkout)
	if err != nil {
		return nil, err
	}
	names = slices.Compact(slices.Sorted(slices.Values(slices.AppendSeq(names, maps.Keys(stamps)))))
	for _, name := range names {
		source, err := Of(checkout, name)
		if err != nil {
			return nil, err
		}
		if stub, err := fs.ReadFile(checkout, path.Join(Folder, name)); err != nil || Stamp(source, stub) != stamps[name] {
			stale = append(stale, name)
		}
	}
	return stale, nil
}
