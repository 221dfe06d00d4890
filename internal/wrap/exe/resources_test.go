package exe_test

import (
	"bytes"
	"debug/pe"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/winetest"
	"github.com/sheaf/sheaf/internal/wrap/exe"
	"github.com/sheaf/sheaf/internal/wrap/variant"
)

// bitmap returns a square image for an icon, with 32 bits a pixel and a mask.
func bitmap(side int) []byte {
	header, _ := binary.Append(nil, binary.LittleEndian, [10]uint32{40, uint32(side), uint32(2 * side), 32<<16 | 1})
	return slices.Concat(header, bytes.Repeat([]byte{byte(side)}, 4*side*side), make([]byte, (side+31)/32*4*side))
}

// icoFile leaves the depths in its entries zero, as some editors do.
func icoFile(bitmaps ...[]byte) []byte {
	file, offset := []byte{0, 0, 1, 0, byte(len(bitmaps)), 0}, 6+16*len(bitmaps)
	for _, b := range bitmaps {
		file, _ = binary.Append(file, binary.LittleEndian, [4]uint32{uint32(b[4]) * 0x101, 0, uint32(len(b)), uint32(offset)})
		offset += len(b)
	}
	return append(file, slices.Concat(bitmaps...)...)
}

func (d desktop) resources(t *testing.T) {
	ask := func(what string, args ...string) string {
		probe := d.Command(d.probe, args...)
		probe.Env = append(probe.Env, "PROBE="+what)
		out, _ := run(t, probe, "", 0)
		return out
	}
	options := builder.Options{Title: "路線図 🚇\nof Kyoto", Icon: icoFile(bitmap(16), bitmap(32), bitmap(48)), Publisher: "京都市"}
	titled := winetest.Path(packForWindows(t, "a.exe", twoPages.FS(), options))
	if got := ask("version", titled, "FileDescription"); got != "路線図 🚇 of Kyoto" {
		t.Errorf("the description is %q", got)
	}
	if got := ask("version", titled, "CompanyName"); got != "京都市" {
		t.Errorf("the publisher is %q", got)
	}
	if got := ask("icon", titled); got != fmt.Sprintf("32x32, 32 bits: %x", bitmap(32)) {
		t.Errorf("the icon is %.100s", got)
	}
	long := winetest.Path(packForWindows(t, "a.exe", twoPages.FS(), builder.Options{Title: strings.Repeat("🚇", 100_000)}))
	if got := ask("version", long, "ProductName"); got != strings.Repeat("🚇", 1024) {
		t.Errorf("a long title became %d bytes", len(got))
	}
	if got := ask("version", winetest.Path(packForWindows(t, "a.exe", twoPages.FS(), builder.Options{})), "FileVersion"); got != "0.0.0.0" {
		t.Errorf("without a title, the version is %q", got)
	}
}

func TestWindowsExecutableIsOrdinary(t *testing.T) {
	for _, options := range []builder.Options{{}, {Title: "Manual", Icon: icoFile(bitmap(16), bitmap(48)), Run: "a.exe", Codec: builder.Classic}} {
		options.Target = builder.WindowsAMD64
		checkImage(t, archivetest.Pack(t, archivetest.Files{"a.exe": "Some text.\n"}.FS(), options))
	}
}

