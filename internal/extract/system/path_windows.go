//go:build freestanding

package system

import "unsafe"

//go:cgo_import_dynamic system.getEnvironmentVariable GetEnvironmentVariableW "kernel32.dll"
//go:cgo_import_dynamic system.getFileInformationByHandleEx GetFileInformationByHandleEx "kernel32.dll"
//go:cgo_import_dynamic system.getSystemTimeAsFileTime GetSystemTimeAsFileTime "kernel32.dll"
var getEnvironmentVariable, getFileInformationByHandleEx, getSystemTimeAsFileTime uintptr

func Getenv(name string) string {
	var wideName, value wide
	call(getEnvironmentVariable, wideName.set(name), address(&value), uintptr(len(value)))
	return goString(address(&value))
}

func UserName() string { return "user" }

func BootID() string { return "" }

// IsMentioned has no need to look: Windows renames no folder that has an open file in it.
func IsMentioned(string) bool { return false }

func IsAbsolute(path string) bool { return len(path) > 2 && (hasAny(path[:1], `/\`) || path[1] == ':') }

func Spelled(path string) string { return fullPath(path) }

func CacheHomes() (personal, temporary []string) {
	return []string{Getenv(CacheVariable), Getenv("LOCALAPPDATA")}, []string{TempFolder()}
}

// ownFolders are taken to belong to the user. Asking who owns a file would need a second library.
var ownFolders []string

func isMine(path string) bool {
	if ownFolders == nil {
		for _, variable := range [...]string{CacheVariable, "LOCALAPPDATA", "USERPROFILE"} {
			if folder := Getenv(variable); IsAbsolute(folder) {
				ownFolders = append(ownFolders, longPath(folder+`\.`))
			}
		}
	}
	for _, folder := range ownFolders {
		if hasPrefix(path, folder) && (lastElement(folder) == "" || hasPrefix(path[len(folder):]+`\`, `\`)) {
			return true
		}
	}
	return false
}

func timeOf(ticks int64) Time {
	return Time{ticks/ticksInSecond - from1601To1970, ticks % ticksInSecond * 100}
}

func Stat(path string) Status {
	path = longPath(path)
	status := Folder{}.Stat(path)
	status.Mine = status.Exists && isMine(path)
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
		return Status{}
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
