package info_test

import (
	"testing"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/info"
)

var entries = []container.Entry{
	{Name: container.ViewPrefix + "a.md", Size: 7, Pieces: make([]container.Piece, 1)},
	{Name: "a.md", Size: 2000, Pieces: make([]container.Piece, 3)},
	{Name: "b", Kind: container.Folder},
	{Name: "b/c", Kind: container.Binary, Size: 1000, Pieces: make([]container.Piece, 2)},
	{Name: "d", Kind: container.Link, Target: "a.md"},
}

func TestDescribe(t *testing.T) {
	a := &container.Archive{Header: container.Header{Title: "Notes", Run: "./a", App: []string{"b", "c d", ""}, License: "Be\nkind."}, Start: 500, End: 700, Size: 3000}
	got := ""
	info.Describe(a, entries, 710, func(label, value string, prose bool) {
		if got += label + value + "\n"; prose != (value == a.License) {
			t.Errorf("prose is %v for %q", prose, label)
		}
	})
	const want = `title:     Notes
format:    version 1
holds:     2 files, 1 folder, 1 link; 3 pages of text
runs:      ./a
app:       b 'c d' ''
original:  3,000 bytes
container: 200 bytes, 0.067 of the original
extractor: 510 bytes
licence:
Be
kind.
`
	if got != want {
		t.Errorf("got:\n%s", got)
	}
}

func TestContentsNamesLinksOnlyIfThereAreAny(t *testing.T) {
	for want, of := range map[string][]container.Entry{
		"2 files, 1 link, 3,000 bytes": entries, "1 file, 2,000 bytes": entries[:3], "0 files, 0 bytes": nil,
	} {
		if got := info.Total(of).Contents(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestCount(t *testing.T) {
	for n, want := range map[int64]string{0: "0 bytes", 1: "1 byte", 999: "999 bytes", 1000: "1,000 bytes", 12_000_034: "12,000,034 bytes"} {
		if got := info.Count(n, "byte"); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