// checkImage holds a file to the rules of Microsoft's "PE Format" for images, and to the usual permissions.
func checkImage(t *testing.T, file []byte) {
	t.Helper()
	parsed, err := pe.NewFile(bytes.NewReader(file))
	check(t, err)
	o := parsed.OptionalHeader.(*pe.OptionalHeader64)
	rule := func(holds bool, what string, args ...any) {
		t.Helper()
		if !holds {
			t.Errorf("not so: "+what, args...)
		}
	}
	const protections = pe.IMAGE_DLLCHARACTERISTICS_DYNAMIC_BASE | pe.IMAGE_DLLCHARACTERISTICS_HIGH_ENTROPY_VA | pe.IMAGE_DLLCHARACTERISTICS_NX_COMPAT
	rule(o.DllCharacteristics&protections == protections, "ASLR and DEP are on")
	rule(parsed.Characteristics&pe.IMAGE_FILE_RELOCS_STRIPPED == 0, "it can be moved")
	rule(o.ImageBase%(64<<10) == 0 && o.FileAlignment == 512 && o.SectionAlignment == 4096, "the alignments are the default ones")
	rule(o.SizeOfHeaders%o.FileAlignment == 0, "the headers are aligned")
	rule(o.Win32VersionValue == 0 && o.LoaderFlags == 0 && parsed.NumberOfSymbols == 0, "reserved fields are zero")

	const code = pe.IMAGE_SCN_CNT_CODE | pe.IMAGE_SCN_MEM_READ | pe.IMAGE_SCN_MEM_EXECUTE
	address, offset, initialised := o.SectionAlignment, o.SizeOfHeaders, uint32(0)
	for _, s := range parsed.Sections {
		rule(s.VirtualAddress == address && s.Offset == offset, "%s is adjacent to the section before it", s.Name)
		rule(s.Size > 0 && s.Size%o.FileAlignment == 0, "%s has aligned data", s.Name)
		writable := s.Characteristics&pe.IMAGE_SCN_MEM_WRITE != 0
		rule(writable == (s.Name == ".data" || s.Name == ".idata"), "%s is writable only if it holds variables", s.Name)
		if s.Name == ".text" {
			rule(s.Characteristics&code == code && s.Size >= s.VirtualSize, "all of the code is in the file")
			rule(o.BaseOfCode == address && o.SizeOfCode == s.Size && o.AddressOfEntryPoint-address < s.VirtualSize, "it starts in its code")
		} else {
			rule(s.Characteristics&pe.IMAGE_SCN_MEM_EXECUTE == 0, "%s is not executable", s.Name)
			initialised += s.Size
		}
		address += (s.VirtualSize + o.SectionAlignment - 1) &^ (o.SectionAlignment - 1)
		offset += s.Size
	}
	rule(o.SizeOfImage == address && o.SizeOfInitializedData == initialised && int(offset) <= len(file), "the sizes add up")
	for entry, name := range map[int]string{
		pe.IMAGE_DIRECTORY_ENTRY_IMPORT: ".idata", pe.IMAGE_DIRECTORY_ENTRY_RESOURCE: ".rsrc",
		pe.IMAGE_DIRECTORY_ENTRY_EXCEPTION: ".pdata", pe.IMAGE_DIRECTORY_ENTRY_BASERELOC: ".reloc",
	} {
		s, d := parsed.Section(name), o.DataDirectory[entry]
		rule(s != nil && d.VirtualAddress == s.VirtualAddress && d.Size > 0 && d.Size <= s.VirtualSize, "the directory has %s", name)
	}
	imports, err := parsed.ImportedSymbols()
	check(t, err)
	rule(!slices.Contains(imports, "VirtualProtect:kernel32.dll"), "it makes no memory executable")
}

func TestBadIconsAreRefused(t *testing.T) {
	good := icoFile(bitmap(16))
	for cause, icon := range map[string][]byte{
		"convert it": []byte("\x89PNG\r\n\x1a\n..."), "not an .ico": {}, "no image": icoFile(),
		"is cut short": good[:10], "in image 1": good[:len(good)-1], "neither a bitmap": icoFile(make([]byte, 100)),
		"over 4 MiB": icoFile(bitmap(800), bitmap(800)),
	} {
		_, err := builder.Pack(t.Context(), io.Discard, twoPages.FS(), builder.Options{Target: builder.WindowsAMD64, Icon: icon})
		if !errors.Is(err, builder.ErrOptions) || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}

func TestIconForAnotherSystemIsNamed(t *testing.T) {
	var warnings string
	archivetest.Pack(t, twoPages.FS(), builder.Options{Target: builder.LinuxAMD64, Icon: icoFile(bitmap(16)), Warn: func(s string) { warnings += s }})
	if !strings.Contains(warnings, "only a Windows executable") {
		t.Errorf("the warnings are %q", warnings)
	}
}

func FuzzIcon(f *testing.F) {
	f.Add(icoFile(bitmap(1), bitmap(2)), "title")
	f.Add(icoFile([]byte("\x89PNG\r\n\x1a\n")), "\xff\x00")
	stub, err := variant.Executable("windows/amd64", 0)
	check(f, err)
	f.Fuzz(func(t *testing.T, file []byte, title string) {
		if _, err := exe.ParseIcon(file); err != nil {
			return
		}
		described, err := exe.Describe("windows/amd64", stub, exe.Look{Icon: file}.Titled(title))
		check(t, err)
		checkImage(t, described)
	})
}
