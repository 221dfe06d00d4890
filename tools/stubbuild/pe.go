package main

import (
	"debug/pe"
	"encoding/binary"
)

// Values from Microsoft's "PE Format".
const (
	pePage      = 4096
	peSector    = 512
	peHeadSize  = 2 * peSector // with room for a section that a tool may add
	peStackSize = 2 << 20

	resourceFolder   = 1 << 31
	resourceManifest = 24
	languageEnglish  = 0x409

	readable = pe.IMAGE_SCN_MEM_READ
	writable = pe.IMAGE_SCN_MEM_READ | pe.IMAGE_SCN_MEM_WRITE
)

// manifest keeps Windows from taking a file named like setup.exe for an old installer,
// which it would run as an administrator, or ask about afterwards. The GUID is that of Windows 10 and 11.
const manifest = `<assembly xmlns="urn:schemas-microsoft-com:asm.v1" manifestVersion="1.0">` +
	`<trustInfo xmlns="urn:schemas-microsoft-com:asm.v3"><security><requestedPrivileges>` +
	`<requestedExecutionLevel level="asInvoker" uiAccess="false"/></requestedPrivileges></security></trustInfo>` +
	`<compatibility xmlns="urn:schemas-microsoft-com:compatibility.v1"><application>` +
	`<supportedOS Id="{8e0f7a12-bfb3-4fe8-b9a5-48fd50a15a9a}"/></application></compatibility></assembly>`

type peHeaders struct {
	dos      [64]byte
	magic    [4]byte
	file     pe.FileHeader
	optional pe.OptionalHeader64
	sections [5]pe.SectionHeader32
}

// peWriter adds sections one after another. Addresses count from the image's base.
type peWriter struct {
	peHeaders
	file    []byte
	count   int
	address int
}

func roundUp(n, unit int) int { return (n + unit - 1) / unit * unit }

// add adds a section that has size bytes in memory and starts with data.
func (w *peWriter) add(name string, flags uint32, data []byte, size int) pe.DataDirectory {
	s := &w.sections[w.count]
	*s = pe.SectionHeader32{VirtualAddress: uint32(w.address), VirtualSize: uint32(size), Characteristics: flags}
	copy(s.Name[:], name)
	if len(data) > 0 {
		s.PointerToRawData, s.SizeOfRawData = uint32(len(w.file)), uint32(roundUp(len(data), peSector))
		w.file = append(append(w.file, data...), make([]byte, int(s.SizeOfRawData)-len(data))...)
	}
	w.count, w.address = w.count+1, w.address+roundUp(size, pePage)
	return pe.DataDirectory{VirtualAddress: s.VirtualAddress, Size: s.VirtualSize}
}

