package stub_test

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"testing/fstest"
	"time"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
	"github.com/sheaf/sheaf/internal/wrap/variant"
)

// app makes docs.run an app whose program is a script, and gives it a cache and a temporary folder of its own.
func (x *extractor) app(script string, args ...string) (executable []byte) {
	x.Helper()
	if x.target != "" {
		var err error
		x.stub, err = variant.Executable(x.target, container.NeedApp)
		x.must(err)
	}
	executable = x.join(pack(x.T, fstest.MapFS{
		"bin/run":     {Mode: 0o755, Data: []byte("#!/bin/sh\n" + script + "\n")},
		"lib/a/data":  {Data: []byte("data\n")},
		"lib/b/noise": {Data: synthetic.New(8).Noise(100_000)},
	}, builder.Options{App: strings.Join(append([]string{"./bin/run"}, args...), " "), Blobs: builder.Store}))
	x.must(os.RemoveAll(x.path("docs.run")), os.MkdirAll(x.path("tmp"), 0o777), os.Chmod(x.path("tmp"), os.ModeSticky|0o777))
	x.save(executable)
	x.env = []string{"XDG_CACHE_HOME=" + x.path("cache"), "TMPDIR=" + x.path("tmp"), "PATH=" + os.Getenv("PATH")}
	return executable
}

func (x *extractor) prints(want string, args ...string) {
	x.Helper()
	if stdout, stderr := x.run(0, args...); stdout != want || stderr != "" {
		x.Errorf("it prints %q and says %q, want %q", stdout, stderr, want)
	}
}

// copies returns the folders of files in the cache, of which there must be this many.
func (x *extractor) copies(want int) []string {
	x.Helper()
	all, _ := filepath.Glob(x.path("cache/sheaf/*"))
	if len(all) != want {
		x.Fatalf("the cache holds %q, want %d copies", all, want)
	}
	for i := range all {
		all[i] += "/files"
	}
	return all
}

func TestAppActsAsItsProgram(t *testing.T) {
	onEach(t, func(x *extractor) {
		x.app(`printf '[%s]' "$@" $$ "$PWD" "$SHEAF_APP_DIR" "$SHEAF_APP_EXE" "$KEPT"; cat; exit 42`, "{app}/lib:{app}", "'two words'")
		for range 2 {
			cmd := x.command("./docs.run", "--help", "", "--", "{app}")
			cmd.Env, cmd.Stdin = append(cmd.Env, "KEPT=yes", "SHEAF_APP_DIR=another app's"), strings.NewReader("input")
			status, stdout, stderr := x.try(cmd)
			want := fmt.Sprintf("[%[1]s/lib:%[1]s][two words][--help][][--][{app}][%[2]d][%[3]s][%[1]s][%[3]s/docs.run][yes]input",
				x.copies(1)[0], cmd.Process.Pid, x.dir)
			if status != 42 || stdout != want || stderr != "" {
				x.Errorf("status %d, %q and %q; want %q", status, stdout, stderr, want)
			}
		}
		x.app("kill -USR1 $$")
		x.run(128 + int(syscall.SIGUSR1))
	})
}

func TestCompiledApp(t *testing.T) {
	// The smallest compiled program at hand for each processor is an archive of ours.
	inner := pack(t, small.FS(), builder.Options{})
	onEach(t, func(x *extractor) {
		whole := x.stub // the stub with every feature can be an app too
		program := x.join(inner)
		if x.launcher != nil {
			program = freestanding(x.T, runtime.GOARCH).join(inner) // without binfmt_misc, only the first program is emulated
		}
		x.app("")
		x.stub = whole
		x.carry(pack(x.T, fstest.MapFS{"tool": {Mode: 0o755, Data: program}}, builder.Options{App: "tool --cat", Level: builder.Fast}))
		x.prints("more\n", "sub/b.txt")
	})
}

