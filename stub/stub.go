// Package stub holds the precompiled extractors and the web reader. Their source is in the folders below,
// and tools/stubbuild makes them. To write an archive that opens itself, use package builder.
package stub

import "embed"

//go:embed bin
var committed embed.FS

// File returns one of the precompiled files, such as "linux-amd64-text". Which files there are may change with any release.
func File(name string) ([]byte, error) { return committed.ReadFile("bin/" + name) }
