//go:build freestanding

package system

import (
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/winname"
)

//go:cgo_import_dynamic system.createDirectory CreateDirectoryW "kernel32.dll"
//go:cgo_import_dynamic system.createSymbolicLink CreateSymbolicLinkW "kernel32.dll"
//go:cgo_import_dynamic system.getFileAttributes GetFileAttributesW "kernel32.dll"
//go:cgo_import_dynamic system.getFullPathName GetFullPathNameW "kernel32.dll"
//go:cgo_import_dynamic system.moveFileEx MoveFileExW "kernel32.dll"
var createDirectory, createSymbolicLink, getFileAttributes, getFullPathName, moveFileEx uintptr

const (
	errNoPrivilege  fault.Text = "Windows makes a symbolic link only in Developer Mode or for an administrator"
	errShortName    fault.Text = "Windows takes it for the short name of another file"
	errAbsoluteLink fault.Text = "refused: on Windows a link must have a relative target"
)

// Folder is a path that ends in a backslash. Its prefix \\?\ lifts the limit of 260 characters,
// and has Windows take each name as it stands.
type Folder struct {
	path   string
	target int // the length of the part that OpenFolder was given
}

const UsuallyMergesNames = true

func Objection(element string) string { return winname.Objection(element) }

func ForbidsPrograms(string) bool { return false }

// fullPath resolves a path of the user's as any other program would.
//
//go:noinline
func fullPath(path string) string {
	var given, full wide
	call(getFullPathName, given.set(path), uintptr(len(full)), address(&full), 0)
	return goString(address(&full))
}

