package format_test

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"testing/fstest"
	"time"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

func link(target string) *fstest.MapFile {
	return &fstest.MapFile{Mode: fs.ModeSymlink, Data: []byte(target)}
}

func TestFS(t *testing.T) {
	fsys := archivetest.Files{"a.txt": "one\ftwo\fthree", "d/e/f.bin": "\x00\x01\x02", "d-e": "sorts between", "d.md": "# d", "empty": ""}.FS()
	fsys["hollow"] = &fstest.MapFile{Mode: fs.ModeDir | 0o700}
	fsys["d/up"] = link("../a.txt")
	fsys["a.txt"].Mode, fsys["a.txt"].ModTime = 0o751, time.Unix(-86400, 123456789)
	for _, target := range []builder.Target{builder.Bare, builder.HTML} {
		a := archivetest.Open(t, archivetest.Pack(t, fsys, builder.Options{Target: target, Title: "T"}))
		if err := fstest.TestFS(a, "a.txt", "d/e/f.bin", "d-e", "d.md", "empty", "hollow", "d/up"); err != nil {
			t.Error(err)
		}
		info, err := a.Stat("d/up")
		if err != nil || info.Mode() != 0o751 || !info.ModTime().Equal(fsys["a.txt"].ModTime) || a.Title() != "T" {
			t.Errorf("%v, %v, title %q", info, err, a.Title())
		}
	}
}

func TestLinksStayInside(t *testing.T) {
	fsys := fstest.MapFS{"d/a": {Data: []byte("a")}, "in": link("d"), "out": link("../x"), "root": link("/d/a"), "loop": link("loop")}
	a := archivetest.Open(t, archivetest.Pack(t, fsys, builder.Options{}))
	if data, err := fs.ReadFile(a, "in/a"); string(data) != "a" {
		t.Errorf("through a link: %q, %v", data, err)
	}
	for _, name := range []string{"out", "root", "loop", "d/a/b", "../d/a", "/d/a"} {
		if data, err := fs.ReadFile(a, name); err == nil {
			t.Errorf("%s reads as %q", name, data)
		}
	}
}

func TestPages(t *testing.T) {
	a := archivetest.Open(t, archivetest.Pack(t, archivetest.Files{"a": "one\r\n\ftwo\r\n", "b": "\x00\x01\x02"}.FS(), builder.Options{}))
	if pages, err := a.Pages("a"); !slices.Equal(pages, []int{1, 2}) {
		t.Errorf("%v, %v", pages, err)
	}
	if page, err := a.ReadPage("a", 2); string(page) != "two\r\n" {
		t.Errorf("%q, %v", page, err)
	}
	if _, err := a.ReadPage("a", 3); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("page 3: %v", err)
	}
	if _, err := a.ReadPage("b", 1); err == nil {
		t.Error("a binary file has a page")
	}
}

func TestConcurrentUse(t *testing.T) {
	files := archivetest.Files{}
	for i := range 12 {
		source := synthetic.New(uint64(i))
		files[fmt.Sprint(i, ".txt")], files[fmt.Sprint(i, ".bin")] = string(source.Text(20_000)), string(source.Mixed(5000))
	}
	a := archivetest.Open(t, archivetest.Pack(t, files.FS(), builder.Options{Level: builder.Fast}))
	var group sync.WaitGroup
	for range 16 {
		group.Go(func() {
			for name, want := range files {
				if got, err := fs.ReadFile(a, name); string(got) != want {
					t.Errorf("%s differs: %v", name, err)
				}
			}
		})
	}
	group.Wait()
}

type meteredReader struct {
	*bytes.Reader
	read atomic.Int64
}

func (m *meteredReader) ReadAt(p []byte, offset int64) (int, error) {
	m.read.Add(int64(len(p)))
	return m.Reader.ReadAt(p, offset)
}

func TestTextIsReadWithoutTheBlobBesideIt(t *testing.T) {
	source := synthetic.New(1)
	text := source.Text(1000)
	whole := archivetest.Pack(t, archivetest.Files{"blob": string(source.Noise(4 << 20)), "text": string(text)}.FS(), builder.Options{})
	r := &meteredReader{Reader: bytes.NewReader(whole)}
	a, err := format.Open(r, r.Size())
	if err != nil {
		t.Fatal(err)
	}
	if got, err := fs.ReadFile(a, "text"); !bytes.Equal(got, text) || r.read.Load() > 8<<10 {
		t.Errorf("%d bytes, %v, after reading %d", len(got), err, r.read.Load())
	}
}
