package salvage_test

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/archive/salvage"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

func find(t *testing.T, damaged []byte) (found archivetest.Files, losses string) {
	t.Helper()
	findings, err := salvage.Find(t.Context(), bytes.NewReader(damaged), int64(len(damaged)), nil)
	if err != nil {
		return nil, err.Error()
	}
	found = archivetest.Files{}
	r := container.NewReader(findings.Archive, archive.Codecs())
	for _, e := range findings.Entries {
		for i := range e.Pieces {
			data, err := r.Bytes(&e.Pieces[i])
			if err != nil {
				t.Fatalf("%s was found and does not decode: %v", e.Name, err)
			}
			found[e.Name] += string(data)
		}
	}
	return found, strings.Join(findings.Losses, "\n")
}

func sample(size int) archivetest.Files {
	source := synthetic.New(1)
	page := func() string { return string(source.Text(size)) }
	picture := "\x00\x01" + strings.ReplaceAll(string(source.Noise(80)), "\f", "\x00") + "\x00"
	return archivetest.Files{
		"a.txt": page() + "\f" + page() + "\f" + page(), "b.txt": page() + picture + page(), "c.txt": "cr\xe8me\r\n",
		"d.bin": strings.Repeat("\x00\x01d", 40), "e.bin": strings.Repeat("\x00\x02e", 40),
	}
}

func placeOf(t *testing.T, whole []byte, name string, piece int) int {
	t.Helper()
	a := (*archive.Archive)(archivetest.Open(t, whole))
	e, err := a.Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	return int(a.Container().Content+e.Pieces[piece].Offset) + e.Pieces[piece].Length/2
}

func flipped(whole []byte, offsets ...int) []byte {
	damaged := slices.Clone(whole)
	for _, offset := range offsets {
		damaged[offset] ^= 0x5a
	}
	return damaged
}

func TestDamagedPageCostsOnlyItself(t *testing.T) {
	files := sample(30_000)
	whole := archivetest.Pack(t, files.FS(), builder.Options{})
	found, losses := find(t, flipped(whole, placeOf(t, whole, "a.txt", 1)))
	want := maps.Clone(files)
	delete(want, "a.txt")
	want["lost+found/a.txt.bytes-0-30000"], want["lost+found/a.txt.bytes-60002-90001"] = files["a.txt"][:30001], files["a.txt"][60002:]
	archivetest.Expect(t, found.FS(), want)
	if !strings.HasPrefix(losses, "a.txt, but for bytes 0-30000, 60002-90001") || !strings.Contains(losses, "fails its checksum") {
		t.Error(losses)
	}
}

func TestWithoutTrailerOrHeader(t *testing.T) {
	files := sample(30_000)
	whole := archivetest.Pack(t, files.FS(), builder.Options{})
	for _, damaged := range [][]byte{whole[:len(whole)-20], flipped(whole, 1, 4)} {
		found, losses := find(t, damaged)
		archivetest.Expect(t, found.FS(), files)
		if losses != "" {
			t.Error(losses)
		}
	}
}

func TestArchiveInsideIsNotTakenForOneWithoutHeader(t *testing.T) {
	files := sample(300)
	files["inner.sheaf"] = string(archivetest.Pack(t, archivetest.Files{"inner.txt": "inner"}.FS(), builder.Options{}))
	found, losses := find(t, flipped(archivetest.Pack(t, files.FS(), builder.Options{Blobs: builder.Store}), 4))
	archivetest.Expect(t, found.FS(), files)
	if losses != "" {
		t.Error(losses)
	}
}

func TestArchiveInsideIsNotTakenForOneWithoutFront(t *testing.T) {
	inner := string(archivetest.Pack(t, archivetest.Files{"inner.txt": "inner"}.FS(), builder.Options{}))
	whole := archivetest.Pack(t, archivetest.Files{"inner.sheaf": inner}.FS(), builder.Options{Blobs: builder.Store})
	clear(whole[:(*archive.Archive)(archivetest.Open(t, whole)).Container().Content])
	found, losses := find(t, whole)
	if got := slices.Collect(maps.Values(found)); !slices.Equal(got, []string{inner}) || losses == "" {
		t.Errorf("found %q; lost: %s", found, losses)
	}
}

