// Package archivetest packs, opens and compares archives for tests.
package archivetest

import (
	"bytes"
	"io/fs"
	"maps"
	"slices"
	"testing"
	"testing/fstest"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
)

// Files is the content of regular files, by name.
type Files map[string]string

// FS returns the files as a file system.
func (files Files) FS() fstest.MapFS {
	fsys := fstest.MapFS{}
	for name, text := range files {
		fsys[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return fsys
}

// Pack returns an archive of fsys.
func Pack(t testing.TB, fsys fs.FS, options builder.Options) []byte {
	t.Helper()
	var out bytes.Buffer
	if _, err := builder.Pack(t.Context(), &out, fsys, options); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

// Clone returns a clone of an archive.
func Clone(t testing.TB, from []byte, options builder.CloneOptions) []byte {
	t.Helper()
	var out bytes.Buffer
	if _, err := builder.Clone(t.Context(), &out, Open(t, from), options); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

// Open opens an archive that has to be good.
func Open(t testing.TB, whole []byte) *format.Archive {
	t.Helper()
	a, err := format.Open(bytes.NewReader(whole), int64(len(whole)))
	if err != nil {
		t.Fatal(err)
	}
	return a
}

// Read returns the regular files in fsys.
func Read(t testing.TB, fsys fs.FS) Files {
	t.Helper()
	files := Files{}
	err := fs.WalkDir(fsys, ".", func(name string, e fs.DirEntry, err error) error {
		if err != nil || !e.Type().IsRegular() {
			return err
		}
		data, err := fs.ReadFile(fsys, name)
		files[name] = string(data)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

// Expect fails unless fsys holds just these regular files.
func Expect(t testing.TB, fsys fs.FS, want Files) {
	t.Helper()
	got := Read(t, fsys)
	if gotNames, wantNames := slices.Sorted(maps.Keys(got)), slices.Sorted(maps.Keys(want)); !slices.Equal(gotNames, wantNames) {
		t.Fatalf("the files are %q, want %q", gotNames, wantNames)
	}
	for name, text := range want {
		if got[name] != text {
			t.Errorf("%q has %d bytes, %.60q; want %d, %.60q", name, len(got[name]), got[name], len(text), text)
		}
	}
}
