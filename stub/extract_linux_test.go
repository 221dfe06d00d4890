package stub_test

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"
	"testing/fstest"
	"time"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

var small = archivetest.Files{"a.txt": "first page\n\fsecond page\n\fCrème brûlée\n", "sub/b.txt": "more\n"}

func TestAnyBytesComeBack(t *testing.T) {
	source := synthetic.New(1)
	files := archivetest.Files{
		"empty": "", "noise": string(source.Noise(70_000)), "invalid.txt": "caf\xe9 \xff\xfe\n", "notes.md": "# A view is not extracted\n",
		"one line.txt": strings.ReplaceAll(string(source.Text(3<<20)), "\n", " "), "-dash/#50%.txt": "odd\r\nname\r\n",
		"mixed.bin": string(source.Mixed(300_000)), strings.Repeat("n", 255): "long",
	}
	for i := range 100 {
		files[fmt.Sprintf("deep/%d/er/%d.txt", i%7, i)] = string(source.Text(2000))
	}
	bare := pack(t, files.FS(), builder.Options{Level: builder.Fast})
	onEach(t, func(x *extractor) {
		x.carry(bare)
		x.env = []string{"PATH=", "TMPDIR=/does/not/exist"}
		x.run(0, "--list")
		x.run(0, "--check")
		stdout, stderr := x.run(0)
		x.says(stderr, "extracted 108 files", "into docs")
		x.holds("docs", files)
		if stdout != "" {
			x.Errorf("standard output has %q", stdout)
		}
	})
}

func TestAttributesComeBack(t *testing.T) {
	when := time.Unix(1_000_000_000, 123_456_789)
	fsys := fstest.MapFS{
		"empty":         {Mode: fs.ModeDir | 0o750, ModTime: when},
		"locked":        {Mode: fs.ModeDir | 0o555, ModTime: when.Add(time.Hour)},
		"locked/inner":  {Mode: fs.ModeDir | 0o500, ModTime: when.Add(2 * time.Hour)},
		"locked/secret": {Mode: 0o400, ModTime: when.Add(-time.Hour), Data: []byte("secret")},
		"tool":          {Mode: 0o777, ModTime: when, Data: []byte("tool")},
		"link":          {Mode: fs.ModeSymlink | 0o777, ModTime: when.Add(time.Minute), Data: []byte("../nowhere")},
	}
	bare := pack(t, fsys, builder.Options{})
	onEach(t, func(x *extractor) {
		x.carry(bare)
		x.Cleanup(func() { x.must(os.Chmod(x.path("out/locked"), 0o700)) })
		for range 2 {
			if status, _, stderr := x.try(x.asOrdinaryUser(x.command("./docs.run", "--target=out", "--overwrite"))); status != 0 {
				x.Fatal(stderr)
			}
			for name, want := range fsys {
				info, err := os.Lstat(x.path("out/" + name))
				if x.must(err); info.Mode() != want.Mode || !info.ModTime().Equal(want.ModTime) {
					x.Errorf("%s: %v, %v; want %v, %v", name, info.Mode(), info.ModTime(), want.Mode, want.ModTime)
				}
			}
		}
		if target, err := os.Readlink(x.path("out/link")); target != "../nowhere" {
			x.Errorf("the link leads to %q: %v", target, err)
		}
	})
}

func TestFolderIsNamedAfterTheExecutable(t *testing.T) {
	bare := pack(t, small.FS(), builder.Options{})
	onEach(t, func(x *extractor) {
		x.carry(bare)
		for _, folder := range []string{"docs", "docs-2", "docs-3"} {
			_, stderr := x.run(0)
			x.says(stderr, "into "+folder+"\n")
			x.holds(folder, small)
		}
		x.must(os.Mkdir(x.path("bin"), 0o777))
		for link, folder := range map[string]string{"manual": "manual", "tool-1.2": "tool-1.2", "a.b.run": "a.b", ".run": ".run"} {
			x.must(os.Symlink("../docs.run", x.path("bin/"+link)))
			x.try(x.command("bin/" + link))
			x.holds(folder, small)
		}
	})
}

func TestOnlyOverwriteReplaces(t *testing.T) {
	bare := pack(t, small.FS(), builder.Options{})
	onEach(t, func(x *extractor) {
		x.carry(bare)
		x.must(os.CopyFS(x.path("out"), archivetest.Files{"a.txt": "mine", "other": "stays"}.FS()))
		_, stderr := x.run(1, "--target", "out")
		x.says(stderr, "a.txt: it exists already", "--overwrite")
		x.holds("out", archivetest.Files{"a.txt": "mine", "other": "stays", "sub/b.txt": small["sub/b.txt"]})
		if _, stderr = x.run(0, "--target", "out", "--overwrite", "--quiet"); stderr != "" {
			x.Errorf("--quiet says %q", stderr)
		}
		x.holds("out", archivetest.Files{"a.txt": small["a.txt"], "other": "stays", "sub/b.txt": small["sub/b.txt"]})
	})
}

