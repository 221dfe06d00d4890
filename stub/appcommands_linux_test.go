package stub_test

import (
	"bufio"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/creack/pty"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/testkit/elftest"
)

func script(line string) *fstest.MapFile {
	return &fstest.MapFile{Mode: 0o755, Data: []byte("#!/bin/sh\n" + line + "\n")}
}

// appOf is app for any files and options.
func (x *extractor) appOf(files fstest.MapFS, options builder.Options) {
	x.Helper()
	x.app("")
	options.Level = builder.Fast
	x.carry(pack(x.T, files, options))
}

func TestAppVariables(t *testing.T) {
	onEach(t, func(x *extractor) {
		x.appOf(fstest.MapFS{"run": script(`echo "$A|$B|$C|$D"`)}, builder.Options{
			App: "run", Env: []string{"A=$HOME={app}/a", "B={app}:{old}", "C={old}:c", "D=d:{old}:e"},
		})
		stdout, _ := x.run(0)
		folder := x.copies(1)[0]
		x.says(stdout, "$HOME="+folder+"/a|"+folder+"|c|d:e\n")
		x.env = append(x.env, "A=lost", "B={app}", "C=1", "D=2")
		x.prints("$HOME=" + folder + "/a|" + folder + ":{app}|1:c|d:2:e\n")
	})
}

func TestAppAsSeveralCommands(t *testing.T) {
	files := fstest.MapFS{"a": script(`echo a "$SHEAF_APP_NAME" "$@"`), "b": script(`echo b "$SHEAF_APP_NAME" "$@"`)}
	commands := []string{"fold=a 'own  word'", "unfold=b"}
	onEach(t, func(x *extractor) {
		x.appOf(files, builder.Options{Commands: commands})
		x.prints("a fold own  word unfold\n", "fold", "unfold")
		_, stderr := x.run(2, "--help")
		x.says(stderr, "one of: fold unfold\n")
		x.appOf(files, builder.Options{App: "a", Commands: commands})
		x.prints("a docs.run other\n", "other")
		for name, want := range map[string]string{"unfold": "b unfold fold\n", "another": "a fold own  word\n"} {
			x.must(os.Symlink("docs.run", x.path(name)))
			_, stdout, stderr := x.try(x.command("./"+name, "fold"))
			x.says(stdout+stderr, want)
		}
	})
}

func TestAppRestartsWithOneLock(t *testing.T) {
	onEach(t, func(x *extractor) {
		x.app(`[ $1 = 0 ] || exec ` + strings.Join(x.launcher, " ") + ` "$SHEAF_APP_EXE" $(($1 - 1)); ls -l /proc/$$/fd | grep -c /cache/sheaf/.*[0-9a-f]$`)
		x.prints("1\n", "4")
	})
}

func TestAppNamesItsMissingLoader(t *testing.T) {
	x := freestanding(t, "amd64")
	if x.launcher != nil {
		t.Skip("the program is for amd64")
	}
	x.appOf(fstest.MapFS{"a": {Mode: 0o755, Data: elftest.Object{Loader: "/no/ld.so"}.Bytes()}}, builder.Options{App: "a"})
	_, stderr := x.run(127)
	x.says(stderr, "that it names, /no/ld.so\n")
	x.appOf(fstest.MapFS{"a": {Mode: 0o755, Data: []byte("#! /no/python9 -I\n")}}, builder.Options{App: "a"})
	_, stderr = x.run(127)
	x.says(stderr, "that it names, /no/python9\n")
}

func TestAppKeepsWhatItsProgramHasCached(t *testing.T) {
	onEach(t, func(x *extractor) {
		x.appOf(fstest.MapFS{
			"run":               script(`cd "$SHEAF_APP_DIR"; for f in __pycache__/a.pyc data; do cat $f; echo longer > new; mv new $f; done`),
			"__pycache__/a.pyc": {Data: []byte("old\n")}, "data": {Data: []byte("old\n")},
		}, builder.Options{App: "run"})
		x.prints("old\nold\n")
		time.Sleep(20 * time.Millisecond) // past a tick of the file system's clock
		x.must(os.Chtimes(x.copies(1)[0], time.Time{}, time.Now()))
		x.prints("longer\nold\n")
	})
}

func TestAppOfManyFolders(t *testing.T) {
	files := fstest.MapFS{"run": script(`cat "$SHEAF_APP_DIR/top/file" "$SHEAF_APP_DIR/z/9/deep/file"`), "top/file": {Data: []byte("a")}, "z/9/deep/file": {Data: []byte("b")}}
	for i := range 600 {
		files[fmt.Sprint("many/", i)] = &fstest.MapFile{Mode: fs.ModeDir | 0o755}
	}
	onEach(t, func(x *extractor) {
		x.appOf(files, builder.Options{App: "run"})
		x.prints("ab")
		folder := x.copies(1)[0]
		time.Sleep(20 * time.Millisecond) // past a tick of the file system's clock
		x.must(os.Remove(folder + "/top/file"))
		x.prints("ab")
		// A cleaner takes the oldest files first.
		x.must(os.Remove(folder+"/../bait"), os.Remove(folder+"/z/9/deep/file"))
		x.prints("ab")
		if receipt, err := os.ReadFile(folder + "/../receipt"); err != nil || strings.Count(string(receipt), "many/") > 512 {
			x.Errorf("a start looks at every folder: %v", err)
		}
	})
}

