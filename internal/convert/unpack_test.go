package convert

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"

	"github.com/sheaf/sheaf/internal/testkit/testtool"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// describe maps each name to its mode, and its contents or target.
func describe(t testing.TB, fsys fs.FS) map[string]string {
	t.Helper()
	all := map[string]string{}
	check(t, fs.WalkDir(fsys, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || name == "." {
			return err
		}
		mode := must(entry.Info()).Mode()
		all[name] = mode.String()
		if mode.IsRegular() {
			all[name] += " " + string(must(fs.ReadFile(fsys, name)))
		} else if mode.Type() == fs.ModeSymlink {
			all[name] = "-> " + must(fs.ReadLink(fsys, name))
		}
		return nil
	}))
	return all
}

func expect(t testing.TB, fsys fs.FS, want map[string]string) {
	t.Helper()
	if got := describe(t, fsys); !maps.Equal(got, want) {
		t.Errorf("\n got %.60q\nwant %.60q", got, want)
	}
}

var quietly = Options{Notice: func(string) {}}

func unpack(t testing.TB, file []byte) (tree *Tree, notices string) {
	t.Helper()
	tree, err := Unpack(t.Context(), bytes.NewReader(file), Options{Notice: func(s string) { notices += s + "\n" }})
	check(t, err)
	t.Cleanup(func() { check(t, tree.Close()) })
	return tree, notices
}

func run(t *testing.T, dir, program string, args ...string) []byte {
	t.Helper()
	command := exec.Command(testtool.Need(t, program), args...)
	var complaints bytes.Buffer
	command.Dir, command.Stderr, command.Env = dir, &complaints, append(os.Environ(), "LC_ALL=C.UTF-8")
	out, err := command.Output()
	if err != nil || complaints.Len() > 0 {
		t.Fatalf("%s %q: %v\n%s%s", program, args, err, out, &complaints)
	}
	return out
}

// tarOf takes a member's contents from its Uname.
func tarOf(headers ...tar.Header) []byte {
	var file bytes.Buffer
	w := tar.NewWriter(&file)
	for _, h := range headers {
		h.Size, h.Mode = int64(len(h.Uname)), 0o640
		must(0, w.WriteHeader(&h))
		must(w.Write([]byte(h.Uname)))
	}
	must(0, w.Close())
	return file.Bytes()
}

func zipOf(headers ...zip.FileHeader) []byte {
	var file bytes.Buffer
	w := zip.NewWriter(&file)
	for _, h := range headers {
		h.CRC32, h.UncompressedSize64, h.CompressedSize64 = crc32.ChecksumIEEE([]byte("text")), 4, 4
		must(must(w.CreateRaw(&h)).Write([]byte("text")))
	}
	must(0, w.Close())
	return file.Bytes()
}

func gzipOf(plain []byte) []byte {
	var file bytes.Buffer
	w := gzip.NewWriter(&file)
	must(w.Write(plain))
	must(0, w.Close())
	return file.Bytes()
}

func TestUntidyTar(t *testing.T) {
	tree, notices := unpack(t, append(gzipOf(tarOf(
		tar.Header{Name: "/abs/a/b", Uname: "first"},
		tar.Header{Name: "hard", Typeflag: tar.TypeLink, Linkname: "/abs/a/b"},
		tar.Header{Name: "./abs//a/b", Uname: "second"},
		tar.Header{Name: "abs/", Typeflag: tar.TypeDir},
		tar.Header{Name: "caf\xe9", Uname: "latin"},
		tar.Header{Name: "null", Typeflag: tar.TypeChar},
		tar.Header{Name: "pipe", Typeflag: tar.TypeFifo},
	)), make([]byte, 5000)...))
	expect(t, tree, map[string]string{
		"abs": "drw-r-----", "abs/a": "drwxr-xr-x", "abs/a/b": "-rw-r----- second", "hard": "-rw-r----- first",
		"caf\xe9": "-rw-r----- latin", "null": "Dcrw-r-----", "pipe": "prw-r-----",
	})
	if strings.Count(notices, "\n") != 2 || !strings.Contains(notices, "leading slash") || !strings.Contains(notices, "more than once") {
		t.Errorf("notices: %s", notices)
	}
}

func TestZipFromWindows(t *testing.T) {
	unicode := binary.LittleEndian.AppendUint32([]byte{0x75, 0x70, 8, 0, 1}, crc32.ChecksumIEEE([]byte("\x8c\xea")))
	tree, _ := unpack(t, zipOf(
		zip.FileHeader{Name: "d\\caf\x82"},
		zip.FileHeader{Name: "\x8c\xea", Extra: append(unicode, "語"...)},
		zip.FileHeader{Name: `unix\name`, CreatorVersion: zipCreatorUnix << 8},
	))
	const file = "-rw-r--r-- text"
	expect(t, tree, map[string]string{"d": "drwxr-xr-x", "d/café": file, "語": file, `unix\name`: file})
}

