package stub_test

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/testtool"
	"github.com/sheaf/sheaf/internal/wrap/variant"
)

// extractor is a stub that can run here, in a folder of its own.
type extractor struct {
	*testing.T
	stub     []byte
	target   string   // such as linux/amd64, or empty for the hosted program
	launcher []string // what goes before the executable in a command
	dir      string
	env      []string
}

var emulators = map[string]string{"amd64": "qemu-x86_64", "arm64": "qemu-aarch64"}

func freestanding(t *testing.T, arch string) *extractor {
	t.Helper()
	file, err := variant.Executable("linux/"+arch, ^container.Needs(0))
	if err != nil {
		t.Fatal(err)
	}
	x := &extractor{T: t, stub: file, target: "linux/" + arch, dir: t.TempDir()}
	if arch != runtime.GOARCH {
		x.launcher = []string{testtool.Need(t, emulators[arch])}
	}
	return x
}

// hosted is the program on Go's own runtime, as macOS gets it.
var hosted = sync.OnceValues(func() ([]byte, error) {
	dir, err := os.MkdirTemp("", "hosted")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // only a scratch file is left behind
	path := filepath.Join(dir, "native")
	if out, err := exec.Command("go", "build", "-ldflags=-s", "-buildvcs=false", "-o", path, "./native").CombinedOutput(); err != nil {
		return nil, errors.New(string(out))
	}
	return os.ReadFile(path)
})

// onEach runs a test with each extractor.
func onEach(t *testing.T, test func(x *extractor)) {
	t.Run("amd64", func(t *testing.T) { test(freestanding(t, "amd64")) })
	t.Run("arm64", func(t *testing.T) { test(freestanding(t, "arm64")) })
	t.Run("hosted", func(t *testing.T) {
		file, err := hosted()
		if err != nil {
			t.Fatal(err)
		}
		test(&extractor{T: t, stub: file, dir: t.TempDir()})
	})
}

func pack(t *testing.T, fsys fs.FS, options builder.Options) []byte {
	t.Helper()
	options.Target = builder.Bare
	return archivetest.Pack(t, fsys, options)
}

// forge returns a container of entries that the builder would never write. Each file holds "text".
func forge(entries ...container.Entry) []byte {
	slices.SortFunc(entries, func(a, b container.Entry) int { return strings.Compare(a.Name, b.Name) })
	var w containerenc.Writer
	for _, e := range entries {
		if e.Mode = 0o755; e.Kind == container.Text {
			w.Add(e, []byte("text"))
		} else {
			w.Add(e)
		}
	}
	return w.Finish(new(container.Header))
}

func (x *extractor) join(bare []byte) []byte {
	records := bare[:len(bare)-container.TrailerSize]
	return containerenc.AppendTrailer(slices.Concat(x.stub, records), int64(len(x.stub)), int64(len(records)))
}

func (x *extractor) path(name string) string { return filepath.Join(x.dir, name) }

func (x *extractor) must(errs ...error) {
	x.Helper()
	if err := errors.Join(errs...); err != nil {
		x.Fatal(err)
	}
}

// save makes docs.run.
func (x *extractor) save(executable []byte) {
	x.Helper()
	x.must(os.WriteFile(x.path("docs.run"), executable, 0o755))
}

func (x *extractor) carry(bare []byte) {
	x.Helper()
	x.save(x.join(bare))
}

// command has no environment but x.env.
func (x *extractor) command(program string, args ...string) *exec.Cmd {
	line := slices.Concat(x.launcher, []string{program}, args)
	cmd := exec.CommandContext(x.Context(), line[0], line[1:]...)
	cmd.Dir, cmd.Env = x.dir, append([]string{}, x.env...)
	return cmd
}

// statusOf is as a shell reports it.
func statusOf(cmd *exec.Cmd) int {
	if status := cmd.ProcessState.Sys().(syscall.WaitStatus); status.Signaled() {
		return 128 + int(status.Signal())
	}
	return cmd.ProcessState.ExitCode()
}

func (x *extractor) try(cmd *exec.Cmd) (status int, stdout, stderr string) {
	x.Helper()
	var out, errs bytes.Buffer
	cmd.Stdout, cmd.Stderr = &out, &errs
	if err := cmd.Run(); cmd.ProcessState == nil {
		x.Fatal(err)
	}
	return statusOf(cmd), out.String(), errs.String()
}

// run runs docs.run, which has to end with the given status.
func (x *extractor) run(want int, args ...string) (stdout, stderr string) {
	x.Helper()
	status, stdout, stderr := x.try(x.command("./docs.run", args...))
	if status != want {
		x.Fatalf("%q: status %d, want %d\n%s", args, status, want, stderr)
	}
	return stdout, stderr
}

func (x *extractor) says(text string, parts ...string) {
	x.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			x.Errorf("%q is not in:\n%s", part, text)
		}
	}
}

func (x *extractor) holds(folder string, files archivetest.Files) {
	x.Helper()
	archivetest.Expect(x, os.DirFS(x.path(folder)), files)
}

// lists fails unless a folder has just these names in it.
func (x *extractor) lists(folder string, want ...string) {
	x.Helper()
	entries, err := os.ReadDir(x.path(folder))
	x.must(err)
	var got []string
	for _, e := range entries {
		got = append(got, e.Name())
	}
	if !slices.Equal(got, want) {
		x.Errorf("%s has %q, want %q", folder, got, want)
	}
}

// await returns once a glob matches.
func (x *extractor) await(pattern string) {
	x.Helper()
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(time.Millisecond) {
		if found, _ := filepath.Glob(x.path(pattern)); len(found) > 0 {
			return
		}
	}
	x.Fatalf("%s has not appeared", pattern)
}

// under puts a line of shell before each command. The line runs in its own namespace, where it may mount.
// What the folder "small" holds after the command is added to standard output.
func (x *extractor) under(setup string) {
	x.Helper()
	unshare := testtool.Need(x, "unshare")
	if out, err := exec.Command(unshare, "-rm", "mount", "-t", "tmpfs", "none", x.dir).CombinedOutput(); err != nil {
		x.Skipf("this user cannot mount in a namespace: %s", out)
	}
	x.must(os.Mkdir(x.path("small"), 0o777))
	script := setup + ` || exit 99; "$@"; status=$?; find small -mindepth 1 | sort; exit $status`
	x.launcher = append([]string{unshare, "-rm", "/bin/sh", "-c", script, "sh"}, x.launcher...)
}

// asOrdinaryUser keeps root from passing every test of permissions.
func (x *extractor) asOrdinaryUser(cmd *exec.Cmd) *exec.Cmd {
	if os.Getuid() == 0 {
		const nobody = 65534
		x.must(os.Chmod(filepath.Dir(x.dir), 0o755), os.Chmod(x.dir, 0o777))
		cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
	}
	return cmd
}
