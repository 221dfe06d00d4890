package exe_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/winetest"
)

// awkward arguments mean something to cmd.exe or to the rules for quotes.
var awkward = []string{"plain", "", "two words", `C:\dir\`, `C:\a dir\`, "a&echo.b>c", "!x!^|", "日本語", "--keep", "%OS%", "50%", "a & %OS%%OS%"}

// report is what the probe prints.
type report struct {
	Args                       []string
	Line, Folder, Caller, Data string
	Executable                 string
}

func (d desktop) packInstaller(t *testing.T, options builder.Options) string {
	probe, err := os.ReadFile(d.probe)
	check(t, err)
	fsys := archivetest.Files{
		"bin/my probe.exe": string(probe), "data/a.txt": "extracted", "setup.bat": "@\"%~dp0bin\\my probe.exe\" %*\r\n@exit %errorlevel%\r\n",
	}.FS()
	fsys["data/a.txt"].Mode = 0o444
	options.Blobs = builder.Store
	return packForWindows(t, "setup.exe", fsys, options)
}

// withTemp starts an installer from a shell that has moved the temporary folder, which Wine would not let a test do.
func (d desktop) withTemp(t *testing.T, line string) (command *exec.Cmd, temp string) {
	temp = t.TempDir()
	script := "@set TMP=" + winetest.Path(temp) + "\r\n@" + line + "\r\n@exit %errorlevel%\r\n"
	return d.Command("cmd", "/c", winetest.Path(save(t, "start.bat", []byte(script)))), temp
}

func probed(t *testing.T, command *exec.Cmd, dir string) (r report) {
	t.Helper()
	out, _ := run(t, command, dir, 7)
	if err := json.Unmarshal([]byte(out), &r); err != nil || r.Data != "extracted" || r.Caller != winetest.Path(dir) {
		t.Fatalf("the probe said %s", out)
	}
	return r
}

func expectEmpty(t *testing.T, dir string) {
	t.Helper()
	if left, err := os.ReadDir(dir); len(left) > 0 || err != nil {
		t.Errorf("left behind: %v, %v", left, err)
	}
}

func (d desktop) installer(t *testing.T) {
	setup, dir := d.packInstaller(t, builder.Options{Run: `"./bin/my probe.exe" /first`}), t.TempDir()
	// These are not tried through cmd.exe: Go reads doubled quotes by older rules.
	args := append([]string{"line\nbreak", "%PATH%", `say "hi" \"`}, awkward...)
	if got := probed(t, d.Command(setup, append([]string{"--"}, args...)...), dir).Args; !slices.Equal(got, append([]string{"/first"}, args...)) {
		t.Errorf("the arguments were %q", got)
	}
	const spelling = `DIR="a b"  "x""y"`
	command, temp := d.withTemp(t, winetest.Path(setup)+" -- "+spelling)
	if r := probed(t, command, dir); !strings.HasSuffix(r.Line, " /first "+spelling) || !strings.HasPrefix(r.Folder, winetest.Path(temp)+`\sheaf-`) {
		t.Errorf("got %+v", r)
	}
	expectEmpty(t, temp)
	expectEmpty(t, dir)

	if got := probed(t, d.Command(setup, "--keep"), dir).Folder; got != winetest.Path(dir)+`\setup` {
		t.Errorf("--keep ran in %s", got)
	}
	run(t, d.Command(setup, "--noexec"), dir, 0)
	for _, kept := range []string{"setup", "setup-2"} {
		_, err := os.Stat(filepath.Join(dir, kept, "data/a.txt"))
		check(t, err)
	}
}

func (d desktop) batchInstaller(t *testing.T) {
	dir := t.TempDir()
	for _, line := range []string{"./setup.bat", `cd . && "bin\my probe.exe"`} {
		setup := d.packInstaller(t, builder.Options{Run: line})
		if got := probed(t, d.Command(setup, append([]string{"--"}, awkward...)...), dir).Args; !slices.Equal(got, awkward) {
			t.Errorf("%s: the arguments were %q", line, got)
		}
		if got := probed(t, d.Command(setup, "--", `"&exit&"`), dir).Args; !slices.Equal(got, []string{`"&exit&"`}) {
			t.Errorf("%s: quotes gave %q", line, got)
		}
		if _, messages := run(t, d.Command(setup, "--", "a\nb"), dir, 1); !strings.Contains(messages, "line break") {
			t.Errorf("%s: a line break gave %q", line, messages)
		}
	}
}

func (d desktop) installerOnConsole(t *testing.T) {
	setup, dir := d.packInstaller(t, builder.Options{Run: "bin/my probe.exe", License: "Terms: 条件"}), t.TempDir()
	if out, messages := run(t, d.Command(setup), dir, 1); out != "" || !strings.Contains(messages, "--accept") {
		t.Errorf("without a console: %q, %q", out, messages)
	}
	command := d.Command(setup, "--quiet")
	command.Env = append(command.Env, "PROBE=wait")
	c := openConsole(t, command, dir)
	c.await("Terms:条件")
	c.await("[y/N]")
	c.enter("y")
	c.await("waiting")
	folder := regexp.MustCompile(`sheaf-\d+`).FindString(c.shown)
	exists := func() bool {
		listing, _ := run(t, d.Command("cmd", "/c", "dir", "%TMP%"), "", 0)
		return strings.Contains(listing, folder)
	}
	if folder == "" || !exists() {
		t.Fatalf("no temporary folder in %q", c.shown)
	}
	c.press("\x03")
	if c.awaitEnd(); exists() {
		t.Errorf("Ctrl+C left %s behind", folder)
	}
}
