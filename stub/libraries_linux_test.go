package stub_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/testtool"
)

// inBareRoot makes each command run in a root that has only /proc, /dev, and the extractor's folder as /tmp.
func (x *extractor) inBareRoot() {
	x.Helper()
	root := x.TempDir()
	x.under(`(cd '` + root + `' && mkdir -p proc dev tmp && mount --rbind /proc proc && mount --rbind /dev dev && mount --bind '` + x.dir + `' tmp)`)
	x.launcher = append(x.launcher, testtool.Need(x, "unshare"), "--root", root, "--wd", "/tmp")
	x.env = []string{"PATH=" + os.Getenv("PATH")}
}

// compile builds a file of testdata/libraries into a folder.
func compile(t *testing.T, compiler, folder, output, source string, flags ...string) {
	t.Helper()
	source, err := filepath.Abs("testdata/libraries/" + source)
	if err == nil {
		err = os.MkdirAll(filepath.Dir(filepath.Join(folder, output)), 0o755)
	}
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command(compiler, append([]string{"-o", output, source}, flags...)...)
	cmd.Dir = folder
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
}

// buildProbe returns a folder with a program, and a plugin that needs a library from outside that folder.
func buildProbe(t *testing.T, compiler string, flags ...string) (app, outside string) {
	app, outside = t.TempDir(), t.TempDir()
	compile(t, compiler, outside, "libword.so", "word.c", "-shared", "-fPIC")
	compile(t, compiler, app, "plugins/plugin.so", "plugin.c", "-shared", "-fPIC", "-L"+outside, "-lword", "-Wl,--enable-new-dtags,-rpath,"+outside)
	compile(t, compiler, app, "bin/probe", "probe.c", append(flags, "-pthread", "-ldl")...)
	return app, outside
}

const probeSays = "plugin: word\nthread: ended\nlocale: UTF-8\ncharset: 日本\nchild: /bin/probe\n"

func TestAppWithLibrariesInABareRoot(t *testing.T) {
	for name, build := range map[string][]string{"movable": {"gcc"}, "fixed": {"gcc", "-no-pie"}, "musl": {"musl-gcc"}} {
		t.Run(name, func(t *testing.T) {
			app, outside := buildProbe(t, testtool.Need(t, build[0]), build[1:]...)
			x := freestanding(t, runtime.GOARCH)
			x.app("")
			packed := pack(t, os.DirFS(app), builder.Options{App: "bin/probe {app}", WithLibraries: true, Blobs: builder.Store})
			x.carry(packed)
			program, err := os.ReadFile(app + "/bin/probe")
			x.must(err, os.RemoveAll(outside))
			if archivetest.Read(t, archivetest.Open(t, packed))["bin/probe"] != string(program) {
				t.Error("the archive does not have the program's own bytes")
			}

			// A program of the host's gets none of the app's files.
			stdout, _ := x.run(0, `grep -c sheaf-libraries /proc/self/maps; env | grep -e ^LD_ -e ^GCONV -e ^LOCPATH`)
			if stdout != probeSays+"0\n" {
				t.Errorf("it prints %q", stdout)
			}
			// A patched file is whole, and one that has gone comes back patched.
			folder := x.copies(1)[0]
			before, err := os.Stat(folder + "/bin/probe")
			x.must(err, os.RemoveAll(folder+"/plugins"))
			x.prints(probeSays)
			if after, err := os.Stat(folder + "/bin/probe"); err != nil || !os.SameFile(before, after) {
				t.Errorf("the program has been extracted again: %v", err)
			}

			// There the cache has another path, so the copy in it will not do.
			x.inBareRoot()
			x.env = append(x.env, "XDG_CACHE_HOME=/tmp/cache")
			x.prints(probeSays)
		})
	}
}

// Debian's C library for arm64 is a program too, which prints its version.
func TestAppFromASysroot(t *testing.T) {
	const sysroot = "/usr/aarch64-linux-gnu"
	program, err := os.ReadFile(sysroot + "/lib/libc.so.6")
	if err != nil && !testtool.UnderCI() {
		t.Skip("it needs the package libc6-arm64-cross")
	}
	x := freestanding(t, "arm64")
	x.must(err)
	x.appOf(fstest.MapFS{"version": {Mode: 0o755, Data: program}}, builder.Options{App: "version", WithLibraries: true, Sysroot: sysroot})
	// Without binfmt_misc the emulator ends at the first program, so the second is started by hand.
	x.try(x.command("./docs.run"))
	_, stdout, stderr := x.try(x.command(x.copies(1)[0] + "/version"))
	x.says(stdout+stderr, "GNU C Library")
}

// TestRecipesOfTheManual runs each recipe of docs/apps.md as it stands there, and then its app in a bare root.
func TestRecipesOfTheManual(t *testing.T) {
	testtool.Long(t)
	manual, err := os.ReadFile("../docs/apps.md")
	if err != nil {
		t.Fatal(err)
	}
	bin := t.TempDir()
	if out, err := exec.Command("go", "build", "-buildvcs=false", "-o", bin+"/sheaf", "..").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	for language, tool := range map[string]string{"Python": "/usr/bin/python3", "Node.js": "node", "Java": "jlink"} {
		t.Run(language, func(t *testing.T) {
			testtool.Need(t, tool)
			_, recipe, _ := strings.Cut(string(manual), "### "+language+"\n")
			_, recipe, _ = strings.Cut(recipe, "```sh\n")
			recipe, _, _ = strings.Cut(recipe, "```")
			x := freestanding(t, runtime.GOARCH)
			x.must(os.CopyFS(x.dir, os.DirFS("testdata/recipes")))
			// The level only saves time.
			cmd := exec.Command("sh", "-ec", `sheaf() { command sheaf "$@" --level fast; }; `+recipe)
			cmd.Dir, cmd.Env = x.dir, append(os.Environ(), "PATH="+bin+":/usr/bin:"+os.Getenv("PATH"))
			if out, err := cmd.CombinedOutput(); err != nil {
				t.Fatalf("%v: %s", err, out)
			}
			x.must(os.Rename(x.path("tool"), x.path("docs.run")), os.RemoveAll(x.path("app")))
			x.inBareRoot()
			x.prints("the child says: hello\n")
		})
	}
}
