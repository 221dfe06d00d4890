package builder_test

import (
	"bytes"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

func prose(seed uint64, size int) string { return string(synthetic.New(seed).Text(size)) }
func noise(seed uint64, size int) string { return string(synthetic.New(seed).Noise(size)) }

func numbers(size int) string {
	random, text := synthetic.New(3), []byte{}
	for row := 0; len(text) < size; row++ {
		text = fmt.Appendf(text, "%d,%d,%.3f\n", row, random.IntN(1000), random.Float64())
	}
	return string(text)
}

func awkwardFiles() archivetest.Files {
	return archivetest.Files{
		"empty": "", "one": "x", "random": noise(1, 70_000), "mixed": string(synthetic.New(2).Mixed(90_000)),
		"invalid.txt":   "caf\xc3 \xff\xfe au lait \xe2\x82\n" + prose(3, 2000),
		"book.txt":      prose(4, 150_000),
		"copy/book.txt": prose(4, 150_000),
		"feeds.txt":     "\f\fa\f" + prose(5, 300) + "\f",
		"shredded":      strings.Repeat("\f", 100_000),
		"drawing.txt":   prose(6, 3000) + noise(7, 600) + prose(8, 3000) + base64.StdEncoding.EncodeToString([]byte(noise(9, 900))),
		"table.csv":     numbers(40_000),
		"latin.txt":     "cr\xe8me br\xfbl\xe9e\r\n\x93quoted\x94\r\n",
		"colour.log":    "plain \x1b[1;31mred\x1b[0m plain\n",
	}
}

// recordTypes hops through a bare container by the lengths of its records.
func recordTypes(t *testing.T, whole []byte) (types []container.Type) {
	t.Helper()
	for rest := whole; len(rest) > 0; {
		record, after, err := container.Split(rest, 0)
		if err != nil {
			t.Fatal(err)
		}
		types, rest = append(types, record.Type), after
	}
	return types
}

func TestEverythingComesBack(t *testing.T) {
	files := awkwardFiles()
	for _, options := range []builder.Options{
		{}, {Level: builder.Fast}, {Level: builder.Best}, {Codec: builder.Classic},
		{Blobs: builder.Zstd}, {Blobs: builder.XZ}, {Blobs: builder.Store}, {Target: builder.HTML},
	} {
		t.Run(fmt.Sprint(options.Level, options.Codec, options.Blobs, options.Target), func(t *testing.T) {
			a := archivetest.Open(t, archivetest.Pack(t, files.FS(), options))
			archivetest.Expect(t, a, files)
			if err := a.Check(t.Context()); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestEachFileAlone(t *testing.T) {
	all := awkwardFiles()
	all["line.txt"] = strings.ReplaceAll(prose(10, 3<<20), "\n", " ")
	all["word.txt"] = strings.Repeat("a", 3<<20)
	all["large"] = noise(11, 5<<20) + strings.Repeat("\x00", 4<<20)
	for name, text := range all {
		files := archivetest.Files{name: text}
		archivetest.Expect(t, archivetest.Open(t, archivetest.Pack(t, files.FS(), builder.Options{Level: builder.Fast})), files)
	}
	archivetest.Expect(t, archivetest.Open(t, archivetest.Pack(t, fstest.MapFS{}, builder.Options{})), nil)
}

func TestClassicTakesMoreWordsThanOneDictionaryHolds(t *testing.T) {
	var text []byte
	for i := range 80_000 {
		if text = fmt.Appendf(text, "w%c%c%c%c ", 'a'+i%26, 'a'+i/26%26, 'a'+i/676%26, 'a'+i/17576); i%3000 == 0 {
			text = append(text, noise(uint64(i), 200)...)
		}
	}
	files := archivetest.Files{"words": string(text)}
	whole := archivetest.Pack(t, files.FS(), builder.Options{Codec: builder.Classic})
	archivetest.Expect(t, archivetest.Open(t, whole), files)
	if n := bytes.Count(fmt.Appendf(nil, "%c", recordTypes(t, whole)), []byte{byte(container.TypeMainDictionary)}); n != 2 {
		t.Errorf("%d dictionaries, want 2", n)
	}
}

// Each half of the page has common words of its own, so the encoder would give each its own dictionary.
func TestClassicKeepsOneDictionaryAcrossAPicture(t *testing.T) {
	half := func(first int) (text []byte) {
		for i := range 4200 {
			text = fmt.Appendf(text, "%c%c%c %c%c ", first+i%26, first+i/26%26, first+i/676, first+i%20, first+i/20%11)
		}
		return text
	}
	files := archivetest.Files{"page": string(half('a')) + picture(1) + string(half('A'))}
	whole := archivetest.Pack(t, files.FS(), builder.Options{Codec: builder.Classic})
	archivetest.Expect(t, archivetest.Open(t, whole), files)
}

func TestBlobsOptionChoosesTheRecords(t *testing.T) {
	fsys := archivetest.Files{"data": strings.Repeat("\x00\x01"+noise(1, 50), 500)}.FS()
	for blobs, want := range map[builder.Blobs]container.Type{
		builder.Zstd: container.TypeZstd, builder.XZ: container.TypeLZMA, builder.Store: container.TypeStored,
	} {
		if types := recordTypes(t, archivetest.Pack(t, fsys, builder.Options{Blobs: blobs})); types[3] != want {
			t.Errorf("%s gives records of types %v, want the fourth to be %d", blobs, types, want)
		}
	}
}

func TestEqualFilesAreStoredOnce(t *testing.T) {
	data := noise(1, 600_000)
	files := archivetest.Files{"a": data, "b": data, "c": data[:599_999] + "!"}
	whole := archivetest.Pack(t, files.FS(), builder.Options{Blobs: builder.Store})
	archivetest.Expect(t, archivetest.Open(t, whole), files)
	const sectorParity = 5 << 10
	if len(whole) > 2*len(data)+sectorParity+400 {
		t.Errorf("three files, two of them equal, take %d bytes", len(whole))
	}
}

func TestBlobsAreTakenWhereWordsDoNotPay(t *testing.T) {
	for name, text := range map[string]string{
		"tiny": "a few words\n", "base64": strings.Repeat(base64.StdEncoding.EncodeToString([]byte(noise(1, 60_000)))+"\n", 4),
	} {
		// At the other levels the repeats would become recipes.
		types := recordTypes(t, archivetest.Pack(t, archivetest.Files{name: text}.FS(), builder.Options{Level: builder.Fast}))
		if slices.Contains(types, container.TypePhraseWords) {
			t.Errorf("%s has a dictionary: %v", name, types)
		}
	}
	types := recordTypes(t, archivetest.Pack(t, archivetest.Files{"book": prose(1, 200_000)}.FS(), builder.Options{}))
	if !slices.Contains(types, container.TypePhraseWords) {
		t.Errorf("prose has no dictionary: %v", types)
	}
}

func TestSameBytesOnAnyNumberOfCores(t *testing.T) {
	fsys := awkwardFiles().FS()
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := archivetest.Pack(t, fsys, builder.Options{})
	runtime.GOMAXPROCS(7)
	if !bytes.Equal(one, archivetest.Pack(t, fsys, builder.Options{})) {
		t.Error("one core and seven give different archives")
	}
}

func TestSourceDateEpoch(t *testing.T) {
	t.Setenv("SOURCE_DATE_EPOCH", "1700000000")
	var archives [][]byte
	for i, order := range [][]string{{"a", "b", "old"}, {"old", "b", "a"}} {
		fsys, zone := fstest.MapFS{}, time.FixedZone("", i*5*3600)
		for j, name := range order {
			fsys[name] = &fstest.MapFile{Data: []byte(name), ModTime: time.Unix(int64(1800000000+10*i+j), 5).In(zone)}
		}
		fsys["old"].ModTime = time.Unix(1000, 7).In(zone)
		archives = append(archives, archivetest.Pack(t, fsys, builder.Options{}))
	}
	if !bytes.Equal(archives[0], archives[1]) {
		t.Error("the archives differ")
	}
	for name, want := range map[string]time.Time{"a": time.Unix(1700000000, 0), "old": time.Unix(1000, 7)} {
		if info, err := archivetest.Open(t, archives[0]).Stat(name); err != nil || !info.ModTime().Equal(want) {
			t.Errorf("%s: %v, %v; want the time %v", name, info, err, want)
		}
	}
}

// troubledFS calls open ahead of each opening of a file.
type troubledFS struct {
	fstest.MapFS
	open func(name string) error
}

func (f troubledFS) Open(name string) (fs.File, error) {
	if err := f.open(name); err != nil {
		return nil, &fs.PathError{Op: "open", Path: name, Err: err}
	}
	return f.MapFS.Open(name)
}

func packError(t *testing.T, fsys fs.FS, options builder.Options) string {
	t.Helper()
	var out bytes.Buffer
	_, err := builder.Pack(t.Context(), &out, fsys, options)
	if err == nil || out.Len() > 0 {
		t.Fatalf("error %v after writing %d bytes, want an error and no output", err, out.Len())
	}
	return err.Error()
}

func TestEachUnreadableFileIsNamed(t *testing.T) {
	fsys := troubledFS{archivetest.Files{"a": "1", "locked1": "2", "locked2": ""}.FS(), func(name string) error {
		if strings.HasPrefix(name, "locked") {
			return fs.ErrPermission
		}
		return nil
	}}
	if got, want := packError(t, fsys, builder.Options{}), "open locked1: permission denied\nopen locked2: permission denied"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestChangedFileIsNamed(t *testing.T) {
	for how, change := range map[string]func(*fstest.MapFile){
		"grown":   func(f *fstest.MapFile) { f.Data = append(f.Data, 'x') },
		"shrunk":  func(f *fstest.MapFile) { f.Data = f.Data[1:] },
		"touched": func(f *fstest.MapFile) { f.ModTime = time.Unix(5, 0) },
	} {
		for _, data := range []string{prose(1, 100), noise(1, 100_000)} {
			files, opened := archivetest.Files{"log": data}.FS(), 0
			fsys := troubledFS{files, func(string) error {
				if opened++; opened == 2 {
					change(files["log"])
				}
				return nil
			}}
			if got := packError(t, fsys, builder.Options{}); got != "log: changed while it was being packed" {
				t.Errorf("%s: %s", how, got)
			}
		}
	}
}

func TestDeviceIsNamed(t *testing.T) {
	fsys := fstest.MapFS{"a": {Data: []byte("a")}, "tty": {Mode: fs.ModeDevice | fs.ModeCharDevice}}
	if got := packError(t, fsys, builder.Options{}); !strings.HasPrefix(got, "tty: is a device") {
		t.Error(got)
	}
	var warnings []string
	whole := archivetest.Pack(t, fsys, builder.Options{Warn: func(s string) { warnings = append(warnings, s) }})
	archivetest.Expect(t, archivetest.Open(t, whole), archivetest.Files{"a": "a"})
	if !slices.Equal(warnings, []string{"tty: left out, because it is a device"}) {
		t.Errorf("the warnings are %q", warnings)
	}
}

func TestFollow(t *testing.T) {
	root := t.TempDir()
	err := os.CopyFS(root, archivetest.Files{"in/a": "a", "out/b": "b"}.FS())
	for link, target := range map[string]string{"in/folder": "../out", "in/file": "a", "in/loop": ".", "in/broken": "gone"} {
		err = errors.Join(err, os.Symlink(target, filepath.Join(root, link)))
	}
	if err != nil {
		t.Skip("no symbolic links here:", err)
	}
	var warnings []string
	options := builder.Options{Follow: true, Warn: func(s string) { warnings = append(warnings, s) }}
	a := archivetest.Open(t, archivetest.Pack(t, os.DirFS(filepath.Join(root, "in")), options))
	archivetest.Expect(t, a, archivetest.Files{"a": "a", "file": "a", "folder/b": "b"})
	if target, err := a.ReadLink("loop"); target != "." || len(warnings) != 2 {
		t.Errorf("loop leads to %q, %v; the warnings are %q", target, err, warnings)
	}
}

func TestOutputAmongTheInputsIsLeftOut(t *testing.T) {
	root := t.TempDir()
	out, err := os.Create(filepath.Join(root, "out.sheaf"))
	if err != nil {
		t.Fatal(err)
	}
	summary, err := builder.Pack(t.Context(), out, os.DirFS(root), builder.Options{})
	if err = errors.Join(err, out.Close()); err != nil || summary.Files != 0 {
		t.Errorf("%+v, %v; want no files", summary, err)
	}
}

func TestLargeContentWaitsInTempDir(t *testing.T) {
	files := archivetest.Files{"a": noise(1, 20<<20), "b.txt": "text"}
	archivetest.Expect(t, archivetest.Open(t, archivetest.Pack(t, files.FS(), builder.Options{TempDir: t.TempDir()})), files)
	if got := packError(t, files.FS(), builder.Options{TempDir: filepath.Join(t.TempDir(), "gone")}); !strings.Contains(got, "temporary file") {
		t.Error(got)
	}
}

func TestProgressAndSummary(t *testing.T) {
	var done, total, partway int64
	var out bytes.Buffer
	summary, err := builder.Pack(t.Context(), &out, archivetest.Files{"a": prose(1, 5000), "d/b": noise(1, 3000)}.FS(),
		builder.Options{Progress: func(d, t int64) {
			if done, total = d, t; d%1000 != 0 {
				partway = d
			}
		}})
	want := builder.Summary{Files: 2, Size: 8000, Container: int64(out.Len()), Written: int64(out.Len())}
	if err != nil || summary != want || done != 8000 || total != 8000 || partway == 0 {
		t.Errorf("%+v, %v, progress %d of %d; want %+v", summary, err, done, total, want)
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	_, err := builder.Pack(ctx, io.Discard, awkwardFiles().FS(), builder.Options{Progress: func(int64, int64) { cancel() }})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestMarkdownHasAViewOnlyInHTML(t *testing.T) {
	files := archivetest.Files{"a.MD": "# Title\n"}
	bare := archivetest.Pack(t, files.FS(), builder.Options{})
	page := archivetest.Clone(t, bare, builder.CloneOptions{Target: builder.HTML})
	for name, test := range map[string]struct {
		whole   []byte
		hasView bool
	}{
		"bare": {bare, false}, "packed": {archivetest.Pack(t, files.FS(), builder.Options{Target: builder.HTML}), true},
		"cloned": {page, true}, "cloned back": {archivetest.Clone(t, page, builder.CloneOptions{}), false},
		"cloned afresh": {archivetest.Clone(t, page, builder.CloneOptions{Target: builder.HTML, Names: []string{"a.MD"}}), true},
	} {
		a := archivetest.Open(t, test.whole)
		archivetest.Expect(t, a, files)
		var view []byte
		if e, err := (*archive.Archive)(a).Lookup(container.ViewPrefix + "a.MD"); err == nil {
			view, _ = io.ReadAll((*archive.Archive)(a).Content(e))
		}
		if bytes.Contains(view, []byte("Title</h1>")) != test.hasView {
			t.Errorf("%s has the view %q", name, view)
		}
	}
}
