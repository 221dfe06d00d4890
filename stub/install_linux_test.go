package stub_test

import (
	"bytes"
	"io/fs"
	"os"
	"strings"
	"syscall"
	"testing"
	"testing/fstest"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

// installer carries a script as setup.sh, and gives it the folder tmp for temporary files.
func (x *extractor) installer(script string, options builder.Options) (executable []byte) {
	x.Helper()
	options.Blobs = builder.Store
	executable = x.join(pack(x.T, fstest.MapFS{
		"setup.sh":    {Mode: 0o755, Data: []byte("#!/bin/sh\n" + script + "\n")},
		"locked":      {Mode: fs.ModeDir | 0o755},
		"locked/data": {Mode: 0o444, Data: synthetic.New(8).Noise(100_000)},
	}, options))
	x.save(executable)
	x.must(os.MkdirAll(x.path("tmp"), 0o777), os.Chmod(x.path("tmp"), 0o777))
	x.env = []string{"TMPDIR=" + x.path("tmp"), "USER_PWD=stale", "PATH=" + os.Getenv("PATH")}
	return executable
}

func TestInstallerGetsArgumentsAndGivesItsStatus(t *testing.T) {
	const script = `printf '[%s]' "$@"; echo " $USER_PWD $(pwd) $(ls -ld . | cut -c1-10)"; exit 42`
	onEach(t, func(x *extractor) {
		for command, first := range map[string]string{"./setup.sh": "", "setup.sh": "", "sh setup.sh 'own one'": "[own one]"} {
			x.installer(script, builder.Options{Run: command})
			stdout, stderr := x.run(42, "--", "two words", "", "$HOME;`id`'\"*", "--help")
			x.says(stdout, first+"[two words][][$HOME;`id`'\"*][--help] "+x.dir+" "+x.path("tmp/sheaf-"), " drwx------\n")
			if x.lists("tmp"); stderr != "" {
				x.Errorf("it says %q", stderr)
			}
		}
		x.installer("", builder.Options{Run: "./absent"})
		x.run(127)
		x.lists("tmp")
	})
}

func TestInstallerRunsACompoundCommand(t *testing.T) {
	onEach(t, func(x *extractor) {
		for _, command := range []string{"(cd locked && exit 42)", "if test -f setup.sh; then exit 42; fi"} {
			x.installer("", builder.Options{Run: command})
			x.run(42)
		}
	})
}

func TestInstallerCleansUpWhatItsCommandLeaves(t *testing.T) {
	onEach(t, func(x *extractor) {
		x.installer(`mkdir -p a/b/c && touch $(seq -f a/b/%g 100) && ln -s "$USER_PWD" a/link && chmod 0 a/b locked && chmod 500 .`, builder.Options{Run: "./setup.sh"})
		if status, _, stderr := x.try(x.asOrdinaryUser(x.command("./docs.run"))); status != 0 || stderr != "" {
			x.Errorf("status %d: %s", status, stderr)
		}
		x.lists("tmp")
		x.lists(".", "docs.run", "tmp")
	})
}

func TestInstallerFolders(t *testing.T) {
	onEach(t, func(x *extractor) {
		x.installer("touch ran", builder.Options{Run: "./setup.sh"})
		stdout, _ := x.run(0, "--info")
		x.says(stdout, "./setup.sh")
		x.run(0, "--keep")
		x.lists("docs", "locked", "ran", "setup.sh")
		x.run(0, "--target", "a/b")
		x.lists("a/b", "locked", "ran", "setup.sh")
		x.run(0, "--noexec", "--target", "quiet")
		x.lists("quiet", "locked", "setup.sh")
		x.run(1, "--target", "quiet") // files exist, so the command does not run
		x.lists("quiet", "locked", "setup.sh")
		x.run(0, "--noexec")
		x.lists("docs-2", "locked", "setup.sh")
		x.lists("tmp")
	})
}

func TestInstallerPassesSignalsOnAndCleansUp(t *testing.T) {
	const wait = `touch started; while :; do sleep 0.01; done`
	onEach(t, func(x *extractor) {
		for script, want := range map[string]int{wait: 128 + int(syscall.SIGTERM), `trap 'test -f setup.sh && exit 7' TERM; ` + wait: 7} {
			x.installer(script, builder.Options{Run: "./setup.sh"})
			cmd := x.command("./docs.run")
			x.must(cmd.Start())
			x.await("tmp/*/started")
			x.must(cmd.Process.Signal(syscall.SIGTERM))
			if _ = cmd.Wait(); statusOf(cmd) != want {
				x.Errorf("status %d, want %d", statusOf(cmd), want)
			}
			x.lists("tmp")
		}
	})
}

func TestInstallerRunsNothingThatIsDamaged(t *testing.T) {
	onEach(t, func(x *extractor) {
		executable := x.installer(`touch "$USER_PWD/ran"`, builder.Options{Run: "./setup.sh"})
		executable[bytes.Index(executable, synthetic.New(8).Noise(64))]++
		x.save(executable)
		_, stderr := x.run(1)
		x.says(stderr, "fails its checksum")
		x.lists(".", "docs.run", "tmp")
		x.lists("tmp")
	})
}

func TestLicenceNeedsConsent(t *testing.T) {
	onEach(t, func(x *extractor) {
		x.installer("echo installed", builder.Options{Run: "./setup.sh", License: "Be kind.\n\x1b[2J"})
		cmd := x.command("./docs.run", "--noexec")
		cmd.Stdin = strings.NewReader("y\n")
		_, _, stderr := x.try(cmd)
		x.says(stderr, "no terminal", "--accept")
		x.lists(".", "docs.run", "tmp")
		stdout, _ := x.run(0, "--accept")
		x.says(stdout, "installed")
		for keys, want := range map[string]int{"y\n": 0, " Yes\n": 0, "\n": 1, "no\n": 1, "yak\n": 1, "\x04": 1} {
			status, screen := x.onTerminal(keys)
			if x.says(screen, "Be kind.", `\x1b[2J`); status != want || strings.Contains(screen, "installed") != (want == 0) {
				x.Errorf("after %q: status %d, %q", keys, status, screen)
			}
		}
	})
}

func TestUnusableTemporaryFolderNamesTheWayOut(t *testing.T) {
	for setup, cause := range map[string]string{
		"mount -t tmpfs -o size=32k none small": "no space is left",
		"mount -t tmpfs -o noexec none small":   "mounted noexec",
		"TMPDIR=absent":                         "cannot make the folder absent/",
	} {
		onEach(t, func(x *extractor) {
			x.installer("echo installed", builder.Options{Run: "./setup.sh"})
			x.env[0] = "TMPDIR=small"
			x.under(setup)
			status, left, stderr := x.try(x.command("./docs.run"))
			if x.says(stderr, cause, "set TMPDIR", "--target"); status == 0 || left != "" {
				x.Errorf("status %d, and it leaves %q", status, left)
			}
		})
	}
}
