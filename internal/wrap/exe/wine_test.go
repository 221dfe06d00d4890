package exe_test

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
	"github.com/sheaf/sheaf/internal/testkit/testtool"
	"github.com/sheaf/sheaf/internal/testkit/winetest"
)

// desktop is Wine, with the programs that the tests run there.
type desktop struct {
	*winetest.Wine
	sheaf, probe string
}

// extractor returns a command that extracts an archive with the given flags.
type extractor func(archive string, flags ...string) *exec.Cmd

func TestOnWindows(t *testing.T) {
	testtool.Long(t)
	d := desktop{winetest.Start(t), buildForWindows(t, "../../.."), buildForWindows(t, "./testdata/probe")}
	for name, extract := range map[string]extractor{
		"stub": d.Command,
		"command": func(archive string, flags ...string) *exec.Cmd {
			return d.Command(d.sheaf, append([]string{"extract", winetest.Path(archive)}, flags...)...)
		},
	} {
		t.Run(name+" restores odd names", extract.restoresOddNames)
		t.Run(name+" names what it cannot write", extract.namesWhatItCannotWrite)
		t.Run(name+" waits for an open file", extract.waitsForAnOpenFile(d))
		t.Run(name+" outlasts a scanner", extract.outlastsAScanner(d))
	}
	t.Run("command packs", d.commandPacks)
	t.Run("junction", d.junction)
	t.Run("flags", d.flags)
	t.Run("signed", d.signed)
	t.Run("manifest", d.manifest)
	t.Run("resources", d.resources)
	t.Run("double click", d.doubleClick)
	t.Run("installer", d.installer)
	t.Run("batch installer", d.batchInstaller)
	t.Run("installer on a console", d.installerOnConsole)
	t.Run("installer on a share", d.installerOnAShare)
	t.Run("killed installer", d.killedInstaller)
	t.Run("app", d.app)
	t.Run("abandoned folders", d.abandonedFolders)
	t.Run("closed cache", d.closedCache)
	t.Run("power cut", d.powerCut)
	t.Run("long arguments", d.longArguments)
	t.Run("update", d.update)
}

// run runs a command in a folder, and fails unless it has that exit status.
func run(t *testing.T, command *exec.Cmd, dir string, status int) (out, messages string) {
	t.Helper()
	var stdout, stderr bytes.Buffer
	command.Dir, command.Stdout, command.Stderr = dir, &stdout, &stderr
	if err := command.Run(); command.ProcessState.ExitCode() != status {
		t.Fatalf("%q: %v, want status %d\n%s%s", command.Args, err, status, &stdout, &stderr)
	}
	return stdout.String(), stderr.String()
}

func packForWindows(t *testing.T, name string, fsys fs.FS, options builder.Options) (path string) {
	options.Target, options.Level = builder.WindowsAMD64, builder.Fast
	return save(t, name, archivetest.Pack(t, fsys, options))
}

func oddFiles() archivetest.Files {
	source := synthetic.New(1)
	return archivetest.Files{
		"日本語/路線図 🚇.txt": "京都市営地下鉄\r\n", "-dash #1 %PATH% & ^;'.TXT": "text", ".hidden": "", "cre\u0300me": "\xff\x00",
		strings.Repeat(strings.Repeat("long", 25)+"/", 4) + "deep.txt": "past 260 characters",
		"book.txt": string(source.Text(200_000)), "large.bin": string(source.Noise(10 << 20)),
	}
}