// longPath gives a path of the user's the prefix of a Folder.
//
//go:noinline
func longPath(path string) string {
	switch path = fullPath(path); {
	case len(path) < 3:
		return ""
	case path[0] != '\\':
		return `\\?\` + path
	case path[2] != '?' && path[2] != '.':
		return `\\?\UNC` + path[1:]
	}
	return path
}

// on calls a function that takes a name in the folder, and at most one more argument.
//
//go:noinline
func (d *Folder) on(function uintptr, name string, more uintptr) uint32 {
	var path wide
	return call(function, path.set(d.path, name), more)
}

//go:noinline
func (d *Folder) attributes(name string) uint32 { return d.on(getFileAttributes, name, 0) }

func isFolder(attributes uint32) bool {
	return attributes != noAttributes && attributes&attributeFolder != 0
}

func OpenFolder(path string) (Folder, error) {
	path = longPath(path)
	if lastElement(path) != "" {
		path += `\`
	}
	var top Folder
	var err error
	// A drive or a share can be neither made nor always seen, so only the outcome counts.
	for end := range len(path) {
		if path[end] == '\\' {
			err = top.MakeFolder(path[:end], 0)
		}
	}
	if isFolder(top.attributes(path)) {
		return Folder{path, len(path)}, nil
	}
	if err == nil || err == ErrExists {
		err = ErrNotFolder
	}
	return top, err
}

func MakeFolder(path string, mode uint16) error {
	var top Folder
	security := [3]uintptr{0: 3 * 8}
	if mode&0o077 == 0 {
		security[1] = address(privateFolder(mode&AtAnyRights != 0))
	}
	return failure(top.on(createDirectory, longPath(path), address(&security)))
}

func (Folder) Close() {}

//go:noinline
func (d Folder) Enter(name string) (Folder, error) {
	var found findData
	if err := d.look(name, &found); err != nil {
		return d, err
	}
	if !found.isRealFolder() {
		return d, ErrNotFolder
	}
	return Folder{d.path + name + `\`, d.target}, nil
}

func (d Folder) Has(name string) bool { return d.attributes(name) != noAttributes }

//go:noinline
func (d Folder) MakeFolder(name string, _ uint16) error {
	return failure(d.on(createDirectory, name, 0))
}

// open opens a link itself, not what it leads to.
//
//go:noinline
func (d *Folder) open(name string, rights, disposition uintptr) (File, error) {
	const noFollow = 0x200000
	var path wide
	return open(path.set(d.path, name), rights, disposition, alsoFolders|noFollow)
}

func (d Folder) Create(name string) (File, error) { return d.open(name, genericWrite, createNew) }

// MakeLink refuses a target on another drive or machine: a mere look at it would have Windows sign in there.
func (d Folder) MakeLink(name, target string, t Time) error {
	const toFolder, inDeveloperMode = 1, 2
	target = backslashed(target)
	if target == "" || target[0] == '\\' || hasAny(target, ":") {
		return errAbsoluteLink
	}
	var kind uintptr
	if d.leadsToFolder(target) {
		kind = toFolder
	}
	var from, to wide
	// Windows before version 10 refuses the second flag, and Wine reports a success that it has not had.
	for _, flags := range [...]uintptr{kind | inDeveloperMode, kind} {
		if call(createSymbolicLink, from.set(d.path, name), to.set(target), flags)&0xff != 0 && d.Has(name) {
			d.setTime(name, t)
			return nil
		}
	}
	return errNoPrivilege
}

// leadsToFolder looks no further than the folder that is being extracted into.
func (d Folder) leadsToFolder(target string) bool {
	for target != "" {
		end := indexAny(target, `\`)
		switch element := target[:end]; element {
		case "", ".":
		case "..":
			if len(d.path) == d.target {
				return false
			}
			parent := d.path[:len(d.path)-1]
			d.path = parent[:len(parent)-len(lastElement(parent))]
		default:
			d.path += element + `\`
		}
		target = target[min(end+1, len(target)):]
	}
	return isFolder(d.attributes(""))
}

func (d Folder) Rename(from, to string, replace bool) error {
	const replaceExisting = 1
	var source, destination wide
	source.set(d.path, from)
	if err := move(address(&source), destination.set(d.path, to), 0); err != ErrExists {
		return err
	}
	var found findData
	switch err := d.look(to, &found); {
	case err != nil:
		return err
	case !replace:
		return ErrExists
	case found.isRealFolder():
		return errIsFolder
	case found.attributes&attributeFolder != 0:
		d.Remove(to) // Windows replaces no link to a folder
	default:
		d.unlock(to)
	}
	return move(address(&source), address(&destination), replaceExisting)
}

// move is patient with an open file: that is "in use" as the source, and "access denied" as the destination.
//
//go:noinline
func move(source, destination, flags uintptr) error {
	for pause := uintptr(firstPause); ; pause *= 2 {
		ok := call(moveFileEx, source, destination, flags)
		cause := causeOf(ok)
		if cause != errorInUse && cause != errorAccessDenied || pause > lastPause {
			return errorOf(cause)
		}
		call(sleep, pause)
	}
}

// Mode and SetMode have nothing to do: on a folder, read-only means something else.
func (Folder) Mode() uint16   { return 0 }
func (Folder) SetMode(uint16) {}

func (d Folder) SetTime(t Time) { d.setTime("", t) }

//go:noinline
func (d *Folder) setTime(name string, t Time) {
	if f, err := d.open(name, writeAttributes, openExisting); err == nil {
		_ = f.finish(t, 0)
	}
}

// Hold goes by what a handle lets others do. A folder that is held Shared can be neither renamed nor removed.
// Nothing can be renamed inside one that is held InTurn.
func Hold(path string, how Holding) (File, bool) {
	const remove = 0x10000
	rights := [...]uintptr{Shared: listFolder, Alone: remove, InTurn: listFolder}[how]
	sharing := [...]uintptr{Shared: shareAllButDelete, Alone: shareAll, InTurn: 0}[how]
	var name wide
	name.set(longPath(path))
	for waited := 0; ; waited++ {
		handle, cause := openSharing(address(&name), rights, sharing, openExisting, alsoFolders)
		if cause != errorInUse || how == Alone || how == Shared && waited == briefWait {
			return handle, cause == 0
		}
		call(sleep, 1)
	}
}