func TestAppIsExtractedOnceAndMended(t *testing.T) {
	onEach(t, func(x *extractor) {
		x.app(`cat "$SHEAF_APP_DIR/lib/a/data"`)
		x.prints("data\n")
		files := x.copies(1)[0]
		first, err := os.Stat(files + "/lib/b/noise")
		x.must(err)
		// As systemd-tmpfiles does, the cleaner puts the folder's time back.
		folder, err := os.Stat(files + "/lib/a")
		time.Sleep(20 * time.Millisecond) // past a tick of the file system's clock
		x.must(err, os.Remove(files+"/lib/a/data"), os.Chtimes(files+"/lib/a", time.Time{}, folder.ModTime()))
		x.prints("data\n")
		x.must(os.Truncate(files+"/bin/run", 0))
		x.prints("data\n")
		if now, err := os.Stat(files + "/lib/b/noise"); err != nil || !os.SameFile(first, now) {
			x.Errorf("a file that was there has been extracted again: %v", err)
		}
		// A start that is killed has written no receipt, so nothing that it left is trusted.
		x.must(os.Remove(files+"/../receipt"), os.WriteFile(files+"/lib/a/data", []byte("junk\n"), 0o644), os.WriteFile(files+"/lib/.sheaf-1.part", nil, 0o600))
		x.prints("data\n")
		x.lists(strings.TrimPrefix(files, x.dir)+"/lib", "a", "b")
		x.must(os.RemoveAll(files+"/lib/a"), os.WriteFile(files+"/lib/a", nil, 0o644))
		x.prints("data\n")
		x.must(os.RemoveAll(files))
		x.prints("data\n")
	})
}

func TestEightFirstStartsAtOnce(t *testing.T) {
	onEach(t, func(x *extractor) {
		x.app(`cd "$SHEAF_APP_DIR" && cat lib/a/data && wc -c < lib/b/noise && ls -i lib/b/noise`)
		var outputs [8]bytes.Buffer
		var starts []*exec.Cmd
		for i := range outputs {
			cmd := x.command("./docs.run")
			cmd.Stdout, cmd.Stderr = &outputs[i], &outputs[i]
			x.must(cmd.Start())
			starts = append(starts, cmd)
		}
		for i, cmd := range starts {
			if err := cmd.Wait(); err != nil || !strings.HasPrefix(outputs[i].String(), "data\n100000\n") || outputs[i].String() != outputs[0].String() {
				x.Errorf("start %d: %v, %q", i, err, &outputs[i])
			}
		}
		x.copies(1)
	})
}

func TestOldVersionsGoUnlessTheyRun(t *testing.T) {
	onEach(t, func(x *extractor) {
		// The second lets go of its lock, as a daemon does.
		var running []*exec.Cmd
		for i, script := range []string{"touch started0; exec sleep 60", `exec bash -c 'exec 200<&-; touch started1; read' "$0"`} {
			x.app(script)
			cmd := x.command("./docs.run")
			_, err := cmd.StdinPipe()
			x.must(err, cmd.Start())
			x.await(fmt.Sprint("started", i))
			running = append(running, cmd)
		}
		x.app("echo 3")
		x.prints("3\n")
		x.copies(3)
		for _, cmd := range running {
			x.must(cmd.Process.Kill())
			_ = cmd.Wait()
		}
		x.app("echo 4")
		x.prints("4\n")
		idle := filepath.Dir(x.copies(1)[0])

		for version := range 5 {
			name := fmt.Sprintf("tool-1.%d.run", version)
			x.must(os.Rename(x.path("docs.run"), x.path("saved")), os.WriteFile(x.path(name), x.app("echo "+name), 0o755),
				os.Rename(x.path("saved"), x.path("docs.run")))
			time.Sleep(20 * time.Millisecond) // past a tick of the file system's clock
			_, stdout, _ := x.try(x.command("./" + name))
			x.says(stdout, name)
		}
		x.copies(1 + 3)
		x.must(os.Chtimes(idle, time.Time{}, time.Now().AddDate(0, 0, -31)), os.Remove(x.path("tool-1.4.run")),
			os.WriteFile(x.path("other.run"), x.app("echo other"), 0o755))
		x.try(x.command("./other.run"))
		x.copies(2 + 1)
	})
}

