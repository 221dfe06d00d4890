package exe_test

import (
	"bytes"
	"crypto/sha256"
	"debug/macho"
	"encoding/binary"
	"slices"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
	"github.com/sheaf/sheaf/internal/wrap/variant"
)

// codeDirectory is CS_CodeDirectory, as of version 0x20400.
type codeDirectory struct {
	Magic, Length, Version, Flags, HashOffset, IdentOffset, SpecialSlots, CodeSlots, CodeLimit uint32
	HashSize, HashType, Platform, PageBits                                                     uint8
	Spare2, Scatter, Team, Spare3                                                              uint32
	CodeLimit64, ExecBase, ExecLimit, ExecFlags                                                uint64
}

// loadCommand returns the words of the only load command of a kind, or nil.
func loadCommand(t *testing.T, f *macho.File, kind uint32) (words []uint32) {
	for _, load := range f.Loads {
		if raw := load.Raw(); f.ByteOrder.Uint32(raw) == kind {
			if words != nil {
				t.Fatalf("two load commands of kind %#x", kind)
			}
			words = make([]uint32, len(raw)/4)
			check(t, binary.Read(bytes.NewReader(raw), f.ByteOrder, words))
		}
	}
	return words
}

// verifySignature checks an ad-hoc signature as the kernel does, and returns where it starts.
func verifySignature(t *testing.T, file []byte) (f *macho.File, start uint32) {
	t.Helper()
	f, err := macho.NewFile(bytes.NewReader(file))
	check(t, err)
	command := loadCommand(t, f, 0x1d)
	start, text := command[2], f.Segment("__TEXT")
	if start%16 != 0 || int(start+command[3]) != len(file) {
		t.Fatalf("the signature has %d bytes at %d, in a file of %d", command[3], start, len(file))
	}
	var super [5]uint32
	var d codeDirectory
	check(t, binary.Read(bytes.NewReader(file[start:]), binary.BigEndian, &super))
	blob := file[start+super[4]:]
	check(t, binary.Read(bytes.NewReader(blob), binary.BigEndian, &d))
	want := codeDirectory{
		Magic: 0xfade0c02, Length: uint32(len(blob)), Version: 0x20400, Flags: 0x20002, HashOffset: d.HashOffset, IdentOffset: 88,
		CodeSlots: (start + 4095) / 4096, CodeLimit: start, HashSize: 32, HashType: 2, PageBits: 12,
		ExecBase: text.Offset, ExecLimit: text.Filesz, ExecFlags: 1,
	}
	if super != [...]uint32{0xfade0cc0, command[3], 1, 0, 20} || d != want || blob[d.HashOffset-1] != 0 {
		t.Errorf("the signature starts %x and\n%+v, want\n%+v", super, d, want)
	}
	var hashes []byte
	for page := range slices.Chunk(file[:start], 4096) {
		sum := sha256.Sum256(page)
		hashes = append(hashes, sum[:]...)
	}
	if !bytes.Equal(blob[d.HashOffset:], hashes) {
		t.Error("the page hashes are wrong")
	}
	return f, start
}

// Go's linker has signed this stub in a way that Macs accept, which vouches for verifySignature.
func TestTheLinkersSignaturePasses(t *testing.T) {
	file, err := variant.Executable("darwin/arm64", 0)
	check(t, err)
	verifySignature(t, file)
}

func TestMachO(t *testing.T) {
	for target, cpu := range map[builder.Target]macho.Cpu{builder.DarwinAMD64: macho.CpuAmd64, builder.DarwinARM64: macho.CpuArm64} {
		original, err := variant.Executable(string(target), 0)
		check(t, err)
		// One of the sizes brings the signed part to a whole number of pages.
		_, least := verifySignature(t, packNoise(t, target, 5000))
		filling := 5000 + int(-least%4096)
		filled := false
		for _, size := range []int{0, 1, filling - 16, filling, filling + 16, 300_000} {
			file := packNoise(t, target, size)
			f, signed := verifySignature(t, file)
			filled = filled || signed%4096 == 0
			linkEdit, symbols := f.Segment("__LINKEDIT"), loadCommand(t, f, uint32(macho.LoadCmdSymtab))
			if f.Cpu != cpu || f.Type != macho.TypeExec || loadCommand(t, f, 0x1b) == nil {
				t.Errorf("%s: the header is %+v, or LC_UUID is missing", target, f.FileHeader)
			}
			if int(linkEdit.Offset+linkEdit.Filesz) != len(file) || linkEdit.Memsz < linkEdit.Filesz || symbols[4]+symbols[5] != signed {
				t.Errorf("%s: %+v and the symbols %d do not end with the file, of %d bytes", target, linkEdit.SegmentHeader, symbols, len(file))
			}
			for _, load := range f.Loads {
				if s, ok := load.(*macho.Segment); ok && s != linkEdit && s.Addr+s.Memsz > linkEdit.Addr {
					t.Errorf("%s: %s lies above __LINKEDIT", target, s.Name)
				}
			}
			code := 32 + f.Cmdsz
			if !bytes.Equal(file[code:linkEdit.Offset], original[code:linkEdit.Offset]) {
				t.Errorf("%s: the program was changed", target)
			}
			archivetest.Expect(t, archivetest.Open(t, file), noise(size))
		}
		if !filled {
			t.Errorf("%s: no size filled its last page", target)
		}
	}
}

func noise(size int) archivetest.Files {
	return archivetest.Files{"noise": "\x00" + string(synthetic.New(1).Noise(size))}
}

func packNoise(t *testing.T, target builder.Target, size int) []byte {
	return archivetest.Pack(t, noise(size).FS(), builder.Options{Target: target, Blobs: builder.Store})
}
