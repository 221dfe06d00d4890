package command

import (
	"bytes"
	"debug/elf"
	"debug/macho"
	"encoding/binary"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/sheaf/sheaf/internal/decode/container"
)

var errCRLF = errors.New("its lines end in CRLF, as on Windows: save it with LF")

// runsOn lists the kinds of program that each target can start.
var runsOn = map[string][]string{
	"linux/amd64":   {"linux/amd64", "linux/386"},
	"linux/arm64":   {"linux/arm64", "linux/arm"},
	"darwin/amd64":  {"darwin/amd64", "darwin"},
	"darwin/arm64":  {"darwin/arm64", "darwin/amd64", "darwin"},
	"windows/amd64": {"windows"},
}

// whyNotProgram judges a regular file by its mode and its first bytes.
func whyNotProgram(target string, e *container.Entry, head []byte) error {
	kinds, isKnown := runsOn[target]
	kind, extension := kindOf(head), strings.ToLower(path.Ext(e.Name))
	isForWindows := slices.Contains([]string{".exe", ".bat", ".cmd"}, extension)
	switch {
	case len(head) == 0:
		return errors.New("it is empty")
	case isKnown && kind != "" && !slices.Contains(kinds, kind):
		return fmt.Errorf("it is a program for %s, and the target is %s", kind, target)
	case strings.HasPrefix(target, "windows/"):
		if !isForWindows || extension == ".exe" && kind == "" {
			return errors.New("it is not a program or a batch file for Windows, with a name that ends in .exe, .bat or .cmd")
		}
		return nil
	case !isKnown && isForWindows:
		return nil
	case e.Mode&0o100 == 0:
		return errors.New("it is not executable: use chmod +x")
	case kind != "":
		return nil
	case bytes.HasPrefix(head, []byte("\ufeff#!")):
		return errors.New("a byte order mark hides its #! line: save it without one")
	case startsWithCRLF(head):
		return errCRLF
	case !bytes.HasPrefix(head, []byte("#!")) && bytes.IndexByte(firstLine(head), 0) >= 0:
		return errors.New("it is neither a program nor a script")
	}
	return nil
}

func firstLine(head []byte) []byte {
	line, _, _ := bytes.Cut(head, []byte("\n"))
	return line
}

func startsWithCRLF(head []byte) bool { return bytes.HasSuffix(firstLine(head), []byte("\r")) }

// kindOf returns the system, and if it can the processor, that a compiled program is for. For any other file it is "".
func kindOf(head []byte) string {
	const elfMachineField, machOProcessorField, shortest = 18, 4, 20
	le := binary.LittleEndian
	switch {
	case len(head) < shortest:
	case bytes.HasPrefix(head, []byte(elf.ELFMAG)):
		machines := map[elf.Machine]string{elf.EM_X86_64: "amd64", elf.EM_386: "386", elf.EM_AARCH64: "arm64", elf.EM_ARM: "arm"}
		if name, known := machines[elf.Machine(le.Uint16(head[elfMachineField:]))]; known {
			return "linux/" + name
		}
		return "another processor"
	case le.Uint32(head) == macho.Magic64 && macho.Cpu(le.Uint32(head[machOProcessorField:])) == macho.CpuArm64:
		return "darwin/arm64"
	case le.Uint32(head) == macho.Magic64:
		return "darwin/amd64"
	case binary.BigEndian.Uint32(head) == macho.MagicFat:
		return "darwin"
	// A file that is both a Windows program and a shell script has no NUL in its first line.
	case bytes.HasPrefix(head, []byte("MZ")) && bytes.IndexByte(firstLine(head), 0) >= 0:
		return "windows"
	}
	return ""
}
