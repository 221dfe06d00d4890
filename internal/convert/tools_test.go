package convert

import (
	"bytes"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/sheaf/sheaf/internal/testkit/synthetic"
	"github.com/sheaf/sheaf/internal/testkit/testtool"
)

var sampleTime = time.Unix(1_500_000_000, 0)

func sampleFolder(t *testing.T) string {
	dir := t.TempDir()
	// The text repeats from further back than deflate reaches, and the noise fills the table of compress.
	text, noise := string(synthetic.New(1).Text(50_000)), string(synthetic.New(2).Noise(150_000))
	check(t, os.MkdirAll(filepath.Join(dir, "d/empty"), 0o750))
	for name, contents := range map[string]string{
		"d/a": "one\n", "-日本語 #%.txt": text + text + noise + text, "d/" + strings.Repeat("long ", 18): "", "sparse": "x",
	} {
		check(t, os.WriteFile(filepath.Join(dir, name), []byte(contents), 0o700))
	}
	check(t, os.Truncate(filepath.Join(dir, "sparse"), 100_000))
	check(t, os.Link(filepath.Join(dir, "d/a"), filepath.Join(dir, "hard")))
	check(t, os.Symlink("d/a", filepath.Join(dir, "soft")))
	check(t, os.Chtimes(filepath.Join(dir, "d/a"), sampleTime, sampleTime))
	return dir
}

func TestUnpackWhatRealToolsMake(t *testing.T) {
	dir := sampleFolder(t)
	want := describe(t, os.DirFS(dir))
	for _, line := range []string{
		"tar -cSf - .", "tar --format=oldgnu -cSf - .", "tar --format=ustar -cf - .", "tar --format=v7 -cf - .",
		"tar --format=pax -cSzf - .", "tar --format=pax --sparse-version=0.0 -cSf - .", "tar --format=pax --sparse-version=0.1 -cSf - .",
		"tar --format=pax --xattrs --pax-option=comment=hello -cf - .", "tar -G -V label -b 1 -cf - .",
		"tar -cJf - .", "tar --zstd -cf - .", "tar -cZf - .", "tar --lzip -cf - .",
		"bsdtar -cf - .", "bsdtar --format v7tar -cf - .", "bsdtar --format gnutar -czf - .", "bsdtar --format pax -cjf - .",
		"bsdtar -cJf - .", "bsdtar --zstd -cf - .", "bsdtar --lz4 -cf - .", "bsdtar --lzma -cf - .", "bsdtar --lzip -cf - .", "bsdtar -cZf - .",
		"bsdtar --format zip -cf - .", "bsdtar --format zip --options zip64,compression=store -cf - .", "bsdtar --format zip -czf - .",
		"zip -qry OUT .", "zip -qry -fz OUT .", "zip -qry -fd -0 OUT .", "zip -qry -Z bzip2 OUT .", "zip -qryX OUT .",
		"7z a -snl -mm=Deflate64 OUT .", "7z a -snl -mm=LZMA OUT .", "7z a -snl -mm=LZMA:eos=off OUT .", "7z a -snl -mm=XZ OUT .",
	} {
		t.Run(line, func(t *testing.T) {
			t.Parallel()
			for start, program := range map[string]string{"tar -cJ": "xz", "tar --zstd": "zstd", "tar -cZ": "compress", "tar --lzip": "lzip"} {
				if strings.HasPrefix(line, start) {
					testtool.Need(t, program)
				}
			}
			out := filepath.Join(t.TempDir(), "out.zip")
			words := strings.Fields(strings.Replace(line, "OUT", out, 1))
			file := run(t, dir, words[0], words[1:]...)
			if strings.Contains(line, "OUT") {
				file = must(os.ReadFile(out))
			}
			tree, notices := unpack(t, file)
			expect(t, tree, want)
			if got := must(tree.Stat("soft")).ModTime(); !got.Equal(sampleTime) || notices != "" {
				t.Errorf("time %v, notices %q", got, notices)
			}
		})
	}
}

func TestDataAroundAnArchiveIsPassedOver(t *testing.T) {
	dir := t.TempDir()
	check(t, os.WriteFile(filepath.Join(dir, "a"), []byte("text"), 0o600))
	want, launcher := describe(t, os.DirFS(dir)), []byte("#!/bin/sh\nexec unzip \"$0\" # PK\x05\x06\n")
	for _, option := range strings.Fields("-p -z -j -J --zstd --lz4 --lzip --lzma --format=zip --format=zip/--options=zip64") {
		out := filepath.Join(t.TempDir(), "out")
		run(t, dir, "bsdtar", append(strings.Split(option, "/"), "-cf", out, "a")...)
		file := append(must(os.ReadFile(out)), bytes.Repeat(launcher, 30)...)
		if strings.Contains(option, "=zip") {
			file = append(bytes.Clone(launcher), file...)
		}
		tree, err := Unpack(t.Context(), bytes.NewReader(file), quietly)
		if err != nil || !maps.Equal(describe(t, tree), want) {
			t.Fatalf("%s: %v", option, err)
		}
		check(t, tree.Close())
	}
}

func TestTreeIsAFileSystem(t *testing.T) {
	tree, _ := unpack(t, run(t, sampleFolder(t), "tar", "-cf", "-", "d", "hard", "soft"))
	check(t, fstest.TestFS(tree, "d/a", "hard", "soft"))
}
