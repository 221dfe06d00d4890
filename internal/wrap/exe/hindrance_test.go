package exe_test

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/winetest"
)

// These tests stand in for what Windows does and Wine by itself does not.

func (extract extractor) outlastsAScanner(d desktop) func(*testing.T) {
	return func(t *testing.T) {
		files, dir := archivetest.Files{}, t.TempDir()
		for i := range 300 {
			files[fmt.Sprint(i)] = fmt.Sprintln("file", i)
		}
		archive, scanner := packForWindows(t, "a.exe", files.FS(), builder.Options{}), d.Command(d.probe)
		scanner.Env, scanner.Dir = append(scanner.Env, "PROBE=scan"), dir
		in, inErr := scanner.StdinPipe()
		out, outErr := scanner.StdoutPipe()
		check(t, inErr, outErr, scanner.Start())
		_, err := out.Read(make([]byte, 1))
		check(t, err)
		command := extract(archive, "--target", ".")
		command.Dir = dir
		messages, _ := command.CombinedOutput() // the file that is held may fail
		check(t, in.Close(), scanner.Wait())
		if whole, _ := filepath.Glob(dir + "/[0-9]*"); len(whole) < len(files)-1 {
			t.Errorf("%d of %d files were written: %.300s", len(whole), len(files), messages)
		}
	}
}

// inProfile starts a program for a user with a long name, whose TMP has short names as on Windows.
func (d desktop) inProfile(t *testing.T, home, program string) *exec.Cmd {
	local := filepath.Join(home, "AppData/Local")
	check(t, os.MkdirAll(local+"/Temp", 0o700))
	script := fmt.Sprintf("@set USERPROFILE=%s\r\n@set LOCALAPPDATA=%s\r\n@set XDG_CACHE_HOME=\r\n", winetest.Path(home), winetest.Path(local)) +
		`@for %%I in ("%LOCALAPPDATA%\Temp") do @set TMP=%%~sI` + "\r\n@" + winetest.Path(program) + "\r\n@exit %errorlevel%\r\n"
	return d.Command("cmd", "/c", winetest.Path(save(t, "start.bat", []byte(script))))
}

var exitsWith3 = archivetest.Files{"a.bat": "@exit 3", "data": "whole"}

func (d desktop) abandonedFolders(t *testing.T) {
	home := filepath.Join(t.TempDir(), "A Long User Name")
	temp := filepath.Join(home, "AppData/Local/Temp")
	command := d.inProfile(t, home, packForWindows(t, "a.exe", exitsWith3.FS(), builder.Options{Run: "a.bat"}))
	check(t, os.Mkdir(temp+"/sheaf-1.tmp", 0o700), os.CopyFS(temp+"/sheaf-2.tmp", archivetest.Files{"inner/plain.txt": "secret"}.FS()))
	run(t, command, "", 3)
	expectEmpty(t, temp)
}

func (d desktop) closedCache(t *testing.T) {
	home := filepath.Join(t.TempDir(), "A Long User Name")
	command := d.inProfile(t, home, packForWindows(t, "a.exe", exitsWith3.FS(), builder.Options{App: "a.bat"}))
	// Wine keeps no list of rights, and no mode stops root, so here a file closes the way to the copy. The next place is under TMP.
	local := filepath.Join(home, "AppData/Local")
	check(t, os.MkdirAll(local+"/sheaf", 0o700))
	run(t, command, "", 3)
	copies, _ := filepath.Glob(local + "/sheaf/*")
	if len(copies) != 1 {
		t.Fatalf("the cache holds %q", copies)
	}
	check(t, os.RemoveAll(copies[0]), os.WriteFile(copies[0], nil, 0o600))
	run(t, d.Command(command.Args[1], command.Args[2:]...), "", 3)
	if copies, _ = filepath.Glob(local + "/Temp/sheaf-user/*/files/data"); len(copies) != 1 {
		t.Errorf("TMP holds %q", copies)
	}
}

func (d desktop) powerCut(t *testing.T) {
	app, cache := packForWindows(t, "a.exe", exitsWith3.FS(), builder.Options{App: "a.bat"}), t.TempDir()
	run(t, d.inCache(cache, app), "", 3)
	copies, _ := filepath.Glob(cache + "/sheaf/*")
	receipt, err := os.ReadFile(copies[0] + "/receipt")
	check(t, err)
	// The time of the system's start is the receipt's last long number.
	starts := regexp.MustCompile(`\d{9}`).FindAll(receipt, -1)
	if starts == nil {
		t.Fatalf("the receipt does not tell one start of Windows from another: %q", receipt)
	}
	earlier := bytes.Replace(receipt, starts[len(starts)-1], []byte("100000000"), 1)
	check(t, os.WriteFile(copies[0]+"/receipt", earlier, 0o600), os.Truncate(copies[0]+"/files/data", 0))
	run(t, d.inCache(cache, app), "", 3)
	archivetest.Expect(t, os.DirFS(copies[0]+"/files"), exitsWith3)
}

func (d desktop) longArguments(t *testing.T) {
	setup := packForWindows(t, "a.exe", exitsWith3.FS(), builder.Options{Run: "a.bat"})
	run(t, d.Command(setup, "--", strings.Repeat("語", 3000)), t.TempDir(), 3)
	if _, messages := run(t, d.Command(setup, "--", strings.Repeat("x", 8191)), t.TempDir(), 1); !strings.Contains(messages, "8,191") {
		t.Errorf("got %q", messages)
	}
}
