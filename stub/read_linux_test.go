package stub_test

import (
	"bytes"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"testing/fstest"

	"github.com/creack/pty"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/info"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

func TestReadingFlags(t *testing.T) {
	bare := pack(t, small.FS(), builder.Options{Title: "Small print"})
	onEach(t, func(x *extractor) {
		x.carry(bare)
		for _, c := range []struct {
			args           string
			status         int
			stdout, stderr string
		}{
			{"--list", 0, "a.txt\nsub/b.txt\n", ""},
			{"--cat ./sub/b.txt", 0, "more\n", ""},
			{"--cat a.txt --pages 1,3-", 0, "first page\n\fCrème brûlée\n", ""},
			{"--cat a.txt --pages 9", 1, "", "page"},
			{"--cat absent", 1, "", "absent: not in the archive"},
			{"--cat sub", 1, "", "it is a folder"},
			{"--search more", 0, "sub/b.txt:1:more\n", ""},
			{"--search quagga", 1, "", ""},
			{"--check", 0, "", "intact: 2 files"},
			{"--cat a.txt --pages 0", 2, "", "numbers from 1"},
			{"--pages 1", 2, "", "needs --cat"},
			{"--cat", 2, "", "--cat needs a value"},
			{"--target=", 2, "", "--target needs a value"},
			{"--list --check", 2, "", "choose one"},
			{"--list --target out", 2, "", "choose one"},
			{"--overwrite=no", 2, "", "unknown option"},
			{"stray", 2, "", "unknown option: stray"},
			{"-- argument", 2, "", "no command"},
			{"--target docs.run/out", 1, "", "docs.run/out: "},
		} {
			stdout, stderr := x.run(c.status, strings.Fields(c.args)...)
			if x.says(stderr, c.stderr); stdout != c.stdout {
				x.Errorf("%s prints %q, want %q", c.args, stdout, c.stdout)
			}
		}
		for args, part := range map[string]string{"--info": "Small print", "--help": "--overwrite", "--search=CREME": "a.txt:3:"} {
			stdout, _ := x.run(0, args)
			x.says(stdout, part)
		}
		x.lists(".", "docs.run")
	})
}

// The command goes by the same functions, so these are its answers too.
func TestCatFollowsLinksAndInfoCountsThem(t *testing.T) {
	fsys := small.FS()
	for name, target := range map[string]string{"link": "a.txt", "img": "mid", "mid": "sub/", "loop": "loop", "out": "../a.txt"} {
		fsys[name] = &fstest.MapFile{Mode: fs.ModeSymlink, Data: []byte(target)}
	}
	bare := pack(t, fsys, builder.Options{License: "Be kind."})
	onEach(t, func(x *extractor) {
		x.carry(bare)
		for path, file := range map[string]string{"link": "a.txt", "img/b.txt": "sub/b.txt", "/sub/../img//b.txt": "sub/b.txt"} {
			if stdout, _ := x.run(0, "--cat", path); stdout != small[file] {
				x.Errorf("%s gives %q", path, stdout)
			}
		}
		for path, cause := range map[string]string{"loop": "too many levels", "out": "leads out", "img": "it is a folder", "img/c": "not in the"} {
			_, stderr := x.run(1, "--cat", path)
			x.says(stderr, path+": ", cause)
		}
		stdout, _ := x.run(0, "--info")
		x.says(stdout, "2 files, 1 folder, 5 links;", "licence:\nBe kind.\n", "extractor: "+info.Count(int64(len(x.stub)), "byte"))
		_, stderr := x.run(0, "--accept")
		x.says(stderr, "extracted 2 files, 5 links, 46 bytes")
	})
}

// onTerminal returns all that a command shows, after the given keys were typed.
func (x *extractor) onTerminal(keys string, args ...string) (status int, screen string) {
	x.Helper()
	cmd := x.command("./docs.run", args...)
	terminal, err := pty.Start(cmd)
	x.must(err)
	_, err = terminal.WriteString(keys)
	shown, _ := io.ReadAll(terminal) // it ends with an error when the command does
	_ = cmd.Wait()
	x.must(err, terminal.Close())
	return statusOf(cmd), string(shown)
}

func TestNamesCannotDriveATerminal(t *testing.T) {
	const name = "a\x1b[2J\u009b\xffé"
	onEach(t, func(x *extractor) {
		x.carry(forge(container.Entry{Name: name}, container.Entry{Name: name + "/.."}))
		for _, args := range [][]string{{"--list"}, {"--search", "text"}, {"--target", "out"}} {
			_, screen := x.onTerminal("", args...)
			if x.says(screen, `a\x1b[2J\xc2\x9b\xffé`); strings.Contains(screen, "\x1b") {
				x.Errorf("%q shows %q", args, screen)
			}
		}
		piped, _ := x.run(0, "--list")
		x.says(piped, name+"\n")
		x.lists("out", name)
	})
}

// A small pipe that does not block takes part of a write, and then refuses.
func TestOutputSurvivesShortWrites(t *testing.T) {
	data := synthetic.New(4).Noise(1 << 20)
	x := freestanding(t, runtime.GOARCH)
	x.carry(pack(t, archivetest.Files{"data": string(data)}.FS(), builder.Options{}))
	var ends [2]int
	x.must(syscall.Pipe2(ends[:], syscall.O_NONBLOCK|syscall.O_CLOEXEC))
	from, to := os.NewFile(uintptr(ends[0]), "from"), os.NewFile(uintptr(ends[1]), "to")
	cmd := x.command("./docs.run", "--cat", "data")
	cmd.Stdout = to
	x.must(cmd.Start(), to.Close())
	got, err := io.ReadAll(from)
	if x.must(err, from.Close(), cmd.Wait()); !bytes.Equal(got, data) {
		t.Errorf("%d bytes have come, of %d", len(got), len(data))
	}

	full, err := os.OpenFile("/dev/full", os.O_WRONLY, 0)
	x.must(err)
	for _, arg := range []string{"--list", "--cat=data"} {
		cmd = x.command("./docs.run", arg)
		cmd.Stdout = full
		if _, failed := cmd.Run().(*exec.ExitError); !failed || statusOf(cmd) != 1 {
			t.Errorf("%s to a full disk has status %d", arg, statusOf(cmd))
		}
	}
	x.must(full.Close())
}

// Every decoder of every committed variant runs, in an executable as the builder makes it.
func TestVariants(t *testing.T) {
	source := synthetic.New(5)
	prose := archivetest.Files{"book.txt": string(source.Text(200_000))}
	both := archivetest.Files{"book.txt": prose["book.txt"], "data": string(source.Mixed(100_000)) + strings.Repeat("\x00\x01", 9000)}
	for arch, target := range map[string]builder.Target{"amd64": builder.LinuxAMD64, "arm64": builder.LinuxARM64} {
		t.Run(arch, func(t *testing.T) {
			for _, c := range []struct {
				variant string
				files   archivetest.Files
				options builder.Options
			}{
				{"text", prose, builder.Options{Blobs: builder.Store}},
				{"zstd", both, builder.Options{Blobs: builder.Zstd}},
				{"blobs", both, builder.Options{Blobs: builder.XZ}},
				{"all", prose, builder.Options{Codec: builder.Classic, Blobs: builder.Store}},
			} {
				x := freestanding(t, arch)
				c.options.Target, c.options.Level = target, builder.Fast
				executable := archivetest.Pack(t, c.files.FS(), c.options)
				want, err := os.ReadFile("bin/linux-" + arch + "-" + c.variant)
				if x.must(err); !bytes.HasPrefix(executable, want) {
					t.Errorf("%+v does not get the stub %q", c.options, c.variant)
				}
				x.save(executable)
				x.run(0)
				x.holds("docs", c.files)
			}
		})
	}
}
