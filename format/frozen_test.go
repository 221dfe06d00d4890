package format_test

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ulikunitz/xz"

	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
)

// frozen holds archives of format version 1. They are never made again: if one fails, mend the reader.
const frozen = "../testdata/v1/"

func readFrozen(t *testing.T, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(frozen + name)
	if err == nil && strings.HasSuffix(name, ".xz") {
		var r io.Reader
		if r, err = xz.NewReader(bytes.NewReader(data)); err == nil {
			data, err = io.ReadAll(r)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// manifest spells out an archive as testdata/v1/README.md describes.
func manifest(t *testing.T, a *format.Archive) string {
	t.Helper()
	var lines strings.Builder
	err := fs.WalkDir(a, ".", func(name string, e fs.DirEntry, err error) error {
		if err != nil || name == "." {
			return err
		}
		info, _ := e.Info()
		fmt.Fprintf(&lines, "%s %v %d.%09d", name, info.Mode(), info.ModTime().Unix(), info.ModTime().Nanosecond())
		switch {
		case e.Type() == fs.ModeSymlink:
			var target string
			target, err = a.ReadLink(name)
			fmt.Fprintf(&lines, " -> %s", target)
		case !e.IsDir() && info.Size() > 0:
			var data []byte
			data, err = fs.ReadFile(a, name)
			pages, _ := a.Pages(name)
			fmt.Fprintf(&lines, " %d %x %v", len(data), sha256.Sum256(data), pages)
		}
		lines.WriteByte('\n')
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return lines.String()
}

func TestVersion1StillOpens(t *testing.T) {
	manifests, _ := filepath.Glob(frozen + "expected/*.txt")
	var tally container.Tally
	for _, path := range manifests {
		name := strings.TrimSuffix(filepath.Base(path), ".txt")
		t.Run(name, func(t *testing.T) {
			a := archivetest.Open(t, readFrozen(t, name))
			if got, want := manifest(t, a), string(readFrozen(t, "expected/"+name+".txt")); got != want {
				t.Errorf("it holds\n%s\nwant\n%s", got, want)
			}
			if err := a.Check(t.Context()); err != nil {
				t.Error(err)
			}
			if err := (*archive.Archive)(a).Container().CheckRecords(&tally); err != nil {
				t.Error(err)
			}
		})
	}
	for i, total := range tally {
		kind := container.Type(i)
		if known := kind <= container.TypeTrailer || kind == container.TypeNameIndex || kind == container.TypePadding; known && total.Records == 0 {
			t.Errorf("no archive has a record of type %d", kind)
		}
	}
}

func TestVersion1GivesTheFilesThatWerePacked(t *testing.T) {
	files := archivetest.Read(t, os.DirFS(frozen+"files"))
	for _, name := range []string{"phrase.sheaf", "fast-zstd.sheaf", "classic.sheaf"} {
		archivetest.Expect(t, archivetest.Open(t, readFrozen(t, name)), files)
	}
}

func TestHexInTheSpecification(t *testing.T) {
	doc, err := os.ReadFile("../docs/format.md")
	if err != nil {
		t.Fatal(err)
	}
	_, listing, _ := strings.Cut(string(doc), "```hex\n")
	var spelled []byte
	for line := range strings.Lines(listing) {
		const notesColumn = 37
		for field := range strings.FieldsSeq(line[:min(len(line), notesColumn)]) {
			var b byte
			if _, err := fmt.Sscanf(field, "%x", &b); err == nil {
				spelled = append(spelled, b)
			}
		}
	}
	if want := readFrozen(t, "tiny.sheaf"); !bytes.Equal(spelled, want) {
		t.Errorf("the specification spells\n% x\nwant\n% x", spelled, want)
	}
}
