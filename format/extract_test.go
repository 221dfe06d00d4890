//go:build linux || darwin || windows

package format_test

import (
	"bytes"
	"context"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
)

var orchard = archivetest.Files{"apples.txt": strings.Repeat("An apple a day.\n", 10_000), "deep/pears.txt": "A pear or two.\n"}

func TestExtractWritesAndCountsEveryFile(t *testing.T) {
	a, folder := archivetest.Open(t, archivetest.Pack(t, orchard.FS(), builder.Options{})), filepath.Join(t.TempDir(), "new")
	var done, total int64
	written, err := a.Extract(t.Context(), folder, format.ExtractOptions{Progress: func(d, t int64) { done, total = d, t }})
	size := int64(len(orchard["apples.txt"]) + len(orchard["deep/pears.txt"]))
	if err != nil || written.Files != 2 || written.Folders != 1 || written.Bytes != size || done != size || total != size {
		t.Errorf("wrote %+v, with progress %d of %d: %v", written, done, total, err)
	}
	archivetest.Expect(t, os.DirFS(folder), orchard)

	if _, err := a.Extract(t.Context(), folder, format.ExtractOptions{}); !errors.Is(err, format.ErrExists) || !strings.Contains(err.Error(), "1 more name") {
		t.Errorf("a second time: %v", err)
	}
	if _, err := a.Extract(t.Context(), folder, format.ExtractOptions{Overwrite: true}); err != nil {
		t.Errorf("overwriting: %v", err)
	}
}

func TestExtractFollowsNoLinkOutOfItsFolder(t *testing.T) {
	folder, outside := t.TempDir(), t.TempDir()
	if err := os.Symlink(outside, filepath.Join(folder, "deep")); err != nil {
		t.Skip("cannot make a link:", err)
	}
	_, err := archivetest.Open(t, archivetest.Pack(t, orchard.FS(), builder.Options{})).Extract(t.Context(), folder, format.ExtractOptions{})
	if _, isListed := errors.AsType[*format.ExtractError](err); !isListed {
		t.Errorf("got %v", err)
	}
	archivetest.Expect(t, os.DirFS(outside), archivetest.Files{})
}

func TestExtractThatCannotStartWritesNoFile(t *testing.T) {
	base := archivetest.Open(t, archivetest.Pack(t, orchard.FS(), builder.Options{}))
	ended, end := context.WithCancel(t.Context())
	end()
	update, _ := updateOf(t, base)
	for want, extract := range map[error]func(folder string) (format.Totals, error){
		context.Canceled: func(folder string) (format.Totals, error) {
			return base.Extract(ended, folder, format.ExtractOptions{})
		},
		fs.ErrNotExist: func(folder string) (format.Totals, error) {
			return base.Extract(t.Context(), folder, format.ExtractOptions{Names: []string{"apples.txt", "plums.*"}})
		},
		format.ErrBase: func(folder string) (format.Totals, error) {
			return archivetest.Open(t, update).Extract(t.Context(), folder, format.ExtractOptions{})
		},
	} {
		folder := t.TempDir()
		if _, err := extract(folder); !errors.Is(err, want) || strings.Contains(err.Error(), "--") {
			t.Errorf("got %v, want %v", err, want)
		}
		archivetest.Expect(t, os.DirFS(folder), archivetest.Files{})
	}
}

func updateOf(t *testing.T, base *format.Archive) ([]byte, archivetest.Files) {
	t.Helper()
	files := maps.Clone(orchard)
	files["quinces.txt"] = "Quinces are new.\n"
	return archivetest.Pack(t, files.FS(), builder.Options{Base: base, BaseName: "old"}), files
}

func TestSalvageAsksForTheBaseOfAnUpdate(t *testing.T) {
	base := archivetest.Open(t, archivetest.Pack(t, orchard.FS(), builder.Options{}))
	update, files := updateOf(t, base)
	cut := bytes.NewReader(update[:len(update)-8])
	if _, err := format.Salvage(t.Context(), cut, cut.Size(), format.SalvageOptions{}); !errors.Is(err, format.ErrBase) {
		t.Errorf("with no base: %v", err)
	}
	saved, err := format.Salvage(t.Context(), cut, cut.Size(), format.SalvageOptions{Base: func() (*format.Archive, error) { return base, nil }})
	if err != nil {
		t.Fatal(err)
	}
	folder := t.TempDir()
	if _, err := saved.Extract(t.Context(), folder, format.ExtractOptions{}); err != nil {
		t.Fatal(err)
	}
	archivetest.Expect(t, os.DirFS(folder), files)
}
