package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/sheaf/sheaf/internal/testkit/testtool"
	"github.com/sheaf/sheaf/internal/testkit/winetest"
)

const selftest = "tools/stubbuild/testdata/selftest"

// pinned skips the test where the pinned toolchain would have to be downloaded.
func pinned(t *testing.T) *toolchain {
	t.Helper()
	if runtime.Version() != goVersion && os.Getenv("CI") == "" {
		t.Skipf("this is not %s", goVersion)
	}
	tools, err := findToolchain()
	if err != nil {
		t.Fatal(err)
	}
	return tools
}

func saved(t *testing.T, file []byte) (path string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "selftest.exe")
	if err := os.WriteFile(path, file, 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

func passes(t *testing.T, cmd *exec.Cmd) {
	t.Helper()
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
}

func TestRuntimeOnLinux(t *testing.T) {
	for arch, emulator := range map[string]string{"amd64": "qemu-x86_64", "arm64": "qemu-aarch64"} {
		t.Run(arch, func(t *testing.T) {
			var command []string
			if runtime.GOOS != "linux" || runtime.GOARCH != arch {
				command = []string{testtool.Need(t, emulator)}
			}
			linked, err := pinned(t).link(program{goos: "linux", goarch: arch, dir: selftest})
			if err != nil {
				t.Fatal(err)
			}
			command = append(command, saved(t, linked))
			passes(t, exec.Command(command[0], command[1:]...))
		})
	}
}

func TestRuntimeOnWindows(t *testing.T) {
	wine := winetest.Start(t)
	linked, err := pinned(t).link(program{goos: "windows", goarch: "amd64", dir: selftest})
	if err != nil {
		t.Fatal(err)
	}
	passes(t, wine.Command(saved(t, linked)))
}

func TestRuntimeOnWasm(t *testing.T) {
	const host = `
		const code = new WebAssembly.Module(require("fs").readFileSync(process.argv[1]));
		const { exports } = new WebAssembly.Instance(code, { host: { exit: (status) => status && process.exit(status) } });
		exports._start();
		require("assert").equal(exports.half(10_000_000), 5_000_000);
		require("assert").throws(() => exports.half(-1), WebAssembly.RuntimeError);`
	node := testtool.Need(t, "node")
	b, err := pinned(t).linkWasm(selftest, nil)
	if err != nil {
		t.Fatal(err)
	}
	passes(t, exec.Command(node, "-e", host, saved(t, b.file)))
}