func TestPageCutShort(t *testing.T) {
	files := sample(30_000)
	whole := archivetest.Pack(t, files.FS(), builder.Options{Target: builder.HTML})
	found, losses := find(t, whole[:len(whole)-2000])
	if found["a.txt"] != files["a.txt"] || found["e.bin"] != "" || !strings.Contains(losses, "e.bin: archive is damaged") {
		t.Errorf("found %q; lost: %s", slices.Sorted(maps.Keys(found)), losses)
	}
}

func TestWithoutDirectory(t *testing.T) {
	for _, size := range []int{100, 30_000} {
		files := sample(size)
		whole := archivetest.Pack(t, files.FS(), builder.Options{})
		clear(whole[:(*archive.Archive)(archivetest.Open(t, whole)).Container().Content])
		found, losses := find(t, whole)
		archivetest.Expect(t, found.FS(), archivetest.Files{
			"lost+found/000001.txt": files["a.txt"], "lost+found/000002.txt": files["b.txt"], "lost+found/000003.txt": files["c.txt"],
			"lost+found/000004.bin": files["d.bin"], "lost+found/000005.bin": files["e.bin"],
		})
		if !strings.Contains(losses, "every name") {
			t.Error(losses)
		}
	}
}

func TestOneLostDirectoryBlock(t *testing.T) {
	files := archivetest.Files{}
	for i := range 600 {
		files[fmt.Sprintf("%03d", i)] = fmt.Sprintln("file", i)
	}
	whole := archivetest.Pack(t, files.FS(), builder.Options{})
	found, losses := find(t, flipped(whole, int((*archive.Archive)(archivetest.Open(t, whole)).Container().Content)-9))
	if len(found) != 600 || found["511"] != files["511"] || found["lost+found/000001.txt"] != files["512"] || !strings.HasPrefix(losses, "88 of the 600 names") {
		t.Errorf("%d files; lost: %s", len(found), losses)
	}
}

func TestNoWrongByteWhateverTheDamage(t *testing.T) {
	files := sample(150)
	texts := slices.Collect(maps.Values(files))
	whole := archivetest.Pack(t, files.FS(), builder.Options{Codec: builder.Classic})
	const inContents = 16
	for offset := range whole {
		for _, damaged := range [][]byte{whole[:offset], flipped(whole, offset), flipped(whole, inContents, offset)} {
			found, losses := find(t, damaged)
			for name, text := range found {
				right := files[name] == text
				if strings.HasPrefix(name, salvage.Folder) {
					partial := strings.Contains(name, ".part") || strings.Contains(name, ".bytes-")
					right = slices.ContainsFunc(texts, func(file string) bool { return file == text || partial && strings.Contains(file, text) })
				}
				if !right {
					t.Fatalf("damage at %d: %s is %q", offset, name, text)
				}
			}
			if !maps.Equal(found, files) && losses == "" {
				t.Fatalf("damage at %d: files are missing, and no loss is listed", offset)
			}
		}
	}
}

func TestPagesAreNotReadWithAnotherDictionary(t *testing.T) {
	var text []byte
	for i := range 90_000 {
		text = fmt.Appendf(text, "w%c%c%c%c%s ", 'a'+i%26, 'a'+i/26%26, 'a'+i/676%26, 'a'+i/17576, strings.Repeat("s", i%7%3))
	}
	whole := archivetest.Pack(t, archivetest.Files{"words": string(text)}.FS(), builder.Options{Codec: builder.Classic})
	a := (*archive.Archive)(archivetest.Open(t, whole))
	e, err := a.Lookup("words")
	if err != nil {
		t.Fatal(err)
	}
	second, content := e.Pieces[len(e.Pieces)-1].Dictionary, a.Container().Content
	clear(whole[content+second.Offset:][:second.Length])
	clear(whole[:content])
	found, losses := find(t, whole)
	if got := found["lost+found/000001.txt.part"]; len(found) != 1 || got == "" || !bytes.HasPrefix(text, []byte(got)) {
		t.Errorf("found %q; lost: %s", slices.Sorted(maps.Keys(found)), losses)
	}
}
