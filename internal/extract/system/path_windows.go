//go:build freestanding

package system

import (
	"unsafe"

	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/stub/internal/runtime"
)

//go:cgo_import_dynamic system.getEnvironmentVariable GetEnvironmentVariableW "kernel32.dll"
//go:cgo_import_dynamic system.getFileInformationByHandleEx GetFileInformationByHandleEx "kernel32.dll"
//go:cgo_import_dynamic system.getSystemTimeAsFileTime GetSystemTimeAsFileTime "kernel32.dll"
//go:cgo_import_dynamic system.getTickCount GetTickCount64 "kernel32.dll"
var getEnvironmentVariable, getFileInformationByHandleEx, getSystemTimeAsFileTime, getTickCount uintptr

func Getenv(name string) string {
	var wideName, value wide
	call(getEnvironmentVariable, wideName.set(name), address(&value), uintptr(len(value)))
	return goString(address(&value))
}

func UserName() string { return "user" }

// BootID is the time at which Windows started, rounded. Setting the clock changes it too, which only costs a check.
func BootID() string {
	const ticksInMillisecond, rounding = ticksInSecond / 1000, 16
	var now int64
	call(getSystemTimeAsFileTime, address(&now))
	return wire.Decimal(timeOf(now-int64(runtime.Call(getTickCount))*ticksInMillisecond).Seconds / rounding)
}

// IsMentioned has no need to look: Windows renames no folder that has an open file in it.
func IsMentioned(string) bool { return false }

func IsAbsolute(path string) bool { return len(path) > 2 && (hasAny(path[:1], `/\`) || path[1] == ':') }

func Spelled(path string) string { return fullPath(path) }

func CacheHomes() (personal, temporary []string) {
	return []string{Getenv(CacheVariable), Getenv("LOCALAPPDATA")}, []string{TempFolder()}
}

func timeOf(ticks int64) Time {
	return Time{ticks/ticksInSecond - from1601To1970, ticks % ticksInSecond * 100}
}

func Stat(path string) Status {
	status := Folder{}.Stat(longPath(path))
	status.Mine = status.IsFolder && isMine(path)
	return status
}

// Stat leaves Mine unset.
func (d Folder) Stat(path string) Status {
	const readAttributes, fileBasicInfo = 0x80, 0
	if path == "." {
		path = ""
	}
	file, err := d.open(backslashed(path), readAttributes, openExisting)
	if err != nil {
		return Status{Exists: err != ErrNotFound && d.Has(backslashed(path))}
	}
	var info struct {
		_, _, modified, changed int64
		attributes              uint32
	}
	var size int64
	call(getFileInformationByHandleEx, uintptr(file), fileBasicInfo, address(&info), unsafe.Sizeof(info))
	call(getFileSizeEx, uintptr(file), address(&size))
	file.Close()
	return Status{
		Exists: true, IsFolder: isFolder(info.attributes),
		Size: size, Modified: timeOf(info.modified), Changed: timeOf(info.changed),
	}
}

func Touch(path string) {
	var top Folder
	var now int64
	call(getSystemTimeAsFileTime, address(&now))
	top.setTime(longPath(path), timeOf(now))
}

func ListFolder(path string) []string { return Folder{path: longPath(path) + `\`}.List() }

func ReadFile(path string) string {
	var top Folder
	file, err := top.open(longPath(path), genericRead, openExisting)
	if err != nil {
		return ""
	}
	var size int64
	call(getFileSizeEx, uintptr(file), address(&size))
	content := make([]byte, size)
	n, _ := file.ReadAt(content, 0)
	file.Close()
	return string(content[:n])
}
