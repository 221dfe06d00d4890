package winetest

import (
	"debug/pe"
	"encoding/binary"
	"os"
	"path/filepath"
)

// supplyRandomness adds the one function that Go's ordinary runtime needs and Wine 8.0 lacks.
func (w *Wine) supplyRandomness() error {
	path := filepath.Join(w.prefix, "drive_c/windows/system32/bcryptprimitives.dll")
	if _, err := os.Stat(path); err == nil {
		return nil
	}
	library, err := forwardingLibrary("ProcessPrng", "advapi32.SystemFunction036")
	if err != nil {
		return err
	}
	return os.WriteFile(path, library, 0o644)
}

// forwardingLibrary returns a DLL without code, whose one export stands for a function of another.
func forwardingLibrary(name, target string) ([]byte, error) {
	const page, tables, text = 0x1000, 0x1000 + 40, 0x1000 + 52
	optional := pe.OptionalHeader64{
		Magic: 0x20b, ImageBase: 0x180000000, SectionAlignment: page, FileAlignment: page, MajorSubsystemVersion: 6,
		SizeOfImage: 2 * page, SizeOfHeaders: page, Subsystem: pe.IMAGE_SUBSYSTEM_WINDOWS_CUI, NumberOfRvaAndSizes: 16,
		DataDirectory: [16]pe.DataDirectory{pe.IMAGE_DIRECTORY_ENTRY_EXPORT: {VirtualAddress: page, Size: page}},
	}
	file := make([]byte, 2*page)
	for at, parts := range map[int][]any{
		0: {
			[64]byte{'M', 'Z', 60: 64}, []byte("PE\x00\x00"),
			pe.FileHeader{
				Machine: pe.IMAGE_FILE_MACHINE_AMD64, NumberOfSections: 1, SizeOfOptionalHeader: uint16(binary.Size(optional)),
				Characteristics: pe.IMAGE_FILE_EXECUTABLE_IMAGE | pe.IMAGE_FILE_DLL,
			},
			optional,
			pe.SectionHeader32{
				VirtualSize: page, VirtualAddress: page, SizeOfRawData: page, PointerToRawData: page,
				Characteristics: pe.IMAGE_SCN_MEM_READ,
			},
		},
		page: {
			[10]uint32{3: text, 1, 1, 1, tables, tables + 4, tables + 8}, // the export directory
			[3]uint32{text + uint32(len(name)) + 1, text, 0},             // one address, one name, one ordinal
			[]byte(name + "\x00" + target),
		},
	} {
		for _, part := range parts {
			n, err := binary.Encode(file[at:], binary.LittleEndian, part)
			if err != nil {
				return nil, err
			}
			at += n
		}
	}
	return file, nil
}
