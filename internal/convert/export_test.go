package convert

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
	"github.com/sheaf/sheaf/internal/testkit/testtool"
)

func export(t *testing.T, w io.Writer, format string, file []byte) error {
	a := must(archive.Open(bytes.NewReader(file), int64(len(file))))
	return Export(t.Context(), w, format, a, func(_, _ int64) {}, func(string) {})
}

func TestRealToolsAcceptAnExport(t *testing.T) {
	stamp, long := time.Unix(1_500_000_000, 250), "d/"+strings.Repeat("語", 60)
	var w containerenc.Writer
	add := func(name string, kind container.Kind, mode uint16, pieces ...[]byte) {
		w.Add(container.Entry{Name: name, Kind: kind, Mode: mode, Target: "d/-a #%", Seconds: stamp.Unix(), Nanos: 250}, pieces...)
	}
	add("d", container.Folder, 0o750)
	add("d.txt", container.Text, 0o644, []byte("one\f"), []byte("two\n"))
	add("d/-a #%", container.Binary, 0o755, []byte{0, 1}, []byte{2})
	add(long, container.Binary, 0o600)
	add("link", container.Link, 0o777)
	file := w.Finish(&container.Header{})
	want := map[string]string{
		"d": "drwxr-x---", "d.txt": "-rw-r--r-- one\ftwo\n", "d/-a #%": "-rwxr-xr-x \x00\x01\x02", long: "-rw------- ", "link": "-> d/-a #%",
	}
	for _, format := range Formats {
		t.Run(format, func(t *testing.T) {
			var out bytes.Buffer
			check(t, export(t, &out, format, file))
			tree, _ := unpack(t, out.Bytes())
			expect(t, tree, want)

			name, dir, stamp := filepath.Join(t.TempDir(), "out."+format), t.TempDir(), stamp
			check(t, os.WriteFile(name, out.Bytes(), 0o600))
			if program, needed := map[string]string{"tar.xz": "xz", "tar.zst": "zstd"}[format]; needed {
				testtool.Need(t, program)
			}
			if format == "zip" {
				run(t, dir, "unzip", "-q", name)
				stamp = stamp.Truncate(time.Second)
			} else {
				run(t, dir, "tar", "-xpf", name)
			}
			expect(t, os.DirFS(dir), want)
			other := t.TempDir()
			run(t, other, "bsdtar", "-xpf", name)
			expect(t, os.DirFS(other), want)
			for _, name := range []string{"d", "d.txt"} {
				if got := must(os.Stat(filepath.Join(dir, name))).ModTime(); !got.Equal(stamp) {
					t.Errorf("%s has the time %v", name, got)
				}
			}
		})
	}
}

// streamZip prints each member as Java reads it from a stream, with no look at the directory.
const streamZip = `class Stream { public static void main(String[] args) throws Exception {
	var in = new java.util.zip.ZipInputStream(new java.io.FileInputStream(args[0]));
	for (java.util.zip.ZipEntry e; (e = in.getNextEntry()) != null; ) System.out.println(e.getName() + " " + new String(in.readAllBytes()));
}}`

func TestLinksAndNamesThatAreNotUTF8AreExported(t *testing.T) {
	long := strings.Repeat("\xe9", 120)
	var w containerenc.Writer
	w.Add(container.Entry{Name: "caf\xe9", Kind: container.Binary, Mode: 0o644, Seconds: 1e9, Nanos: 250}, []byte("text"))
	w.Add(container.Entry{Name: "link", Kind: container.Link, Mode: 0o777, Seconds: 1e9, Target: "caf\xe9"})
	short := w.Finish(&container.Header{})
	w.Add(container.Entry{Name: long, Kind: container.Folder, Mode: 0o755, Seconds: 1e9})
	exported := func(t *testing.T, format string, file []byte) string {
		var out bytes.Buffer
		name := filepath.Join(t.TempDir(), "out."+format)
		check(t, errors.Join(export(t, &out, format, file), os.WriteFile(name, out.Bytes(), 0o600)))
		return name
	}
	for _, program := range []string{"tar", "bsdtar"} {
		t.Run(program, func(t *testing.T) {
			dir := t.TempDir()
			run(t, dir, program, "-xf", exported(t, "tar", w.Finish(&container.Header{})))
			linked := must(os.Stat(filepath.Join(dir, "link")))
			if !linked.ModTime().Equal(time.Unix(1e9, 250)) || !must(os.Stat(filepath.Join(dir, long))).IsDir() {
				t.Errorf("the file has the time %v", linked.ModTime())
			}
		})
	}
	t.Run("java", func(t *testing.T) {
		dir := t.TempDir()
		check(t, os.WriteFile(filepath.Join(dir, "Stream.java"), []byte(streamZip), 0o600))
		if got := run(t, dir, "java", "-XX:TieredStopAtLevel=1", "Stream.java", exported(t, "zip", short)); string(got) != "caf%E9 text\nlink caf%E9\n" {
			t.Errorf("got %q", got)
		}
	})
}

func TestExportStopsAtAnUnsafeNameOrDamage(t *testing.T) {
	var unsafe, damaged containerenc.Writer
	unsafe.Add(container.Entry{Name: "../a", Kind: container.Folder})
	damaged.Add(container.Entry{Name: "a", Kind: container.Binary}, []byte("intact"))
	for _, format := range Formats {
		if err := export(t, io.Discard, format, unsafe.Finish(&container.Header{})); !strings.Contains(fmt.Sprint(err), "could lead out") {
			t.Errorf("%s: an unsafe name gave %v", format, err)
		}
		file := bytes.Replace(damaged.Finish(&container.Header{}), []byte("intact"), []byte("broken"), 1)
		if err := export(t, io.Discard, format, file); !errors.Is(err, fault.Damaged) {
			t.Errorf("%s: damage gave %v", format, err)
		}
	}
}

func TestFormatOf(t *testing.T) {
	for name, want := range map[string]string{"a.ZIP": "zip", "a.tar": "tar", "a.tgz": "tar.gz", "a.b.tar.zst": "tar.zst", "a.gz": "", "tar": ""} {
		if got := FormatOf(name); got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}
