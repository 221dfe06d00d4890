//go:build freestanding

package window

import (
	"unsafe"
)

//go:cgo_import_dynamic window.getDiskFreeSpaceEx GetDiskFreeSpaceExW "kernel32.dll"
//go:cgo_import_dynamic window.setThreadErrorMode SetThreadErrorMode "kernel32.dll"
//go:cgo_import_dynamic window.coCreateInstance CoCreateInstance "ole32.dll"
//go:cgo_import_dynamic window.coInitializeEx CoInitializeEx "ole32.dll"
//go:cgo_import_dynamic window.coTaskMemFree CoTaskMemFree "ole32.dll"
//go:cgo_import_dynamic window.createItemFromParsingName SHCreateItemFromParsingName "shell32.dll"
//go:cgo_import_dynamic window.shellExecuteEx ShellExecuteExW "shell32.dll"
//go:cgo_import_dynamic window.strFormatByteSize StrFormatByteSizeW "shlwapi.dll"
var getDiskFreeSpaceEx, setThreadErrorMode, coCreateInstance, coInitializeEx, coTaskMemFree, createItemFromParsingName, shellExecuteEx,
	strFormatByteSize uintptr

// GUIDs, as they lie in memory.
var (
	classFileOpenDialog = [4]uint32{0xdc1c5a9c, 0x4ddee88a, 0xf860a1a5, 0xf7ae202a}
	interfaceFileDialog = [4]uint32{0x42f85136, 0x439cdb7e, 0x07e4f185, 0xc85f135d}
	interfaceShellItem  = [4]uint32{0x43826d1e, 0x42eee718, 0xe2a155bc, 0xfe7bc361}
)

// The places of methods in their tables.
const (
	release                                      = 2            // IUnknown
	showDialog, setOptions, setFolder, getResult = 3, 9, 12, 20 // IFileDialog
	getDisplayName                               = 5            // IShellItem
)

// object is one of COM.
type object struct{ methods *[getResult + 1]uintptr }

//go:noinline
func (o *object) do(method int, first, second uintptr) (ok bool) {
	return call(o.methods[method], address(o), first, second) >= 0
}

// startCOM readies this thread as the shell wants it.
func startCOM() {
	const singleThreaded, noOldOLE = 0x2, 0x4
	call(coInitializeEx, 0, singleThreaded|noOldOLE)
}

// outward tries a folder, and then each one that it lies in, until one will do.
func outward(path string, try func(folder uintptr) bool) {
	path += "\\"
	for end := len(path) - 1; end > 0; end-- {
		if path[end] == '\\' && try(wide(path[:end+1])) {
			return
		}
	}
}

// pickFolder has the user choose a folder in the system's dialog, which starts near a path. It returns "" if they choose none.
func pickFolder(near string) (path string) {
	const inProcess, keepWorkingFolder, onlyFolders, onlyOnDisk, asPath = 1, 0x8, 0x20, 0x40, 0x80058000
	var picker, folder *object
	if call(coCreateInstance, address(&classFileOpenDialog), 0, inProcess, address(&interfaceFileDialog), address(&picker)) < 0 {
		return ""
	}
	picker.do(setOptions, keepWorkingFolder|onlyFolders|onlyOnDisk, 0)
	outward(near, func(name uintptr) bool {
		return call(createItemFromParsingName, name, 0, address(&interfaceShellItem), address(&folder)) >= 0
	})
	if folder != nil {
		picker.do(setFolder, address(folder), 0)
		folder.do(release, 0, 0)
	}
	if picker.do(showDialog, dialog, 0) && picker.do(getResult, address(&folder), 0) {
		var name *[1 << 15]uint16
		if folder.do(getDisplayName, asPath, address(&name)) {
			path = untilNUL(name[:])
			call(coTaskMemFree, address(name))
		}
		folder.do(release, 0, 0)
	}
	picker.do(release, 0, 0)
	return path
}

func untilNUL(units []uint16) string {
	end := 0
	for end < len(units) && units[end] != 0 {
		end++
	}
	return narrow(units[:end])
}

// FreeRoom returns how many bytes the user may write at a full path, which need not exist. If that is unknown, it is negative.
func FreeRoom(path string) int64 {
	const noQuestionForAnEmptyDrive = 1
	call(setThreadErrorMode, noQuestionForAnEmptyDrive, 0)
	free := int64(-1)
	outward(path, func(folder uintptr) bool { return call(getDiskFreeSpaceEx, folder, address(&free), 0, 0) != 0 })
	return free
}

// Size spells a number of bytes as Explorer does.
//
//go:noinline
func Size(bytes int64) string {
	var text [64]uint16
	call(strFormatByteSize, uintptr(bytes), address(&text), uintptr(len(text)))
	return untilNUL(text[:])
}

// Launch opens a folder or a document as a double click would. Windows itself tells the user if it cannot.
func Launch(path string) {
	const beforeReturning, showNormally = 0x100, 1 // this process is about to end
	request := struct {                            // SHELLEXECUTEINFOW
		size, flags            uint32
		_, _, file, _, _, show uintptr
		_                      [7]uintptr
	}{flags: beforeReturning, file: wide(path), show: showNormally}
	request.size = uint32(unsafe.Sizeof(request))
	startCOM()
	call(shellExecuteEx, address(&request))
}
