package exe_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
	"github.com/sheaf/sheaf/internal/testkit/winetest"
)

// inCache starts an app with a cache of its own.
func (d desktop) inCache(cache, app string, args ...string) *exec.Cmd {
	command := d.Command(app, args...)
	command.Env = append(command.Env, "XDG_CACHE_HOME="+cache)
	return command
}

func (d desktop) app(t *testing.T) {
	app, cache, dir := d.packInstaller(t, builder.Options{App: `"bin\my probe.exe" {app}\x 'say "hi"'`}), t.TempDir(), t.TempDir()
	args := append([]string{"--help", "line\nbreak"}, awkward...)
	var starts []*exec.Cmd
	for range 3 {
		starts = append(starts, d.inCache(cache, app))
		check(t, starts[len(starts)-1].Start())
	}
	for _, start := range starts {
		if err := start.Wait(); start.ProcessState.ExitCode() != 7 {
			t.Errorf("one of the first starts ends with %v", err)
		}
	}
	copies, _ := filepath.Glob(cache + "/sheaf/*/files")
	if len(copies) != 1 {
		t.Fatalf("the cache holds %q", copies)
	}
	check(t, os.Remove(copies[0]+"/data/a.txt"))
	out, _ := run(t, d.inCache(cache, app, args...), dir, 7)
	var r report
	check(t, json.Unmarshal([]byte(out), &r))
	files := winetest.Path(copies[0])
	if !slices.Equal(r.Args, append([]string{files + `\x`, `say "hi"`}, args...)) || r.Folder != winetest.Path(dir) || r.Data != "extracted" ||
		r.Executable != winetest.Path(app) {
		t.Errorf("got %+v", r)
	}

	// A script takes the executable's place. The first version is still running, so it stays.
	waiting := d.inCache(cache, app)
	waiting.Env = append(waiting.Env, "PROBE=wait")
	c := openConsole(t, waiting, dir)
	c.await("waiting")
	check(t, os.Rename(d.packInstaller(t, builder.Options{App: "setup.bat first"}), app))
	if out, _ = run(t, d.inCache(cache, app, "two words"), dir, 7); !strings.Contains(out, `["first","two words"]`) {
		t.Errorf("the script got %s", out)
	}
	_, err := os.Stat(copies[0] + "/data/a.txt")
	check(t, err)
	c.press("\x03")
	c.await("interrupted")
	if c.awaitEnd(); waiting.ProcessState.ExitCode() != 9 {
		t.Errorf("after Ctrl+C: %v, want the program's 9", waiting.ProcessState)
	}
	check(t, os.Rename(packForWindows(t, "a.exe", archivetest.Files{"a.bat": "@exit 3"}.FS(), builder.Options{App: "a.bat"}), app))
	run(t, d.inCache(cache, app), dir, 3)
	if copies, _ = filepath.Glob(cache + "/sheaf/*"); len(copies) != 1 {
		t.Errorf("the old versions stay: %q", copies)
	}
}

func (d desktop) killedInstaller(t *testing.T) {
	command := d.Command(d.packInstaller(t, builder.Options{Run: "setup.bat"}))
	command.Env = append(command.Env, "PROBE=wait")
	out, err := command.StdoutPipe()
	check(t, err)
	check(t, command.Start())
	_, err = out.Read(make([]byte, 1))
	check(t, err)
	check(t, command.Process.Kill())
	// The pipe ends with the last process that has it. The probe would wait for a minute.
	check(t, out.(*os.File).SetReadDeadline(time.Now().Add(patience/2)))
	for err == nil {
		_, err = out.Read(make([]byte, 256))
	}
	if _ = command.Wait(); os.IsTimeout(err) {
		t.Error("the command runs on")
	}
}

func (d desktop) installerOnAShare(t *testing.T) {
	share := d.Share(t)
	out, _ := run(t, d.Command(d.packInstaller(t, builder.Options{Run: "setup.bat"}), "--target", share+`\to here`, "--", "two words"), t.TempDir(), 7)
	var r report
	if err := json.Unmarshal([]byte(out), &r); err != nil || !strings.HasSuffix(r.Folder, `\to here`) || !slices.Equal(r.Args, []string{"two words"}) {
		t.Errorf("the probe said %s", out)
	}
}

func (extract extractor) waitsForAnOpenFile(d desktop) func(*testing.T) {
	return func(t *testing.T) {
		files, dir := archivetest.Files{"a.txt": "new"}, t.TempDir()
		archive := packForWindows(t, "a.exe", files.FS(), builder.Options{})
		check(t, os.WriteFile(filepath.Join(dir, "a.txt"), []byte("old"), 0o600))
		holder := d.Command(d.probe)
		holder.Env, holder.Dir = append(holder.Env, "PROBE=hold"), dir
		out, err := holder.StdoutPipe()
		check(t, err)
		check(t, holder.Start())
		_, err = out.Read(make([]byte, 1))
		check(t, err)
		run(t, extract(archive, "--target", ".", "--overwrite"), dir, 0)
		check(t, holder.Wait())
		archivetest.Expect(t, os.DirFS(dir), files)
	}
}

func (d desktop) update(t *testing.T) {
	text := string(synthetic.New(2).Text(50_000))
	base, now := archivetest.Pack(t, archivetest.Files{"a.txt": text}.FS(), builder.Options{Target: builder.HTML}), archivetest.Files{"a.txt": text + "More.\n"}
	update, dir := save(t, "update.exe", archivetest.Pack(t, now.FS(), builder.Options{Target: builder.WindowsAMD64, Base: archivetest.Open(t, base)})), t.TempDir()
	run(t, d.Command(update, "--target", "."), dir, 1)
	run(t, d.Command(update, "--target", ".", "--base", winetest.Path(save(t, "旧.html", base))), dir, 0)
	archivetest.Expect(t, os.DirFS(dir), now)
}