func TestRootsCopyIsAsReadableAsItsExecutable(t *testing.T) {
	if os.Getuid() != 0 {
		t.Skip("only root can be two users")
	}
	onEach(t, func(x *extractor) {
		x.appOf(fstest.MapFS{"run": script(`echo "$SHEAF_APP_DIR"`), "open": {Mode: fs.ModeDir | 0o777}, "open/data": {Mode: 0o666, Data: []byte("a")}},
			builder.Options{App: "run"})
		x.must(os.Mkdir(x.path("home"), 0o700))
		x.env[0] = "HOME=" + x.path("home")
		for _, c := range []struct {
			above, file fs.FileMode
			want        string
		}{{0o700, 0o755, ""}, {0o755, 0o755, "read\n"}, {0o755, 0o750, ""}} {
			x.must(os.Chmod(filepath.Dir(x.dir), c.above), os.Chmod(x.dir, 0o755), os.Chmod(x.path("docs.run"), c.file))
			folder, _ := x.run(0)
			other := x.command("")
			other.Path, other.Err = "/bin/sh", nil
			other.Args = []string{"sh", "-c", `for f in "$0" "$0/.." "$0/open" "$0/open/data"; do [ -w "$f" ] && echo wrote; done; [ -r "$f" ] && echo read`, strings.TrimSpace(folder)}
			if _, got, _ := x.try(x.asOrdinaryUser(other)); got != c.want {
				x.Errorf("with the modes %o and %o, another user says %q of %s", c.above, c.file, got, folder)
			}
		}
	})
}

// converse starts docs.run on a terminal, and types each answer after the prompt that goes before it.
func (x *extractor) converse(promptsAndAnswers ...string) (screens []string) {
	x.Helper()
	cmd := x.command("./docs.run")
	terminal, err := pty.StartWithSize(cmd, &pty.Winsize{Rows: 12, Cols: 40})
	x.must(err)
	shown := bufio.NewReader(terminal)
	for i := 0; i < len(promptsAndAnswers); i += 2 {
		var screen []byte
		for !strings.HasSuffix(string(screen), promptsAndAnswers[i]) {
			b, err := shown.ReadByte()
			if err != nil {
				x.Fatalf("%q does not come after %q", promptsAndAnswers[i], screen)
			}
			screen = append(screen, b)
		}
		screens = append(screens, string(screen))
		_, err = terminal.WriteString(promptsAndAnswers[i+1] + "\n")
		x.must(err)
	}
	rest, _ := io.ReadAll(shown) // it ends in an error when the program does
	x.must(cmd.Wait(), terminal.Close())
	return append(screens, string(rest))
}

func TestInstallerDestinationAndTitle(t *testing.T) {
	onEach(t, func(x *extractor) {
		x.installer("pwd", builder.Options{Run: "./setup.sh", Title: "Knots 2", Destination: "~/knots"})
		stdout, _ := x.run(0, "--help")
		x.says(stdout, "\nKnots 2\n", "into ~/knots, or")
		_, stderr := x.run(1)
		x.says(stderr, "HOME is not set")
		x.env = append(x.env, "HOME="+x.path("home"))
		x.prints(x.path("home/knots")+"\n", "--quiet")
		x.prints(x.path("named")+"\n", "--quiet", "--target", "named")
		screens := x.converse("> ", " ~/my own ")
		x.says(screens[0], x.path("home/knots"))
		x.says(screens[1], "\n"+x.path("home/my own")+"\r")
		x.must(os.RemoveAll(x.path("home")))
		x.says(x.converse("> ", "")[1], "\n"+x.path("home/knots")+"\r")
	})
}

func TestLongLicenceIsPaged(t *testing.T) {
	licence := strings.Repeat("short\n", 10) + strings.Repeat("w", 40*15) + "\n" + strings.Repeat("line\n", 20) + "the end"
	onEach(t, func(x *extractor) {
		x.installer("echo ran", builder.Options{Run: "./setup.sh", License: licence})
		screens := x.converse("rest -- ", "", "rest -- ", "q", "[y/N] ", "y")
		if strings.Count(screens[0], "short") != 10 || strings.Contains(screens[0], "ww") || strings.Count(screens[1], "ww") != 40*10/2 {
			x.Errorf("the screens are %q", screens)
		}
		x.says(screens[2], "the end")
		x.says(screens[3], "ran")
		x.says(x.converse("rest -- ", "yes")[1], "the end", "ran")
	})
}
