package main

import (
	"bytes"
	"debug/elf"
	"encoding/binary"
	"slices"
)

// largestPage is that of any arm64 kernel.
const largestPage = 64 << 10

// buildLinux makes an ELF file of the loader and the compressed program.
func (t *toolchain) buildLinux(p program) (*built, error) {
	p.linkFlags = []string{"-funcalign", "4", "-R", "4096", "-T", "0x400000"}
	im, err := t.linkELF(p)
	if err != nil {
		return nil, err
	}
	im.trim()
	compressed, err := t.compress(im, p.stored)
	if err != nil {
		return nil, err
	}
	loader, err := t.loaderCode(p.goarch)
	if err != nil {
		return nil, err
	}
	file, err := writeELF(p.goarch, slices.Concat(loader, compressed))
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

// elfHead starts the file. The loader's assembly knows where the first segment's size is, and that a message follows.
type elfHead struct {
	header   elf.Header64
	segments [2]elf.Prog64
}

// elfTail ends the stub. It is for tools such as strip, which refuse a file without sections.
type elfTail struct {
	sections [3]elf.Section64
	names    [24]byte
}

// writeELF maps the file above the huge page at 0x400000, which the loader maps and fills.
func writeELF(goarch string, code []byte) ([]byte, error) {
	const base = 0x800000
	var head elfHead
	var tail elfTail
	message := loaderMessage("this executable is cut short: get a fresh copy")
	text := append([]byte(message), code...)
	start := uint64(binary.Size(head))
	size := start + uint64(len(text))
	tailStart := uint64(roundUp(int(size), 8))
	machine := map[string]elf.Machine{"amd64": elf.EM_X86_64, "arm64": elf.EM_AARCH64}[goarch]
	head.header = elf.Header64{
		Ident: [16]byte{0x7f, 'E', 'L', 'F', byte(elf.ELFCLASS64), byte(elf.ELFDATA2LSB), byte(elf.EV_CURRENT)},
		Type:  uint16(elf.ET_EXEC), Machine: uint16(machine), Version: uint32(elf.EV_CURRENT), Entry: base + start + uint64(len(message)),
		Ehsize: 64, Phoff: 64, Phentsize: 56, Phnum: 2, Shoff: tailStart, Shentsize: 64, Shnum: 3, Shstrndx: 2,
	}
	head.segments = [...]elf.Prog64{
		{Type: uint32(elf.PT_LOAD), Flags: uint32(elf.PF_R | elf.PF_X), Vaddr: base, Paddr: base, Filesz: size, Memsz: size, Align: largestPage},
		{Type: uint32(elf.PT_GNU_STACK), Flags: uint32(elf.PF_R | elf.PF_W)},
	}
	tail.sections[1] = elf.Section64{
		Name: 1, Type: uint32(elf.SHT_PROGBITS), Flags: uint64(elf.SHF_ALLOC | elf.SHF_EXECINSTR),
		Addr: base + start, Off: start, Size: uint64(len(text)), Addralign: 1,
	}
	tail.sections[2] = elf.Section64{
		Name: 7, Type: uint32(elf.SHT_STRTAB), Off: tailStart + uint64(binary.Size(tail.sections)), Size: uint64(len(tail.names)), Addralign: 1,
	}
	copy(tail.names[:], "\x00.text\x00.shstrtab")
	file, err := binary.Append(nil, le, head)
	if err != nil {
		return nil, err
	}
	return binary.Append(slices.Concat(file, text, make([]byte, tailStart-size)), le, tail)
}