func (extract extractor) restoresOddNames(t *testing.T) {
	files, stamp := oddFiles(), time.Unix(1_500_000_000, 123_456_700)
	fsys := files.FS()
	fsys["book.txt"].Mode, fsys["book.txt"].ModTime = 0o444, stamp
	fsys["empty"] = &fstest.MapFile{Mode: fs.ModeDir | 0o755, ModTime: stamp}
	archive, dir := packForWindows(t, "説明 書.exe", fsys, builder.Options{}), t.TempDir()
	const target = `new/フォルダ ①`
	run(t, extract(archive, "--target", target), dir, 0)
	check(t, os.WriteFile(filepath.Join(dir, target, ".hidden"), []byte("edited"), 0o600))
	if _, messages := run(t, extract(archive, "--target", target), dir, 1); !strings.Contains(messages, "--overwrite") {
		t.Errorf("a second run said %s", messages)
	}
	run(t, extract(archive, "--overwrite", "--target", winetest.Path(filepath.Join(dir, target))), "", 0)
	archivetest.Expect(t, os.DirFS(filepath.Join(dir, target)), files)
	for _, name := range []string{"book.txt", "empty"} {
		info, err := os.Stat(filepath.Join(dir, target, name))
		check(t, err)
		if !info.ModTime().Equal(stamp) || (info.Mode()&0o200 != 0) != info.IsDir() {
			t.Errorf("%s has the time %v and the mode %v", name, info.ModTime(), info.Mode())
		}
	}
}

func (extract extractor) namesWhatItCannotWrite(t *testing.T) {
	impossible := []string{"CON", "NUL.txt", "q?x=1", `a\..\..\b`, `\root`, "C:x", "fine.txt:stream", "dot.", ".. /up"}
	files := archivetest.Files{}
	for _, name := range append(impossible, "fine.txt", "A.txt", "a.txt", "D/x", "d/x") {
		files[name] = "the text of " + name
	}
	fsys, warnings := files.FS(), ""
	fsys["link"] = &fstest.MapFile{Mode: fs.ModeSymlink, Data: []byte("fine.txt")}
	archive := packForWindows(t, "a.exe", fsys, builder.Options{Warn: func(s string) { warnings += s + "\n" }})
	for _, name := range append(impossible, "a.txt", "d") {
		if top, _, _ := strings.Cut(name, "/"); !strings.Contains(warnings, fmt.Sprintf("%q: ", top)) {
			t.Errorf("no warning of %s in\n%s", name, warnings)
		}
	}

	dir := t.TempDir()
	_, messages := run(t, extract(archive, "--target", "target", "--overwrite"), dir, 1)
	isNamed := func(name string) bool { return strings.Contains(messages, ": "+name+": ") }
	// Wine makes no symbolic links, like Windows for most of its users.
	for _, name := range append(impossible, "link") {
		if !isNamed(name) {
			t.Errorf("%s is not named in\n%s", name, messages)
		}
	}
	// Of two names that differ in case, either may be the one that is written.
	want := archivetest.Files{}
	for name, text := range files {
		if !isNamed(name) {
			want["target/"+name] = text
		}
	}
	archivetest.Expect(t, os.DirFS(dir), want)
	if len(want) < 3 {
		t.Errorf("too much was left out:\n%s", messages)
	}
}

// Wine shows a symbolic link of its host as Windows shows a junction.
func (d desktop) junction(t *testing.T) {
	archive, dir, outside := packForWindows(t, "a.exe", archivetest.Files{"d/x": ""}.FS(), builder.Options{}), t.TempDir(), t.TempDir()
	check(t, os.Symlink(outside, filepath.Join(dir, "d")))
	if _, messages := run(t, d.Command(archive, "--target", ".", "--overwrite"), dir, 1); !strings.Contains(messages, "d/x: a link") {
		t.Errorf("got %s", messages)
	}
	expectEmpty(t, outside)
}

