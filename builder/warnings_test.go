package builder_test

import (
	"io/fs"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
)

// packWarning returns an archive, and the warnings as lines.
func packWarning(t *testing.T, fsys fs.FS, options builder.Options) (whole []byte, warnings string) {
	t.Helper()
	options.Warn = func(s string) { warnings += s + "\n" }
	whole = archivetest.Pack(t, fsys, options)
	return whole, warnings
}

func TestEachSurpriseGetsOneLine(t *testing.T) {
	const hello = "\xcf\xf0\xe8\xe2\xe5\xf2" // too little Russian to tell its charset by
	open := fstest.MapFS{"link": {Mode: fs.ModeSymlink | 0o777, Data: []byte("a")}}
	for _, name := range strings.Fields("a b c d e f g") {
		open[name] = &fstest.MapFile{Mode: 0o666}
	}
	for _, c := range []struct {
		fsys    fstest.MapFS
		options builder.Options
		want    string
	}{
		{archivetest.Files{"notes/a": ""}.FS(), builder.Options{Exclude: []string{"docs/notes", "docs/notes"}}, "--exclude docs/notes matched nothing"},
		{archivetest.Files{"a.map": ""}.FS(), builder.Options{Exclude: []string{"*.map", "a.*"}}, ""},
		{archivetest.Files{".git/HEAD": "", "lib/.git/HEAD": "", ".gitignore": ""}.FS(), builder.Options{}, "packing .git, lib/.git, the history"},
		{archivetest.Files{".git/HEAD": ""}.FS(), builder.Options{Exclude: []string{".git"}}, ""},
		{archivetest.Files{"__MACOSX/._a": ""}.FS(), builder.Options{}, "packing __MACOSX, "},
		{archivetest.Files{"d/.sheaf-12.part": ""}.FS(), builder.Options{}, "packing d/.sheaf-12.part, "},
		{open, builder.Options{}, "all users may write to a, b, c, d, e and 2 more,"},
		{archivetest.Files{"a": hello, "copy": hello, "fr": "caf\xe9"}.FS(), builder.Options{}, "charset of a, copy, so"},
		{archivetest.Files{"log": strings.Repeat("plain\n", 30_000) + hello}.FS(), builder.Options{}, "name it with --encoding"},
		{archivetest.Files{"a": hello}.FS(), builder.Options{Encoding: "cp1251"}, ""},
	} {
		_, got := packWarning(t, c.fsys, c.options)
		if lines := min(len(c.want), 1); !strings.Contains(got, c.want) || strings.Count(got, "\n") != lines {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

// reparseFS lists its links as Go does the junctions of Windows, and all else as it does the files of OneDrive.
type reparseFS struct{ fstest.MapFS }

type reparsePoint struct{ fs.FileInfo }

func (p reparsePoint) Mode() fs.FileMode { return p.FileInfo.Mode()&^fs.ModeSymlink | fs.ModeIrregular }

func (r reparseFS) ReadDir(name string) ([]fs.DirEntry, error) {
	children, err := r.MapFS.ReadDir(name)
	for i, child := range children {
		info, _ := child.Info()
		children[i] = fs.FileInfoToDirEntry(reparsePoint{info})
	}
	return children, err
}

func TestOnlyReparsePointsThatNameAnotherPlaceAreLinks(t *testing.T) {
	fsys := reparseFS{fstest.MapFS{"cloud/a": {Data: []byte("a")}, "junction": {Mode: fs.ModeSymlink, Data: []byte("cloud")}}}
	a := archivetest.Open(t, archivetest.Pack(t, fsys, builder.Options{}))
	archivetest.Expect(t, a, archivetest.Files{"cloud/a": "a"})
	if target, err := a.ReadLink("junction"); target != "cloud" {
		t.Errorf("the junction leads to %q, %v", target, err)
	}
	followed := archivetest.Open(t, archivetest.Pack(t, fsys, builder.Options{Follow: true}))
	archivetest.Expect(t, followed, archivetest.Files{"cloud/a": "a", "junction/a": "a"})
}

func TestNameMayBeAsLongAsTheFormatAllows(t *testing.T) {
	longest := archivetest.Files{strings.Repeat("n", container.MaxName-3) + ".md": "# A"}
	for _, target := range []builder.Target{builder.Bare, builder.HTML} {
		archivetest.Expect(t, archivetest.Open(t, archivetest.Pack(t, longest.FS(), builder.Options{Target: target})), longest)
	}
	if got := packError(t, archivetest.Files{strings.Repeat("n", container.MaxName+1): ""}.FS(), builder.Options{}); !strings.HasSuffix(got, "longer than 4096 bytes") {
		t.Error(got)
	}
}
