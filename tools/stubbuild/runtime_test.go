package main

import (
	"bytes"
	"debug/pe"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"github.com/sheaf/sheaf/internal/testkit/testtool"
	"github.com/sheaf/sheaf/internal/testkit/winetest"
)

// selftest is built by every step that a stub is, so these tests run what is shipped.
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
			for _, stored := range []bool{false, true} {
				b, err := pinned(t).buildLinux(program{goos: "linux", goarch: arch, dir: selftest, stored: stored})
				if err != nil {
					t.Fatal(err)
				}
				line := append(slices.Clip(command), saved(t, b.file))
				passes(t, exec.Command(line[0], line[1:]...))
			}
		})
	}
}

func TestRuntimeOnWindows(t *testing.T) {
	testtool.Long(t)
	wine := winetest.Start(t)
	b, err := pinned(t).buildWindows(program{goos: "windows", goarch: "amd64", dir: selftest})
	if err != nil {
		t.Fatal(err)
	}
	passes(t, wine.Command(saved(t, b.file)))
	passes(t, wine.Command(saved(t, rebased(t, b.file, 0x7f12_3456_0000))))
}

// rebased does what Windows does to load a program at a random address. Wine prefers the file's own.
func rebased(t *testing.T, file []byte, base uint64) []byte {
	t.Helper()
	parsed, err := pe.NewFile(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	file = bytes.Clone(file)
	at := func(address uint32) []byte {
		for _, s := range parsed.Sections {
			if offset := address - s.VirtualAddress; offset < s.Size {
				return file[s.Offset+offset:]
			}
		}
		t.Fatalf("the file has nothing at %#x", address)
		return nil
	}
	const imageBaseField, absolute64 = 24 + 24, 10
	header := parsed.OptionalHeader.(*pe.OptionalHeader64)
	le.PutUint64(file[le.Uint32(file[0x3c:])+imageBaseField:], base)
	directory := header.DataDirectory[pe.IMAGE_DIRECTORY_ENTRY_BASERELOC]
	for table := at(directory.VirtualAddress)[:directory.Size]; len(table) > 0; table = table[le.Uint32(table[4:]):] {
		for entry := range slices.Chunk(table[relocationBlockHead:le.Uint32(table[4:])], 2) {
			if le.Uint16(entry)>>12 == absolute64 {
				word := at(le.Uint32(table) + uint32(le.Uint16(entry)&relocationOffset))
				le.PutUint64(word, le.Uint64(word)+base-header.ImageBase)
			}
		}
	}
	return file
}

func TestRuntimeOnWasm(t *testing.T) {
	testtool.Long(t)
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

// On arm64 the compiler calls memequal with no room for its arguments. Whether saving them does harm depends on the caller.
func TestMemequalLeavesTheStackAlone(t *testing.T) {
	testtool.Long(t)
	im, err := pinned(t).linkELF(program{goos: "linux", goarch: "arm64", dir: selftest})
	if err != nil {
		t.Fatal(err)
	}
	s := im.symbols[slices.IndexFunc(im.symbols, func(s symbol) bool { return s.name == "runtime.memequal" })]
	for instruction := range slices.Chunk(im.bytes(s.address, s.address+s.size), 4) {
		const stackPointer = 31
		word := le.Uint32(instruction)
		if isLoadOrStore := word>>25&0b101 == 0b100; isLoadOrStore && word>>5&31 == stackPointer {
			t.Fatalf("it has the instruction %08x", word)
		}
	}
}