func (d desktop) commandPacks(t *testing.T) {
	dir, files := t.TempDir(), oddFiles()
	delete(files, "large.bin")
	check(t, os.CopyFS(filepath.Join(dir, "文書"), files.FS()))
	for _, args := range [][]string{
		{"pack", `.\文書\`, "-o", "a.sheaf", "--level", "fast"}, {"export", "a.sheaf", "-o", "a.tar.gz"},
		{"pack", "--unpack", "a.tar.gz", "-o", "a.sheaf", "--level", "fast"}, {"clone", "a.sheaf", "--copy", "-o", "docs.exe"},
	} {
		run(t, d.Command(d.sheaf, args...), dir, 0)
	}
	bare, err := os.ReadFile(filepath.Join(dir, "a.sheaf"))
	check(t, err)
	if info, err := fs.Stat(archivetest.Open(t, bare), "book.txt"); err != nil || info.Mode() != 0o644 {
		t.Errorf("a file was stored as %v, %v", info, err)
	}
	run(t, d.Command("docs.exe"), dir, 0)
	archivetest.Expect(t, os.DirFS(filepath.Join(dir, "docs")), files)
	if left, err := os.ReadDir(dir); len(left) != 5 {
		t.Errorf("the folder holds %v, %v", left, err)
	}
}

var twoPages = archivetest.Files{"路線 図.txt": "one\n\f京都市営地下鉄 \"two\"\n"}

func (d desktop) flags(t *testing.T) {
	archive, dir := packForWindows(t, "docs.exe", twoPages.FS(), builder.Options{}), t.TempDir()
	for want, args := range map[string][]string{
		"路線 図.txt\n":        {"--list"},
		"京都市営地下鉄 \"two\"\n": {"--cat", "路線 図.txt", "--pages=2"},
		"路線 図.txt:2:":       {"--search", "地下鉄"},
	} {
		if got, _ := run(t, d.Command(archive, args...), dir, 0); !strings.HasPrefix(got, want) {
			t.Errorf("%q gave %q", args, got)
		}
	}
	run(t, d.Command(archive, "--frob"), dir, 2)
	for _, folder := range []string{"docs", "docs-2"} {
		run(t, d.Command(archive), dir, 0)
		archivetest.Expect(t, os.DirFS(filepath.Join(dir, folder)), twoPages)
	}
	file, err := os.ReadFile(archive)
	check(t, err)
	file[len(file)-35]++
	for want, damaged := range map[string][]byte{"checksum": file, "payload is missing": file[:len(file)-50]} {
		if _, messages := run(t, d.Command(save(t, "a.exe", damaged), "--check"), dir, 1); !strings.Contains(messages, want) {
			t.Errorf("got %q, want %q", messages, want)
		}
	}
}

func (d desktop) signed(t *testing.T) {
	dir := t.TempDir()
	run(t, d.Command(newSigner(t).sign(t, packForWindows(t, "a.exe", twoPages.FS(), builder.Options{})), "--target", "."), dir, 0)
	archivetest.Expect(t, os.DirFS(dir), twoPages)
}

func (d desktop) manifest(t *testing.T) {
	probe := d.Command(d.probe, winetest.Path(packForWindows(t, "install-guide.exe", twoPages.FS(), builder.Options{})))
	probe.Env = append(probe.Env, "PROBE=manifest")
	text, _ := run(t, probe, "", 0)
	var manifest struct {
		Requested struct {
			Level string `xml:"level,attr"`
		} `xml:"trustInfo>security>requestedPrivileges>requestedExecutionLevel"`
	}
	if err := xml.Unmarshal([]byte(text), &manifest); err != nil || manifest.Requested.Level != "asInvoker" {
		t.Errorf("%v in %s", err, text)
	}
}

func (d desktop) doubleClick(t *testing.T) {
	archive, dir := packForWindows(t, "文書.exe", twoPages.FS(), builder.Options{}), t.TempDir()
	alone := openConsole(t, d.Command(archive), dir)
	alone.await(winetest.Path(dir) + `\文書`)
	alone.await("PressEnter")
	select {
	case <-alone.ended:
		t.Error("it did not wait")
	case <-time.After(300 * time.Millisecond):
	}
	alone.enter("")
	alone.awaitSuccess()
	// Neither a shell's window nor a script's is held up.
	openConsole(t, d.Command("cmd", "/c", winetest.Path(archive)), dir).awaitSuccess()
	openConsole(t, d.Command(archive, "--quiet"), dir).awaitSuccess()
}
