package exe_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
	"github.com/sheaf/sheaf/internal/testkit/testtool"
	"github.com/sheaf/sheaf/internal/testkit/winetest"
)

func TestTheWindow(t *testing.T) {
	testtool.Long(t)
	s := startScreen(t)
	t.Run("extracts", s.extracts)
	t.Run("browse", s.browse)
	t.Run("existing files", s.existingFiles)
	t.Run("passphrase, licence and command", s.lockedInstaller)
	t.Run("temporary folder", s.temporaryInstaller)
	t.Run("cancel", s.cancel)
	t.Run("full disk", s.fullDisk)
	t.Run("damage", s.damage)
	t.Run("scripts", s.scripts)
	t.Run("languages", s.languages)
	t.Run("scale", s.scale)
	t.Run("app", s.app)
}

var manual = archivetest.Files{"index.html": "<h1>Knots</h1>", "結び/reef.txt": strings.Repeat("Right over left.\n", 100_000)}

func packWithWindow(t *testing.T, files archivetest.Files, options builder.Options) (archive, beside string) {
	options.GUI = true
	archive = packForWindows(t, "manual.exe", files.FS(), options)
	return archive, strings.TrimSuffix(archive, ".exe")
}

const asksFolder = "*|Put the files into this folder:|[*]|Browse…|*"

func (s screen) extracts(t *testing.T) {
	archive, beside := packWithWindow(t, manual, builder.Options{Title: "Service manual"})
	u := s.open(t, s.Command(newSigner(t).sign(t, archive)))
	beside += ".exe.signed"
	u.await("Service manual|*|[" + winetest.Path(beside) + "]|Browse…|Size: 1.62 MB*Free: *B|Extract|Cancel")
	if os.Getenv("SHEAF_SCREENSHOTS") != "" {
		u.write(`C:\Manuals\Service manual`)
		u.photograph("folder")
		u.write(strings.Repeat("\b", 30) + winetest.Path(beside))
	}
	u.press(enter)
	u.await("*|The files are in this folder:|" + winetest.Path(beside) + "|Start page|[Open folder]|Close")
	u.photograph("done")
	archivetest.Expect(t, os.DirFS(beside), manual)

	// Here a web page opens in a program that copies it.
	run(t, s.Command("reg", "add", `HKCR\.html`, "/ve", "/d", "copied", "/f"), "", 0)
	run(t, s.Command("reg", "add", `HKCR\copied\shell\open\command`, "/ve", "/d", `C:\windows\system32\cmd.exe /c copy "%1" "%1.opened"`, "/f"), "", 0)
	u.press(tab)
	u.press(tab)
	u.await("*|[Start page]|*")
	u.press(enter)
	u.awaitStatus(0)
	for start := time.Now(); ; time.Sleep(20 * time.Millisecond) {
		if _, err := os.Stat(beside + "/index.html.opened"); err == nil {
			break
		} else if time.Since(start) > patience {
			t.Fatal("the start page was not opened")
		}
	}
}

func (s screen) browse(t *testing.T) {
	archive, _ := packWithWindow(t, twoPages, builder.Options{})
	u, chosen := s.open(t, s.Command(archive)), t.TempDir()
	u.await(asksFolder)
	u.press(tab)
	u.await("*|[Browse…]|*")
	u.press(enter)
	u.await("*|[]|*Open*")
	u.photograph("browse")
	u.write(winetest.Path(chosen))
	u.await("*|[" + winetest.Path(chosen) + "]|*")
	u.press(enter)
	u.await("manual|*|[" + winetest.Path(chosen) + "]|Browse…|*")
	u.press(enter)
	u.await("*|" + winetest.Path(chosen) + "|[Open folder]|Close")
	u.press(escape)
	u.awaitStatus(0)
	archivetest.Expect(t, os.DirFS(chosen), twoPages)
}

func (s screen) existingFiles(t *testing.T) {
	archive, beside := packWithWindow(t, archivetest.Files{"a": "new", "b": "new", "c": "new"}, builder.Options{})
	check(t, os.CopyFS(beside, archivetest.Files{"a": "old", "b": "old"}.FS()))
	for _, want := range []string{"old", "new"} {
		u := s.open(t, s.Command(archive))
		u.await(asksFolder)
		u.press(enter)
		u.await("*exist already*|a\r\nb\r\n*|Replace|[Keep them]|Cancel")
		if want == "new" {
			u.photograph("existing")
			for range 3 {
				u.press(tab)
			}
			u.await("*|[Replace]|*")
		}
		u.press(enter)
		u.await("*|[Open folder]|Close")
		u.press(escape)
		u.awaitStatus(0)
		archivetest.Expect(t, os.DirFS(beside), archivetest.Files{"a": want, "b": want, "c": "new"})
	}
}

