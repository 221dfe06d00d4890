package builder_test

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"sync/atomic"
	"testing"
	"testing/fstest"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
)

// hugeFS holds files of different sizes, whose bytes it makes up. A read gives text or noise by where it starts.
type hugeFS struct {
	fstest.MapFS
	sizes       map[string]int64
	isText      func(offset int64) bool
	text, noise string
	read        *atomic.Int64
}

// readBudget ends a pack that was not refused in time.
const readBudget = 256 << 20

func newHugeFS(count int, size int64, isText func(offset int64) bool) hugeFS {
	h := hugeFS{fstest.MapFS{}, map[string]int64{}, isText, prose(1, 1<<20), noise(1, 1<<20), new(atomic.Int64)}
	for i := range count {
		name := fmt.Sprint(i, ".img")
		h.MapFS[name], h.sizes[name] = &fstest.MapFile{}, size+int64(i)
	}
	return h
}

type hugeInfo struct {
	fs.FileInfo
	size int64
}

func (i hugeInfo) Size() int64 { return i.size }

type hugeFile struct {
	*io.SectionReader
	info hugeInfo
}

func (f hugeFile) Stat() (fs.FileInfo, error) { return f.info, nil }
func (hugeFile) Close() error                 { return nil }

func (h hugeFS) ReadDir(name string) ([]fs.DirEntry, error) {
	entries, err := h.MapFS.ReadDir(name)
	for i, e := range entries {
		info, _ := e.Info()
		entries[i] = fs.FileInfoToDirEntry(hugeInfo{info, h.sizes[e.Name()]})
	}
	return entries, err
}

func (h hugeFS) Open(name string) (fs.File, error) {
	info, err := h.Stat(name)
	return hugeFile{io.NewSectionReader(h, 0, h.sizes[name]), hugeInfo{info, h.sizes[name]}}, err
}

func (h hugeFS) ReadAt(p []byte, offset int64) (int, error) {
	if h.read.Add(int64(len(p))) > readBudget {
		return 0, errors.New("the work has begun")
	}
	if h.isText(offset) {
		return copy(p, h.text), nil
	}
	return copy(p, h.noise), nil
}

func TestTargetTooSmallIsRefusedBeforeTheWork(t *testing.T) {
	never := func(int64) bool { return false }
	textInTen := func(n int64) func(int64) bool { return func(offset int64) bool { return offset/20e6%10 < n } }
	// Sampling stops once it has passed the target's limit, so the nearer the input is to that, the more is read.
	for name, test := range map[string]struct {
		fsys     hugeFS
		target   builder.Target
		mostRead int64
	}{
		"noise for HTML":            {newHugeFS(1, 5e9, never), builder.HTML, 16 << 20},
		"noise for macOS":           {newHugeFS(1, 5e9, never), builder.DarwinARM64, 52 << 20},
		"noise for Windows":         {newHugeFS(1, 5e9, never), builder.WindowsAMD64, 116 << 20},
		"a tenth text, for Windows": {newHugeFS(1, 5e9, textInTen(1)), builder.WindowsAMD64, 130 << 20},
		"many photographs":          {newHugeFS(300, 3e6, never), builder.HTML, 100 << 20},
	} {
		got := packError(t, test.fsys, builder.Options{Target: test.target})
		if read := test.fsys.read.Load(); !strings.Contains(got, "holds at most") || read > test.mostRead {
			t.Errorf("%s: %q after reading %d bytes", name, got, read)
		}
	}

	fits := newHugeFS(1, 5e9, textInTen(2))
	if got := packError(t, fits, builder.Options{Target: builder.WindowsAMD64, Level: builder.Fast}); !strings.Contains(got, "the work has begun") {
		t.Errorf("a fifth text, which fits: %q", got)
	}
}

func TestLongFileIsJudgedByMoreThanItsStart(t *testing.T) {
	text := prose(1, 1<<20)
	files := archivetest.Files{"sources.tar": text + noise(1, 16<<20), "book.txt": strings.Repeat(text, 15) + noise(2, 2<<20)}
	opened := archivetest.Open(t, archivetest.Pack(t, files.FS(), builder.Options{Level: builder.Fast}))
	archivetest.Expect(t, opened, files)
	for name, want := range map[string]container.Kind{"sources.tar": container.Binary, "book.txt": container.Text} {
		if e, err := (*archive.Archive)(opened).Resolve(name, false); err != nil || e.Kind != want {
			t.Errorf("%s: kind %v, %v; want %v", name, e.Kind, err, want)
		}
	}
}
