//go:build freestanding

package system

import (
	"unsafe"

	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/stub/internal/runtime"
)

// maxPath has room for the longest path and its NUL.
const maxPath = 4097

func Getenv(name string) string {
	for _, entry := range runtime.Environment {
		if s := goString(entry); hasPrefix(s, name) && hasPrefix(s[len(name):], "=") {
			return s[len(name)+1:]
		}
	}
	return ""
}

func TempFolder() string {
	if path := Getenv(TempVariable); path != "" {
		return path
	}
	return "/tmp"
}

func userID() uint32 {
	const atEffectiveUser = 12
	return uint32(runtime.Auxiliary(atEffectiveUser))
}

func UserName() string { return wire.Decimal(int64(userID())) }

// workingPath is empty if the working folder is gone.
func workingPath() string {
	path := make([]byte, maxPath)
	call(sysGetcwd, address(&path[0]), maxPath-1, 0, 0)
	return goString(&path[0])
}

func ProgramPath() string {
	path := make([]byte, maxPath)
	if callAt(sysReadlinkat, workingFolder, "/proc/self/exe", address(&path[0]), maxPath-1) > 0 {
		return goString(&path[0])
	}
	if IsAbsolute(startedAs()) {
		return startedAs()
	}
	return workingPath() + "/" + startedAs()
}

func Stat(path string) Status { return workingFolder.Stat(path) }

func (d Folder) Stat(path string) Status {
	const typeBits, folderType = 0o170000, 0o040000
	var s status
	if callAt(sysFstatat, d, path, address(&s), atNoFollow) < 0 {
		return Status{}
	}
	return Status{
		Exists: true, IsFolder: s.mode&typeBits == folderType, Mine: s.owner == userID(), OthersMayWrite: s.mode&0o022 != 0,
		OthersMayRead: s.mode&0o044 == 0o044, OthersMayEnter: s.mode&0o011 == 0o011,
		Size: s.size, Modified: s.modified, Changed: s.changed,
	}
}

func Touch(path string) { callAt(sysUtimensat, workingFolder, path, 0, 0) }

func ListFolder(path string) []string {
	folder, err := workingFolder.open(path, openDirectory)
	if err != nil {
		return nil
	}
	names := folder.List()
	folder.Close()
	return names
}

func ReadFile(path string) string {
	file, err := workingFolder.open(path, 0)
	if err != nil {
		return ""
	}
	content := File(file).readAll()
	file.Close()
	return content
}

func (f File) readAll() string {
	var all []byte
	var part [4096]byte
	for n := f.Read(part[:]); n > 0; n = f.Read(part[:]) {
		all = append(all, part[:n]...)
	}
	return unsafe.String(unsafe.SliceData(all), len(all))
}

// isScript tells text from a program for another processor.
func isScript(path string) bool {
	head := make([]byte, scriptHead)
	file, _ := workingFolder.open(path, 0)
	return !hasAny(string(head[:File(file).Read(head)]), "\x00")
}
