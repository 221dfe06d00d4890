package stub_test

import (
	"bytes"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
	"github.com/sheaf/sheaf/internal/testkit/testtool"
)

// refuses runs --check, which has to name a cause.
func (x *extractor) refuses(executable []byte, at int) {
	x.Helper()
	x.save(executable)
	status, _, stderr := x.try(x.command("./docs.run", "--check"))
	if status != 1 || !strings.Contains(stderr, "damaged") && !strings.Contains(stderr, "needs a newer") {
		x.Fatalf("with damage at %d: status %d, %s", at-len(x.stub), status, stderr)
	}
}

func TestEveryCutAndChangeIsFound(t *testing.T) {
	x := freestanding(t, runtime.GOARCH)
	whole := x.join(pack(t, small.FS(), builder.Options{}))
	for at := len(x.stub); at < len(whole); at++ {
		x.refuses(whole[:at], at)
		changed := slices.Clone(whole)
		changed[at] ^= 1 << (at % 8)
		x.refuses(changed, at)
	}
}

// Only the first 350 bytes, which hold the start of the loader, have to be there for it to speak.
func TestLoaderExplainsItself(t *testing.T) {
	x := freestanding(t, runtime.GOARCH)
	for _, length := range []int{350, 500, 1000, 1800, 2500, 4096, 20_001, len(x.stub) - 300, len(x.stub) - 100, len(x.stub) - 1} {
		x.save(x.stub[:length])
		_, stderr := x.run(1)
		x.says(stderr, "short: get a fresh copy")
	}
	x.save(x.stub)
	x.launcher = []string{"/bin/sh", "-c", `ulimit -d 1024; exec "$@"`, "sh"}
	_, stderr := x.run(1)
	x.says(stderr, "no executable memory")
}

func TestDamageNeverGivesAWrongByte(t *testing.T) {
	source := synthetic.New(6)
	files := archivetest.Files{"a.txt": string(source.Text(150_000)), "b.txt": string(source.Text(5000)), "c": string(source.Mixed(20_000))}
	x := freestanding(t, runtime.GOARCH)
	whole := x.join(pack(t, files.FS(), builder.Options{Level: builder.Fast}))
	for at := len(x.stub); at < len(whole); at += 1 + (at-len(x.stub))/8 {
		changed := slices.Clone(whole)
		changed[at] ^= 0x55
		x.refuses(changed, at)
		status, stdout, _ := x.try(x.command("./docs.run", "--cat", "a.txt"))
		if status > 1 || !strings.HasPrefix(files["a.txt"], stdout) || (status == 0) != (stdout == files["a.txt"]) {
			t.Fatalf("with damage at %d, --cat gives %d bytes and status %d", at, len(stdout), status)
		}
		x.must(os.RemoveAll(x.path("out")), os.Mkdir(x.path("out"), 0o777))
		status, _, stderr := x.try(x.command("./docs.run", "--target", "out"))
		got := archivetest.Read(t, os.DirFS(x.path("out")))
		if status > 1 || (status == 0) != (len(got) == len(files)) {
			t.Fatalf("with damage at %d, %d files come with status %d: %s", at, len(got), status, stderr)
		}
		for name, text := range got {
			if text != files[name] {
				t.Fatalf("with damage at %d, %s is wrong", at, name)
			}
		}
	}
}

// If reading the text touched the blob, its damage would show.
func TestTextIsReadWithoutTheBlob(t *testing.T) {
	blob := synthetic.New(7).Noise(2 << 20)
	x := freestanding(t, runtime.GOARCH)
	whole := x.join(pack(t, archivetest.Files{"blob": string(blob), "note.txt": "a note\n"}.FS(), builder.Options{Blobs: builder.Store}))
	clear(whole[bytes.Index(whole, blob[:64]):][:len(blob)])
	x.save(whole)
	stdout, _ := x.run(0, "--cat", "note.txt")
	x.says(stdout, "a note\n")
	_, stderr := x.run(1)
	x.says(stderr, "blob: archive is damaged")
	x.lists("docs", "note.txt")
}

func TestHugeRecordIsRefusedWithoutMemory(t *testing.T) {
	x := freestanding(t, runtime.GOARCH)
	header := wire.AppendUint([]byte{byte(container.TypeHeader)}, 1<<60)
	x.carry(append(header, make([]byte, 100)...))
	x.launcher = []string{"/bin/sh", "-c", `ulimit -v 32768; exec "$@"`, "sh"}
	_, stderr := x.run(1)
	x.says(stderr, "impossible length")
}

func TestStripIsExplained(t *testing.T) {
	x := freestanding(t, runtime.GOARCH)
	x.carry(pack(t, small.FS(), builder.Options{}))
	if out, err := exec.Command(testtool.Need(t, "strip"), x.path("docs.run")).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	_, stderr := x.run(1)
	x.says(stderr, "payload is missing", "strip")
}