func (s screen) lockedInstaller(t *testing.T) {
	home := t.TempDir()
	archive, _ := packWithWindow(t, archivetest.Files{"setup.bat": "@echo ran>proof\r\n@exit 7\r\n"}, builder.Options{
		Title: "Knots", Run: "setup.bat", Destination: `%KNOTS%\knots`, License: "Tie & untie\nat your own risk.", Passphrase: "größer 🚇",
	})
	command := s.Command(archive)
	command.Env = append(command.Env, "KNOTS="+winetest.Path(home))
	u := s.open(t, command)
	u.await("manual|*|Type the passphrase:|[]|Continue|Cancel")
	u.write("smaller")
	u.press(enter)
	u.await("*|[]|The passphrase is wrong.|*")
	u.write("größer 🚇")
	u.photograph("passphrase")
	u.press(enter)
	u.await("Knots|*|Tie  untie\r\nat your own risk.|[I accept]|Cancel")
	u.photograph("licence")
	u.press(enter)
	u.await("*|[" + winetest.Path(home) + `\knots]|*|Install|Cancel`)
	expectEmpty(t, home)
	u.press(enter)
	u.awaitStatus(7)
	_, err := os.Stat(filepath.Join(home, "knots/proof"))
	check(t, err)

}

func (s screen) temporaryInstaller(t *testing.T) {
	for _, c := range []struct {
		licence, page string
		key, status   int
	}{{"Terms", "*|Terms|[I accept]|Cancel", escape, 1}, {"", "*|Ready to install.|*|[Install]|Cancel", enter, 3}} {
		archive, _ := packWithWindow(t, exitsWith3, builder.Options{Run: "a.bat", License: c.licence})
		u := s.open(t, s.Command(archive))
		u.await(c.page)
		u.press(c.key)
		u.awaitStatus(c.status)
	}
}

// slowFiles take Wine seconds to make.
func slowFiles() archivetest.Files {
	files := archivetest.Files{}
	for i := range 4000 {
		files[fmt.Sprintf("%d/%d.txt", i%50, i)] = strings.Repeat(fmt.Sprintln("knot", i), 50)
	}
	return files
}

// underWay matches a bar that has moved, and is not yet full.
const underWay = `.*\|\[[1-9]\d?%\]\|.*Cancel`

func (s screen) cancel(t *testing.T) {
	files := slowFiles()
	archive, beside := packWithWindow(t, files, builder.Options{})
	u := s.open(t, s.Command(archive))
	u.await(asksFolder)
	u.press(enter)
	u.awaitMatch(underWay)
	u.photograph("progress")
	u.press(escape)
	u.await("*|Cancelled. *|[Close]")
	u.press(enter)
	u.awaitStatus(1)
	written := archivetest.Read(t, os.DirFS(beside))
	for name, text := range written {
		if text != files[name] {
			t.Errorf("%s is not whole", name)
		}
	}
	if len(written) == 0 || len(written) == len(files) {
		t.Errorf("%d files were written", len(written))
	}
}

func (s screen) fullDisk(t *testing.T) {
	// Wine's server makes the files, so the mount cannot be in a namespace of the test's own.
	small, roomy := t.TempDir(), t.TempDir()
	if out, err := exec.Command("mount", "-t", "tmpfs", "-o", "size=64k", "none", small).CombinedOutput(); err != nil {
		t.Skipf("a small disk needs the right to mount: %s", out)
	}
	t.Cleanup(func() { check(t, exec.Command("umount", "--lazy", small).Run()) })
	files := archivetest.Files{"noise.bin": string(synthetic.New(1).Noise(300_000))}
	archive, _ := packWithWindow(t, files, builder.Options{})
	u := s.open(t, s.Command(archive))
	u.await(asksFolder)
	u.write(winetest.Path(small))
	u.await("*|[" + winetest.Path(small) + "]|*Free: 64.0 KB*not enough room*")
	u.press(enter)
	u.await("*|The disk is full.|noise.bin: no space is left*|[Back]|Close")
	u.photograph("full")
	expectEmpty(t, small)
	u.press(enter)
	u.await(asksFolder)
	u.write(`"` + winetest.Path(roomy) + `"`)
	u.press(enter)
	u.await("*|[Open folder]|Close")
	u.press(escape)
	u.awaitStatus(0)
	archivetest.Expect(t, os.DirFS(roomy), files)
}

