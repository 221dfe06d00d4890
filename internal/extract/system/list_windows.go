//go:build freestanding

package system

import "github.com/sheaf/sheaf/stub/internal/runtime"

//go:cgo_import_dynamic system.deleteFile DeleteFileW "kernel32.dll"
//go:cgo_import_dynamic system.findClose FindClose "kernel32.dll"
//go:cgo_import_dynamic system.findFirstFile FindFirstFileW "kernel32.dll"
//go:cgo_import_dynamic system.findNextFile FindNextFileW "kernel32.dll"
//go:cgo_import_dynamic system.removeDirectory RemoveDirectoryW "kernel32.dll"
//go:cgo_import_dynamic system.setFileAttributes SetFileAttributesW "kernel32.dll"
var deleteFile, findClose, findFirstFile, findNextFile, removeDirectory, setFileAttributes uintptr

// findData is WIN32_FIND_DATAW.
type findData struct {
	attributes uint32
	_          [8]uint32
	reparseTag uint32
	_          uint32
	name       [260 + 14]uint16
}

func (f *findData) isLink() bool { return isWindowsLink(f.attributes, f.reparseTag) }

func (f *findData) isRealFolder() bool { return f.attributes&attributeFolder != 0 && !f.isLink() }

//go:noinline
func (d *Folder) find(pattern string, found *findData) (search uintptr) {
	var path wide
	return runtime.Call(findFirstFile, path.set(d.path, pattern), address(found))
}

// look describes what has a name. It refuses LONGNA~1 for a long name, by which one file of an archive could replace another.
//
//go:noinline
func (d *Folder) look(name string, found *findData) error {
	search := d.find(name, found)
	if search == invalidHandle {
		return failure(0)
	}
	call(findClose, search)
	if hasAny(name, "~") && goString(address(&found.name)) != name {
		return errShortName
	}
	return nil
}

func (d Folder) List() (names []string) {
	var found findData
	search := d.find("*", &found)
	if search == invalidHandle {
		return nil
	}
	for more := true; more; more = call(findNextFile, search, address(&found)) != 0 {
		if name := goString(address(&found.name)); name != "." && name != ".." {
			names = append(names, name)
		}
	}
	call(findClose, search)
	return names
}

func RemoveTree(path string) error {
	var top Folder
	for pause := uintptr(firstPause); ; pause *= 2 {
		if err := top.remove(longPath(path)); err == nil || err == ErrNotFound || pause > lastPause {
			return err
		}
		call(sleep, pause)
	}
}

func (d Folder) Remove(name string) { _ = d.remove(name) }

func (d *Folder) remove(name string) error {
	if !isFolder(d.unlock(name)) {
		return failure(d.on(deleteFile, name, 0))
	}
	var found findData
	if search := d.find(name, &found); search != invalidHandle {
		call(findClose, search)
	}
	if found.isRealFolder() {
		inner := Folder{path: d.path + name + `\`}
		for _, child := range inner.List() {
			_ = inner.remove(child) // what stays keeps this folder too
		}
	}
	return failure(d.on(removeDirectory, name, 0))
}

// unlock lets what is read-only be replaced or removed, and returns its attributes.
//
//go:noinline
func (d *Folder) unlock(name string) uint32 {
	attributes := d.attributes(name)
	if attributes&attributeReadOnly != 0 {
		d.on(setFileAttributes, name, attributeNormal)
	}
	return attributes
}
