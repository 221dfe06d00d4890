package stub_test

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"testing/fstest"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
	"github.com/sheaf/sheaf/internal/testkit/testtool"
)

// mountExFAT puts a volume that ignores case on the folder "stick", until the test ends.
func (x *extractor) mountExFAT() {
	x.Helper()
	format, mount, losetup := testtool.Need(x, "mkfs.exfat"), testtool.Need(x, "mount.exfat-fuse"), testtool.Need(x, "losetup")
	x.must(os.Mkdir(x.path("stick"), 0o777), os.WriteFile(x.path("image"), make([]byte, 4<<20), 0o600))
	x.must(exec.Command(format, x.path("image")).Run())
	out, err := exec.Command(losetup, "--find", "--show", x.path("image")).Output()
	if err != nil {
		x.Skip("this user has no loop device")
	}
	device := strings.TrimSpace(string(out))
	x.Cleanup(func() { x.must(exec.Command(losetup, "--detach", device).Run()) })
	if exec.Command(mount, device, x.path("stick")).Run() != nil {
		x.Skip("this user cannot mount by FUSE")
	}
	x.Cleanup(func() { x.must(exec.Command("umount", x.path("stick")).Run()) })
}

func TestExFATLosesNothingInSilence(t *testing.T) {
	first := archivetest.Files{"Notes.txt": "1", "D/x": "2", "Été": "3", "alone": "4"}
	fsys := first.FS()
	for _, name := range []string{"notes.txt", "d/x", "été", "what?"} {
		fsys[name] = &fstest.MapFile{Data: []byte("second")}
	}
	fsys["link"] = &fstest.MapFile{Mode: fs.ModeSymlink, Data: []byte("alone")}
	bare := pack(t, fsys, builder.Options{})
	onEach(t, func(x *extractor) {
		x.carry(bare)
		x.mountExFAT()
		for _, flags := range []string{"--target stick/a", "--target stick/b --overwrite", "--target stick/b --overwrite"} {
			_, stderr := x.run(1, strings.Fields(flags)...)
			const clash = ": this file system cannot tell its name from another"
			x.says(stderr, " notes.txt"+clash, " d/x"+clash, " été"+clash, "link: this file system cannot hold a symbolic link",
				"what?: this file system does not allow the name")
			x.holds(strings.Fields(flags)[1], first)
		}
		// A file of the user's is not one of the archive's, however it is spelled.
		x.carry(pack(t, archivetest.Files{"ALONE": "new"}.FS(), builder.Options{}))
		x.run(0, "--target", "stick/a", "--overwrite")
	})
}

func TestFullDiskIsOneMessage(t *testing.T) {
	files, source := archivetest.Files{}, synthetic.New(2)
	for i := range 60 {
		files[fmt.Sprint(i)] = string(source.Noise(5000))
	}
	bare := pack(t, files.FS(), builder.Options{})
	onEach(t, func(x *extractor) {
		x.carry(bare)
		x.under("mount -t tmpfs -o size=64k none small")
		left, stderr := x.run(1, "--target", "small")
		if strings.Count(stderr, "no space is left") != 1 || strings.Count(stderr, "\n") > 3 || strings.Contains(left, ".sheaf-") {
			x.Errorf("it says %q, and leaves %q", stderr, left)
		}
	})
}

func TestFoldersKeepTheirModes(t *testing.T) {
	bare := pack(t, fstest.MapFS{
		"old": {Mode: fs.ModeDir | 0o700}, "old/new": {Mode: fs.ModeDir | 0o550}, "closed": {Mode: fs.ModeDir | 0o755}, "closed/a": {},
	}, builder.Options{})
	onEach(t, func(x *extractor) {
		x.carry(bare)
		x.must(os.MkdirAll(x.path("out/old"), 0o777), os.Chmod(x.path("out/old"), fs.ModeSetgid|0o775), os.Mkdir(x.path("out/closed"), 0o500))
		x.Cleanup(func() { x.must(os.Chmod(x.path("out/closed"), 0o700)) })
		x.run(0, "--target", "out", "--overwrite")
		for name, want := range map[string]fs.FileMode{"old": fs.ModeSetgid | 0o775, "old/new": fs.ModeSetgid | 0o550, "closed": 0o500} {
			info, err := os.Stat(x.path("out/" + name))
			if x.must(err); info.Mode() != fs.ModeDir|want {
				x.Errorf("%s has the mode %v, want %v", name, info.Mode(), want)
			}
		}
	})
}

func TestLeftoversGoUnlessTheirRunIsAlive(t *testing.T) {
	bare := pack(t, small.FS(), builder.Options{})
	leftovers := archivetest.Files{".sheaf-1.part": "half", "sub/.sheaf-22.part": "half", ".sheaf-3.part/a": "", ".sheaf-mine.part": "mine"}
	onEach(t, func(x *extractor) {
		x.carry(bare)
		x.must(os.CopyFS(x.path("out"), leftovers.FS()), os.CopyFS(x.path("docs"), leftovers.FS()))
		otherRun, err := os.Open(x.path("out"))
		x.must(err, syscall.Flock(int(otherRun.Fd()), syscall.LOCK_SH))
		_, stderr := x.run(0, "--target", "out")
		x.says(stderr, "out/sub/.sheaf-22.part is from another extraction")
		x.lists("out/sub", ".sheaf-22.part", "b.txt")
		x.must(otherRun.Close())
		x.run(0, "--target", "out", "--overwrite")
		x.holds("out", archivetest.Files{"a.txt": small["a.txt"], "sub/b.txt": small["sub/b.txt"], ".sheaf-mine.part": "mine"})

		_, stderr = x.run(0)
		x.says(stderr, "docs is unfinished", "into docs-2")
		x.lists("docs", ".sheaf-mine.part", "sub")
	})
}

// The depth is that of the longest name that the format allows.
func TestDeepTreeNeedsFewDescriptors(t *testing.T) {
	var entries []container.Entry
	const depth = container.MaxName/2 - 1
	for level := 1; level <= depth; level++ {
		folder := strings.Repeat("d/", level)
		entries = append(entries, container.Entry{Name: folder[:len(folder)-1], Kind: container.Folder})
		if level%100 == depth%100 {
			entries = append(entries, container.Entry{Name: folder + "ff"})
		}
	}
	bare := forge(entries...)
	onEach(t, func(x *extractor) {
		x.carry(bare)
		x.launcher = append([]string{"/bin/sh", "-c", `ulimit -n 64; exec "$@"`, "sh"}, x.launcher...)
		x.run(0)
		root, err := os.OpenRoot(x.path("docs"))
		x.must(err)
		text, err := root.ReadFile(strings.Repeat("d/", depth) + "ff")
		if x.must(err, root.Close(), exec.Command("rm", "-rf", x.path("docs")).Run()); string(text) != "text" {
			x.Errorf("the deepest file holds %q", text)
		}
	})
}