func TestAppFindsAnotherPlace(t *testing.T) {
	own := fmt.Sprintf("/tmp/sheaf-%d", os.Getuid())
	onEach(t, func(x *extractor) {
		x.app(`echo "$SHEAF_APP_DIR"`)
		rest := x.env[1:]
		x.must(os.Mkdir(x.path("home"), 0o700))
		for variable, place := range map[string]string{
			"HOME=" + x.path("home"): "/home/.cache/sheaf/", "HOME=/does/not/exist": own + "/", "XDG_CACHE_HOME=relative": own + "/",
			"XDG_CACHE_HOME=" + x.path("docs.run/cache"): own + "/",
		} {
			x.must(os.RemoveAll(x.path(own)), os.RemoveAll(x.path("home/.cache")))
			x.env = append([]string{variable}, rest...)
			stdout, _ := x.run(0)
			x.says(stdout, x.dir+place)
		}
		// A folder that others can write to is not trusted, whatever is in it.
		program, _ := filepath.Glob(x.path(own) + "/*/files/bin/run")
		for _, path := range program {
			x.must(os.WriteFile(path, []byte("#!/bin/sh\necho planted\n"), 0o755))
		}
		x.must(os.MkdirAll(x.path(own), 0o777), os.Chmod(x.path(own), 0o777), os.Symlink("../home", x.path(own+"-2")))
		x.env = rest
		stdout, _ := x.run(0)
		x.says(stdout, x.path(own+"-3/"))
	})
}

func TestUsersShareATemporaryFolder(t *testing.T) {
	if os.Getuid() != 0 {
		t.Skip("only root can be two users")
	}
	onEach(t, func(x *extractor) {
		x.app(`echo "$SHEAF_APP_DIR"`)
		x.env = x.env[1:]
		x.must(os.Mkdir(x.path("tmp/sheaf-65534"), 0o755)) // root has taken the other's name
		x.run(0)
		_, stdout, stderr := x.try(x.asOrdinaryUser(x.command("./docs.run")))
		x.says(stdout+stderr, x.path("tmp/sheaf-65534-2/"))
	})
}

func TestAppOnUnusableMounts(t *testing.T) {
	for _, options := range []string{"noexec", "ro", "size=32k"} {
		onEach(t, func(x *extractor) {
			x.app(`echo "$SHEAF_APP_DIR"`)
			x.env[0] = "XDG_CACHE_HOME=" + x.path("small")
			x.under("mount -t tmpfs -o " + options + " none small")
			stdout, _ := x.run(0)
			if x.says(stdout, x.path("tmp/sheaf-0")); strings.Contains(stdout, "small/sheaf/") {
				x.Errorf("a part of a copy is left: %s", stdout)
			}
		})
	}
	x := freestanding(t, runtime.GOARCH)
	x.app("")
	x.env = nil
	// The working folder stays in reach when /tmp is covered.
	x.under("mount -t tmpfs -o noexec none /tmp && mount -t tmpfs -o ro none /var/tmp")
	_, stderr := x.run(126)
	x.says(stderr, "/tmp: it is on a file system that is mounted noexec", "/var/tmp: read-only", "set XDG_CACHE_HOME")
}

func TestAppThatCannotStartSaysWhy(t *testing.T) {
	onEach(t, func(x *extractor) {
		executable := x.app("echo ran")
		executable[bytes.Index(executable, synthetic.New(8).Noise(64))]++
		x.save(executable)
		_, stderr := x.run(126)
		x.says(stderr, "lib/b/noise: archive is damaged")
		x.carry(pack(x.T, fstest.MapFS{"a": {Mode: 0o755, Data: []byte("#!/does/not/exist\n")}}, builder.Options{App: "a"}))
		_, stderr = x.run(127)
		x.says(stderr, "lacks the interpreter")
		x.carry(pack(x.T, fstest.MapFS{"a": {Mode: 0o755, Data: []byte("echo no first line\n")}}, builder.Options{App: "a"}))
		x.prints("no first line\n")
	})
}