// writePE lays out the zeroed memory that the loader fills, the imports, the loader itself and the manifest.
func writePE(im *peImage, code []byte) ([]byte, error) {
	const hasData = pe.IMAGE_SCN_CNT_INITIALIZED_DATA
	slots, variables, end := im.slots-im.base, im.slots&^(pePage-1)-im.base, im.at("runtime.end")-im.base
	imports, lookups := importTable(im.imports, roundUp(end, pePage), slots)
	w := peWriter{file: make([]byte, peHeadSize), address: pePage}
	directories := &w.optional.DataDirectory

	w.add(".bss", writable|pe.IMAGE_SCN_CNT_UNINITIALIZED_DATA, nil, variables-w.address)
	// Windows passes over a library whose slots are not filled in beforehand.
	w.add(".data", writable|hasData, append(make([]byte, slots-variables), lookups...), end-variables)
	directories[pe.IMAGE_DIRECTORY_ENTRY_IAT] = pe.DataDirectory{VirtualAddress: uint32(slots), Size: uint32(len(lookups))}
	directories[pe.IMAGE_DIRECTORY_ENTRY_IMPORT] = w.add(".rdata", readable|hasData, imports, len(imports))
	text := w.add(".text", readable|pe.IMAGE_SCN_MEM_EXECUTE|pe.IMAGE_SCN_CNT_CODE, code, len(code))
	resources := manifestResource(w.address)
	directories[pe.IMAGE_DIRECTORY_ENTRY_RESOURCE] = w.add(".rsrc", readable|hasData, resources, len(resources))

	w.dos, w.magic = [64]byte{'M', 'Z', 0x18: 64, 0x3c: 64}, [4]byte{'P', 'E'}
	w.peHeaders.file = pe.FileHeader{
		Machine: pe.IMAGE_FILE_MACHINE_AMD64, NumberOfSections: uint16(w.count), SizeOfOptionalHeader: uint16(binary.Size(w.optional)),
		Characteristics: pe.IMAGE_FILE_EXECUTABLE_IMAGE | pe.IMAGE_FILE_LARGE_ADDRESS_AWARE | pe.IMAGE_FILE_RELOCS_STRIPPED,
	}
	w.optional = pe.OptionalHeader64{
		Magic: 0x20b, MajorLinkerVersion: 3, ImageBase: uint64(im.base), SectionAlignment: pePage, FileAlignment: peSector,
		AddressOfEntryPoint: text.VirtualAddress, BaseOfCode: text.VirtualAddress, SizeOfCode: uint32(roundUp(len(code), peSector)),
		SizeOfInitializedData: uint32(len(w.file) - peHeadSize - roundUp(len(code), peSector)), SizeOfUninitializedData: w.sections[0].VirtualSize,
		SizeOfImage: uint32(w.address), SizeOfHeaders: peHeadSize,
		MajorOperatingSystemVersion: 6, MinorOperatingSystemVersion: 1, MajorSubsystemVersion: 6, MinorSubsystemVersion: 1,
		Subsystem:          pe.IMAGE_SUBSYSTEM_WINDOWS_CUI,
		DllCharacteristics: pe.IMAGE_DLLCHARACTERISTICS_NX_COMPAT | pe.IMAGE_DLLCHARACTERISTICS_TERMINAL_SERVER_AWARE,
		// The stack is committed at once, because Go's large frames would step over a guard page.
		SizeOfStackReserve: 2 * peStackSize, SizeOfStackCommit: peStackSize, SizeOfHeapReserve: 1 << 20, SizeOfHeapCommit: pePage,
		NumberOfRvaAndSizes: uint32(len(directories)), DataDirectory: *directories,
	}
	_, err := binary.Encode(w.file, le, w.peHeaders)
	return w.file, err
}

func appendWords(b []byte, words ...int) []byte {
	for _, word := range words {
		b = le.AppendUint32(b, uint32(word))
	}
	return b
}

// importTable returns a table for the given address that imports from kernel32, and the list of its names' addresses.
func importTable(names []string, address, slots int) (table, lookups []byte) {
	const descriptors = 2 * 20 // the second is empty, and ends them
	textAddress := address + descriptors + 8*(len(names)+1)
	text := []byte("kernel32.dll\x00\x00")
	for _, name := range names {
		lookups = appendWords(lookups, textAddress+len(text), 0)
		text = append(text, "\x00\x00"+name+"\x00"...) // with no hint
		text = append(text, make([]byte, len(text)%2)...)
	}
	lookups = appendWords(lookups, 0, 0)
	table = appendWords(nil, address+descriptors, 0, 0, textAddress, slots, 0, 0, 0, 0, 0)
	return append(append(table, lookups...), text...), lookups
}

// manifestResource returns a resource section for the given address: folders by type, name and language, and one leaf.
func manifestResource(address int) (section []byte) {
	const folderSize, leafSize, oneNumberedEntry = 24, 16, 1 << 16
	for depth, entry := range [][2]int{{resourceManifest, resourceFolder}, {1, resourceFolder}, {languageEnglish, 0}} {
		section = appendWords(section, 0, 0, 0, oneNumberedEntry, entry[0], entry[1]|(depth+1)*folderSize)
	}
	return append(appendWords(section, address+len(section)+leafSize, len(manifest), 0, 0), manifest...)
}
