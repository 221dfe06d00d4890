package main

import (
	"bytes"
	"debug/elf"
	"encoding/binary"
	"slices"
)

// largestPage is that of any arm64 kernel.
const largestPage = 64 << 10

// buildLinux makes an ELF file of the loader and the packed program.
func (t *toolchain) buildLinux(p program) (*built, error) {
	p.linkFlags = []string{"-funcalign", "4", "-R", "4096", "-T", "0x400000"}
	im, err := t.linkELF(p)
	if err != nil {
		return nil, err
	}
	if err := im.shrink(); err != nil {
		return nil, err
	}
	packed, err := im.pack(t.cache, im.at("runtime.noptrdata"))
	if err != nil {
		return nil, err
	}
	loader, err := t.linkELF(loaderProgram(p.goos, p.goarch))
	if err != nil {
		return nil, err
	}
	file, err := writeELF(im, loader, packed)
	return &built{file, im.symbols}, err
}

func (t *toolchain) linkELF(p program) (*image, error) {
	linked, err := t.link(p)
	if err != nil {
		return nil, err
	}
	file, err := elf.NewFile(bytes.NewReader(linked))
	if err != nil {
		return nil, err
	}
	im := &image{goarch: p.goarch, address: int(file.Section(".text").Addr), entry: int(file.Entry)}
	for _, s := range file.Sections {
		if s.Type == elf.SHT_PROGBITS {
			im.memory = append(im.memory, make([]byte, int(s.Addr)-im.address-len(im.memory))...)
			im.memory = append(im.memory, linked[s.Offset:][:s.Size]...)
		}
	}
	symbols, err := file.Symbols()
	for _, s := range symbols {
		im.symbols = append(im.symbols, symbol{s.Name, int(s.Value), int(s.Size)})
	}
	return im, err
}

// elfHeaders start the file. The sections are for tools such as strip, which refuse a file without any.
type elfHeaders struct {
	header   elf.Header64
	segments [2]elf.Prog64
	sections [3]elf.Section64
	names    [24]byte
}

// writeELF maps the file above the huge page at 0x400000, which the loader maps and fills.
func writeELF(im, loader *image, packed []byte) ([]byte, error) {
	const base = 0x800000
	var h elfHeaders
	start := uint64(binary.Size(h))
	code := slices.Concat(loader.loader(), packed)
	size := start + uint64(len(code))
	machine := map[string]elf.Machine{"amd64": elf.EM_X86_64, "arm64": elf.EM_AARCH64}[im.goarch]
	h.header = elf.Header64{
		Ident: [16]byte{0x7f, 'E', 'L', 'F', byte(elf.ELFCLASS64), byte(elf.ELFDATA2LSB), byte(elf.EV_CURRENT)},
		Type:  uint16(elf.ET_EXEC), Machine: uint16(machine), Version: uint32(elf.EV_CURRENT), Entry: base + start,
		Ehsize: 64, Phoff: 64, Phentsize: 56, Phnum: 2, Shoff: 64 + 2*56, Shentsize: 64, Shnum: 3, Shstrndx: 2,
	}
	h.segments = [...]elf.Prog64{
		{Type: uint32(elf.PT_LOAD), Flags: uint32(elf.PF_R | elf.PF_X), Vaddr: base, Paddr: base, Filesz: size, Memsz: size, Align: largestPage},
		{Type: uint32(elf.PT_GNU_STACK), Flags: uint32(elf.PF_R | elf.PF_W)},
	}
	h.sections[1] = elf.Section64{
		Name: 1, Type: uint32(elf.SHT_PROGBITS), Flags: uint64(elf.SHF_ALLOC | elf.SHF_EXECINSTR),
		Addr: base + start, Off: start, Size: uint64(len(code)), Addralign: 1,
	}
	h.sections[2] = elf.Section64{Name: 7, Type: uint32(elf.SHT_STRTAB), Off: start - uint64(len(h.names)), Size: uint64(len(h.names)), Addralign: 1}
	copy(h.names[:], "\x00.text\x00.shstrtab")
	file, err := binary.Append(nil, le, h)
	return append(file, code...), err
}