func (s screen) damage(t *testing.T) {
	archive, _ := packWithWindow(t, twoPages, builder.Options{})
	info, err := os.Stat(archive)
	check(t, err)
	check(t, os.Truncate(archive, info.Size()-50))
	u := s.open(t, s.Command(archive))
	u.await("*|This file is damaged. *payload is missing*|[Close]")
	u.press(escape)
	u.awaitStatus(1)
	if _, messages := run(t, s.Command(archive, "--quiet"), t.TempDir(), 1); !strings.Contains(messages, "payload is missing") {
		t.Errorf("a script is told %q", messages)
	}
}

// A window would keep any of these from ending.
func (s screen) scripts(t *testing.T) {
	archive, _ := packWithWindow(t, twoPages, builder.Options{License: "Terms"})
	dir := t.TempDir()
	if _, messages := run(t, s.Command(archive, "--target=out"), dir, 1); !strings.Contains(messages, "--accept") {
		t.Errorf("without consent: %q", messages)
	}
	run(t, s.Command(archive, "--frob"), dir, 2)
	run(t, s.Command(archive, "--quiet", "--accept"), dir, 0)
	archivetest.Expect(t, os.DirFS(filepath.Join(dir, "manual")), twoPages)
	if out, _ := run(t, s.Command(archive, "--list"), dir, 0); out != "路線 図.txt\n" {
		t.Errorf("the list is %q", out)
	}
	c := openConsole(t, s.Command("cmd", "/c", winetest.Path(archive), "--accept", "--target", "there"), dir)
	c.await(winetest.Path(dir) + `\there`)
	c.awaitSuccess()
}

func (s screen) languages(t *testing.T) {
	archive, _ := packWithWindow(t, twoPages, builder.Options{})
	for locale, cancel := range map[string]string{"de_DE": "Abbrechen", "ru_RU": "Отмена", "ja_JP": "キャンセル"} {
		command := s.Command(archive)
		command.Env = append(command.Env, "LC_ALL="+locale+".UTF-8")
		u := s.open(t, command)
		u.await("*|[*]|*|" + cancel)
		u.photograph(locale)
		u.press(escape)
		u.awaitStatus(1)
	}
}

func (s screen) scale(t *testing.T) {
	archive, _ := packWithWindow(t, twoPages, builder.Options{Icon: icoFile(bitmap(32), bitmap(64))})
	setScale := func(dots int) {
		run(t, s.Command("reg", "add", `HKCU\Control Panel\Desktop`, "/v", "LogPixels", "/t", "REG_DWORD", "/d", strconv.Itoa(dots), "/f"), "", 0)
	}
	var widths []int
	for _, dots := range []int{192, 96} { // the usual one stays
		setScale(dots)
		u := s.open(t, s.Command(archive))
		u.await(asksFolder)
		width, err := strconv.Atoi(u.order("width"))
		check(t, err)
		widths = append(widths, width)
		u.photograph(strconv.Itoa(dots))
		u.press(escape)
		u.awaitStatus(1)
	}
	if ratio := float64(widths[0]) / float64(widths[1]); ratio < 1.7 || ratio > 2.3 {
		t.Errorf("at twice the scale and at the usual one, the widths are %d", widths)
	}
}

func (s screen) app(t *testing.T) {
	// The program is itself an archive with a window, which asks for consent.
	inner, _ := packWithWindow(t, twoPages, builder.Options{License: "The program's own window"})
	program, err := os.ReadFile(inner)
	check(t, err)
	files := slowFiles()
	files["program.exe"] = string(program)
	start := func(app string) user { return s.open(t, desktop{Wine: s.Wine}.inCache(t.TempDir(), app)) }
	u := start(packForWindows(t, "tool.exe", files.FS(), builder.Options{App: "program.exe"}))
	u.await("tool|*|Preparing the first start…|[*]|Cancel")
	u.press(escape)
	u.awaitStatus(126)

	whole := archivetest.Pack(t, archivetest.Files{"program.exe": string(program)}.FS(),
		builder.Options{Target: builder.WindowsAMD64, App: "program.exe", Blobs: builder.Store, Level: builder.Fast})
	u = start(save(t, "tool.exe", whole))
	u.await("*|The program's own window|[I accept]|Cancel")
	u.press(escape)
	u.awaitStatus(1)

	whole[len(whole)-len(program)/2]++
	u = start(save(t, "broken.exe", whole))
	u.await("broken|*OK*damaged*program.exe*")
	u.photograph("alert")
	u.press(escape)
	u.awaitStatus(126)
}
