package extract_test

import (
	"bytes"
	"fmt"
	"os"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/extract"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

// The tests of package stub run this code inside real executables. These cover what only the command asks of it.

func newJob(t *testing.T, bare []byte) *extract.Job {
	t.Helper()
	a, err := container.Open(bytes.NewReader(bare), int64(len(bare)))
	if err != nil {
		t.Fatal(err)
	}
	entries, err := a.Entries()
	if err != nil {
		t.Fatal(err)
	}
	return &extract.Job{Archive: a, Codecs: archive.Codecs, Entries: entries}
}

func sample(t *testing.T) (archivetest.Files, []byte) {
	t.Helper()
	source := synthetic.New(1)
	files := archivetest.Files{"a.txt": "first\n", "sub/large.txt": string(source.Text(1200_000)), "z.txt": string(source.Text(100_000))}
	return files, archivetest.Pack(t, files.FS(), builder.Options{Target: builder.Bare, Level: builder.Fast})
}

func TestStoppedJobIsFinishedByTheNext(t *testing.T) {
	files, bare := sample(t)
	target := t.TempDir()
	var done atomic.Int64
	job := newJob(t, bare)
	job.Progress = func(bytes int) { done.Add(int64(bytes)) }
	job.Stopped = func() bool { return done.Load() > 300_000 }
	if _, err := job.Extract(target); err != extract.ErrStopped {
		t.Fatalf("a stopped job returns %v", err)
	}
	for name, text := range archivetest.Read(t, os.DirFS(target)) {
		if text != files[name] || name == "sub/large.txt" {
			t.Errorf("it leaves %s with %d bytes", name, len(text))
		}
	}

	done.Store(0)
	job.Stopped, job.Overwrite = nil, true
	if failures, err := job.Extract(target); err != nil || failures != nil {
		t.Fatal(failures, err)
	}
	if archivetest.Expect(t, os.DirFS(target), files); done.Load() != job.Archive.Size {
		t.Errorf("progress comes to %d of %d bytes", done.Load(), job.Archive.Size)
	}
}

func TestPiecesOfUnknownSizeInMissingFolders(t *testing.T) {
	files, bare := sample(t)
	job := newJob(t, bare)
	job.Entries = job.Entries[2:3]
	e := &job.Entries[0]
	e.Name, e.Size = "lost/and/found", 0
	e.Pieces[len(e.Pieces)-2].Size = container.UnknownSize
	target := t.TempDir()
	if failures, err := job.Extract(target); err != nil || failures != nil {
		t.Fatal(failures, err)
	}
	archivetest.Expect(t, os.DirFS(target), archivetest.Files{e.Name: files["sub/large.txt"]})
}

func TestEscape(t *testing.T) {
	for _, c := range []struct{ text, name, prose string }{
		{"京都 é\ufffd", "京都 é\ufffd", "京都 é\ufffd"},
		{"a\tb\r\nc\rd", `a\x09b\x0d\x0ac\x0dd`, "a\tb\r\nc\\x0dd"},
		{"\x7f\u0085\xe4\u202e", `\x7f\xc2\x85\xe4\xe2\x80\xae`, `\x7f\xc2\x85\xe4\xe2\x80\xae`},
	} {
		if name, prose := extract.Escape(c.text), string(extract.AppendEscaped(nil, c.text, true)); name != c.name || prose != c.prose {
			t.Errorf("%q becomes %q and %q", c.text, name, prose)
		}
	}
}

func TestPreparedJobGoesOnPastItsFirstDictionary(t *testing.T) {
	source := synthetic.New(2)
	// The three are coded apart: as prose, as a list, and as dense text.
	files := archivetest.Files{"list": strings.Join(source.Words(6000), "\n"), "numbers": string(source.JSONLines(300_000))}
	for i := range 30 {
		files[fmt.Sprint(i, ".txt")] = string(source.Text(20_000))
	}
	for _, codec := range []builder.Codec{builder.Phrase, builder.Classic} {
		job := newJob(t, archivetest.Pack(t, files.FS(), builder.Options{Target: builder.Bare, Level: builder.Fast, Codec: codec}))
		job.Prepare()
		target := t.TempDir()
		if failures, err := job.Extract(target); err != nil || failures != nil {
			t.Fatal(failures, err)
		}
		archivetest.Expect(t, os.DirFS(target), files)
	}
}