func TestNamesStayInsideTheTarget(t *testing.T) {
	onEach(t, func(x *extractor) {
		refused := []string{"../up", "a/../../up", x.path("absolute"), "a//b", "./dot", "own/x", "there/x", strings.Repeat("n", 256)}
		entries := []container.Entry{
			{Name: "good"}, {Name: "last"}, {Name: "own", Kind: container.Link, Target: x.path("outside")},
			{Name: "there", Kind: container.Folder}, {Name: "../folder", Kind: container.Folder},
			{Name: "../link", Kind: container.Link, Target: "x"},
		}
		for _, name := range refused {
			entries = append(entries, container.Entry{Name: name})
		}
		x.carry(forge(entries...))
		x.must(os.CopyFS(x.path("outside"), archivetest.Files{"mine": "mine"}.FS()), os.Chmod(x.path("outside"), 0o700), os.Mkdir(x.path("out"), 0o777),
			os.Symlink("../outside", x.path("out/there")), os.Symlink("../outside/mine", x.path("out/last")))
		_, stderr := x.run(1, "--target", "out", "--overwrite")
		for _, name := range append(refused, "there", "../folder", "../link") {
			x.says(stderr, "docs.run: "+name+": ")
		}
		x.holds("out", archivetest.Files{"good": "text", "last": "text"})
		x.holds("outside", archivetest.Files{"mine": "mine"})
		x.lists(".", "docs.run", "out", "outside")
		if info, err := os.Stat(x.path("outside")); err != nil || info.Mode().Perm() != 0o700 {
			x.Errorf("the folder behind the link has changed: %v, %v", info, err)
		}
	})
}

func TestFullDiskLeavesNoHalfFile(t *testing.T) {
	files := archivetest.Files{"fits.txt": "fits\n", "large": string(synthetic.New(2).Noise(200_000))}
	bare := pack(t, files.FS(), builder.Options{})
	onEach(t, func(x *extractor) {
		x.carry(bare)
		x.under("mount -t tmpfs -o size=64k none small")
		left, stderr := x.run(1, "--target", "small")
		if x.says(stderr, ": no space is left", "--target"); strings.TrimPrefix(left, "small/fits.txt\n") != "" {
			x.Errorf("the disk holds %q", left)
		}
	})
	onEach(t, func(x *extractor) {
		x.carry(bare)
		x.launcher = append([]string{"/bin/sh", "-c", `ulimit -f 64; exec "$@"`, "sh"}, x.launcher...)
		_, stderr := x.run(1)
		x.says(stderr, "large: file too large")
		x.lists("docs", "fits.txt")
	})
}

// copies returns a container whose one file has been given many names, which is more work than any test waits for.
func copies(t *testing.T, bare []byte, count int) []byte {
	t.Helper()
	a, err := container.Open(bytes.NewReader(bare), int64(len(bare)))
	if err != nil {
		t.Fatal(err)
	}
	entries, err := a.Entries()
	if err != nil {
		t.Fatal(err)
	}
	entries = slices.Repeat(entries, count)
	for i := range entries {
		entries[i].Name = fmt.Sprintf("copy%06d", i)
	}
	records := append(containerenc.AppendFront(nil, &a.Header, entries), bare[a.Content:len(bare)-container.TrailerSize]...)
	return containerenc.AppendTrailer(records, 0, int64(len(records)))
}

func TestInterruptionLeavesNoHalfFile(t *testing.T) {
	text := string(synthetic.New(3).Text(300_000))
	bare := copies(t, pack(t, archivetest.Files{"a.txt": text}.FS(), builder.Options{Level: builder.Fast}), 3000)
	onEach(t, func(x *extractor) {
		x.carry(bare)
		for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGKILL} {
			var stderr strings.Builder
			target := fmt.Sprint("out", int(signal))
			cmd := x.command("./docs.run", "--target", target)
			cmd.Stderr = &stderr
			x.must(cmd.Start())
			x.await(target + "/copy*")
			x.must(cmd.Process.Signal(signal))
			if _ = cmd.Wait(); statusOf(cmd) != 128+int(signal) {
				x.Errorf("status %d after %v", statusOf(cmd), signal)
			}
			for name, got := range archivetest.Read(x, os.DirFS(x.path(target))) {
				if got != text && (signal == syscall.SIGTERM || !strings.HasPrefix(name, ".sheaf-")) {
					x.Errorf("%v leaves %s with %d bytes", signal, name, len(got))
				}
			}
			if signal == syscall.SIGTERM {
				x.says(stderr.String(), "interrupted", "--overwrite")
			}
		}
	})
}