func TestLinksAreFollowedInsideTheTreeOnly(t *testing.T) {
	headers := []tar.Header{{Name: "d/e/f", Uname: "text"}}
	for name, target := range map[string]string{"in": "d/e", "d/up": "../in/../e/f", "out": "../x", "abs": "/d", "loop": "loop"} {
		headers = append(headers, tar.Header{Name: name, Typeflag: tar.TypeSymlink, Linkname: target})
	}
	tree, _ := unpack(t, tarOf(headers...))
	for name, want := range map[string]error{"in/f": nil, "d/up": nil, "out": errLinkOut, "abs": errLinkOut, "loop": errLinkLoop, "in/f/g": errNotFolder} {
		if got, err := fs.ReadFile(tree, name); !errors.Is(err, want) || err == nil && string(got) != "text" {
			t.Errorf("%s: got %q, %v; want %v", name, got, err, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)
	good := tarOf(tar.Header{Name: "a", Uname: "text"}, tar.Header{Name: "b", Uname: "text"})
	badSum := gzipOf(good)
	badSum[len(badSum)-6]++
	for want, files := range map[string][][]byte{
		"not a zip file":     {nil, []byte("text"), bytes.Repeat([]byte("text"), 500), gzipOf([]byte("text"))},
		"cut short":          {good[:514], good[:600], good[:1100], gzipOf(good)[:len(badSum)-3], zipOf(zip.FileHeader{Name: "a"})[:60]},
		"checksum":           {badSum, bytes.Replace(zipOf(zip.FileHeader{Name: "a"}), []byte("text"), []byte("next"), 1)},
		"could lead out":     {tarOf(tar.Header{Name: "a/../../b"}), zipOf(zip.FileHeader{Name: `..\b`})},
		"not a folder":       {tarOf(tar.Header{Name: "a", Typeflag: tar.TypeSymlink, Linkname: "."}, tar.Header{Name: "a/b"})},
		"has the same name":  {tarOf(tar.Header{Name: "a/b"}, tar.Header{Name: "a"})},
		"no earlier file":    {tarOf(tar.Header{Name: "a", Typeflag: tar.TypeLink, Linkname: "b"})},
		"header of a member": {bytes.Replace(good, []byte("b\x00"), []byte("c\x00"), 1)},
		"bsdtar -cf - @FILE": {[]byte("7z\xbc\xaf\x27\x1c")},
		"name is longer":     {tarOf(tar.Header{Name: strings.Repeat("a/", 3000) + "a"})},
		"is encrypted":       {zipOf(zip.FileHeader{Name: "a", Flags: zipEncrypted})},
		"method, 98,":        {zipOf(zip.FileHeader{Name: "a", Method: 98})},
	} {
		for i, file := range files {
			if _, err := Unpack(t.Context(), bytes.NewReader(file), quietly); !strings.Contains(fmt.Sprint(err), want) {
				t.Errorf("case %d of %q: got %v", i, want, err)
			}
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Unpack(ctx, bytes.NewReader(good), quietly); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelling gave %v", err)
	}
	if left := must(os.ReadDir(temporary)); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

// A tar file that ends between two members is one that tar programs read, and that some write.
func TestTarCutAnywhereBeforeItsEndMarkIsRefusedOrNamed(t *testing.T) {
	for _, format := range []tar.Format{tar.FormatPAX, tar.FormatGNU} {
		whole := tarOf(tar.Header{Name: "a", Uname: "text"}, tar.Header{Name: strings.Repeat("long", 50), Uname: "text", Format: format})
		endMark := len(whole) - 2*tarBlock
		for length := tarBlock; length <= endMark; length += tarBlock / 4 {
			if length == 2*tarBlock || length == endMark {
				if _, notices := unpack(t, whole[:length]); !strings.Contains(notices, "may be cut short") {
					t.Errorf("%v, cut at %d: the notices are %q", format, length, notices)
				}
			} else if _, err := Unpack(t.Context(), bytes.NewReader(whole[:length]), quietly); !strings.Contains(fmt.Sprint(err), "cut short") {
				t.Errorf("%v, cut at %d: got %v", format, length, err)
			}
		}
		unpack(t, whole[:endMark+tarBlock]) // some programs write only one of the mark's two blocks
	}
}

func seeds() [][]byte {
	plain := tarOf(tar.Header{Name: "d/a", Uname: "text"}, tar.Header{Name: "b", Typeflag: tar.TypeLink, Linkname: "d/a"})
	return [][]byte{plain, gzipOf(plain), tarOf(tar.Header{Name: "é", Format: tar.FormatPAX}), zipOf(zip.FileHeader{Name: `d\a`, Extra: []byte("up\x06\x00\x01....a")}, zip.FileHeader{Name: "b"})}
}

// isReadableOrRefused holds that whatever is accepted can be walked and read.
func isReadableOrRefused(t *testing.T, file []byte) {
	if tree, err := Unpack(t.Context(), bytes.NewReader(file), quietly); err == nil {
		describe(t, tree)
		check(t, tree.Close())
	}
}

func TestDamagedInput(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		for _, file := range seeds() {
			file[random.IntN(len(file))] = byte(random.Uint32())
			isReadableOrRefused(t, file)
		}
	}
}

func FuzzUnpack(f *testing.F) {
	for _, file := range seeds() {
		f.Add(file)
	}
	f.Fuzz(isReadableOrRefused)
}
