package input

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/sheaf/sheaf/internal/decode/container"
)

// maxProblems is how many unreadable files are named before packing gives up.
const maxProblems = 50

// ScanOptions say what Scan lists.
type ScanOptions struct {
	Exclude []string
	Follow  bool
	// Latest is the latest modification time to store, or zero for any.
	Latest time.Time
	// PlainModes makes every mode 644 or 755.
	PlainModes bool
	// Outputs are the files that are being written, which are left out.
	Outputs []fs.FileInfo
	// Warn is told of what is left out. Without it, a file that cannot be stored is an error.
	Warn Warn
}

// scanner goes on past a problem, so that one run names them all.
type scanner struct {
	ScanOptions
	fsys     fs.FS
	excluder *excluder
	above    []fs.FileInfo
	files    []File
	problems []error
}

// Scan lists what is to be packed.
func Scan(ctx context.Context, fsys fs.FS, options ScanOptions) (Files, error) {
	s := &scanner{ScanOptions: options, fsys: fsys, excluder: newExcluder(options.Exclude)}
	root, err := fs.Stat(fsys, ".")
	if err != nil {
		return nil, err
	}
	s.folder(ctx, ".", root)
	if err := errors.Join(append(s.problems, ctx.Err())...); err != nil {
		return nil, err
	}
	files := Files{}.With(s.files...)
	if s.PlainModes {
		files = withPlainModes(files)
	}
	s.excluder.warnOfIdle(s.Warn)
	warnOfSurprises(files, s.Warn)
	return files, nil
}

func (s *scanner) folder(ctx context.Context, name string, info fs.FileInfo) {
	children, err := fs.ReadDir(s.fsys, name)
	if err != nil {
		s.problems = append(s.problems, err)
	}
	// A listing may wrap what it says of a folder, as that of the command's PATHs does, and so hide which one it is.
	if s.Follow {
		if own, err := fs.Stat(s.fsys, name); err == nil {
			info = own
		}
	}
	s.above = append(s.above, info)
	for _, child := range children {
		if ctx.Err() != nil || len(s.problems) >= maxProblems {
			break
		}
		if err := s.child(ctx, name, child); err != nil {
			s.problems = append(s.problems, err)
		}
	}
	s.above = s.above[:len(s.above)-1]
}

func (s *scanner) child(ctx context.Context, folder string, child fs.DirEntry) error {
	name := path.Join(folder, child.Name())
	switch {
	case !container.SafeName(child.Name()) || strings.Contains(child.Name(), "/"):
		return fmt.Errorf("%s: holds the impossible name %q", folder, child.Name())
	case s.excluder.excludes(name):
		return nil
	case len(name) > container.MaxName:
		return fmt.Errorf("%s: the name is longer than %d bytes", name, container.MaxName)
	}
	info, err := child.Info()
	if err != nil {
		return err
	}
	kind := s.kindOf(name, info)
	if kind == fs.ModeSymlink && s.Follow {
		if target := s.follow(name); target != nil {
			info, kind = target, target.Mode().Type()&^fs.ModeIrregular
		}
	}
	if slices.ContainsFunc(s.Outputs, func(output fs.FileInfo) bool { return os.SameFile(info, output) }) {
		return nil
	}
	f := File{Entry: s.entry(name, info)}
	switch kind {
	case 0:
		f.Size, f.Bytes = info.Size(), &listed{s.fsys, name, info.Size(), info.ModTime()}
	case fs.ModeDir:
		f.Kind = container.Folder
		s.folder(ctx, name, info)
	case fs.ModeSymlink:
		f.Kind, f.Mode = container.Link, 0o777
		f.Target, err = fs.ReadLink(s.fsys, name)
		if err != nil {
			return err
		}
		if f.Target == "" || len(f.Target) > container.MaxName || strings.ContainsRune(f.Target, 0) {
			return fmt.Errorf("%s: no symbolic link can have the target %q", name, f.Target)
		}
	default:
		if s.Warn == nil {
			return fmt.Errorf("%s: is %s, which an archive cannot hold", name, describeType(info.Mode()))
		}
		s.Warn.Say("%s: left out, because it is %s", name, describeType(info.Mode()))
		return nil
	}
	s.files = append(s.files, f)
	return nil
}

// kindOf returns the type bits of a file. Go calls irregular each reparse point of Windows but a symbolic link.
// Of those a junction is a link too, and the rest, such as the files of OneDrive, are ordinary if they can be opened.
func (s *scanner) kindOf(name string, info fs.FileInfo) fs.FileMode {
	kind := info.Mode().Type()
	if kind&fs.ModeIrregular == 0 {
		return kind
	}
	if info.IsDir() {
		return fs.ModeDir
	}
	if target, err := fs.ReadLink(s.fsys, name); err == nil && target != "" {
		return fs.ModeSymlink
	}
	f, err := s.fsys.Open(name)
	if err != nil {
		return kind
	}
	_ = f.Close() // nothing was read
	return kind &^ fs.ModeIrregular
}

// follow describes what a link leads to, or returns nil where that cannot be packed.
func (s *scanner) follow(name string) fs.FileInfo {
	info, err := fs.Stat(s.fsys, name)
	if err != nil {
		s.Warn.Say("%s: stored as a link, because it cannot be followed: %v", name, err)
		return nil
	}
	if slices.ContainsFunc(s.above, func(folder fs.FileInfo) bool { return sameFolder(folder, info) }) {
		s.Warn.Say("%s: stored as a link, because it leads to a folder that it is in", name)
		return nil
	}
	return info
}

// sameFolder also knows the folders of a file system in memory, whose Sys is a pointer.
func sameFolder(a, b fs.FileInfo) bool {
	return os.SameFile(a, b) || reflect.ValueOf(a.Sys()).Kind() == reflect.Pointer && a.Sys() == b.Sys()
}

func (s *scanner) entry(name string, info fs.FileInfo) container.Entry {
	e := container.Entry{Name: name, Mode: uint16(info.Mode().Perm())}
	// A file system in memory may leave out the mode and the time.
	if e.Mode == 0 && info.Sys() == nil {
		e.Mode = 0o644
		if info.IsDir() {
			e.Mode = 0o755
		}
	}
	// Windows reports its files as writable by all. SameFile is false for any that is not the system's.
	if runtime.GOOS == "windows" && os.SameFile(info, info) {
		e.Mode &^= 0o022
	}
	modified := info.ModTime()
	if !s.Latest.IsZero() && modified.After(s.Latest) {
		modified = s.Latest
	}
	if !modified.IsZero() {
		e.Seconds, e.Nanos = modified.Unix(), uint32(modified.Nanosecond())
	}
	return e
}

func describeType(mode fs.FileMode) string {
	switch {
	case mode&fs.ModeDevice != 0:
		return "a device"
	case mode&fs.ModeNamedPipe != 0:
		return "a named pipe"
	case mode&fs.ModeSocket != 0:
		return "a socket"
	}
	return "not a regular file"
}
