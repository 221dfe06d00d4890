package libraries

import (
	"debug/elf"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sheaf/sheaf/internal/libraries/elfobject"
)

// System is the Linux that libraries are taken from.
type System struct {
	// Root is the folder that stands for its "/". Empty means this machine's own.
	Root string
	// LibraryPath is as LD_LIBRARY_PATH, within Root.
	LibraryPath string
}

// local returns the path on this machine, free of links, for one of the system. An absolute link starts again at the root.
func (s System) local(name string) (string, error) {
	const maxLinks = 40
	root := s.Root
	at, pending := "/", strings.Split(name, "/")
	for links := 0; len(pending) > 0; {
		next := path.Join(at, pending[0])
		pending = pending[1:]
		target, err := os.Readlink(filepath.Join(root, next))
		if err != nil {
			at = next
			continue
		}
		links++
		if links > maxLinks {
			return "", fmt.Errorf("%s: too many levels of symbolic links", name)
		}
		if path.IsAbs(target) {
			at = "/"
		}
		pending = append(strings.Split(filepath.ToSlash(target), "/"), pending...)
	}
	local := filepath.Join(root, at)
	_, err := os.Stat(local)
	return local, err
}

// folders returns the local paths of those of the system's folders that exist.
func (s System) folders(names ...string) (found []string) {
	for _, name := range names {
		if local, err := s.local(name); err == nil && !slices.Contains(found, local) {
			found = append(found, local)
		}
	}
	return found
}

// own returns the system's path for a local one, if that is within the root.
func (s System) own(local string) (string, bool) {
	if s.Root == "" {
		return filepath.ToSlash(local), true
	}
	inside, err := filepath.Rel(s.Root, local)
	return "/" + filepath.ToSlash(inside), err == nil && filepath.IsLocal(inside)
}

// follow returns the file that a local path leads to.
func (s System) follow(local string) (string, error) {
	if name, inside := s.own(local); inside {
		return s.local(name)
	}
	return filepath.EvalSymlinks(local)
}

// multiarch has Debian's names for the processors.
var multiarch = map[elf.Machine]string{elf.EM_X86_64: "x86_64-linux-gnu", elf.EM_AARCH64: "aarch64-linux-gnu"}

// usualFolders returns where a loader looks last. glibc's has that from ld.so.cache, which is made of the folders that
// ld.so.conf lists. Their subfolders for newer processors are passed over, since the app is to run on any.
func (s System) usualFolders(loader string, machine elf.Machine) []string {
	var names []string
	if isMusl(loader) {
		listed := s.read("/etc/" + strings.TrimSuffix(path.Base(loader), ".so.1") + ".path")
		names = strings.FieldsFunc(listed, func(c rune) bool { return c == ':' || c == '\n' })
	} else {
		names = append(s.configured("/etc/ld.so.conf", map[string]bool{}), "/lib/"+multiarch[machine], "/usr/lib/"+multiarch[machine], "/lib64", "/usr/lib64")
	}
	return s.folders(append(names, "/lib", "/usr/local/lib", "/usr/lib")...)
}

// read returns nothing for a file that cannot be read, which is how the loader takes its settings too.
func (s System) read(name string) string {
	local, err := s.local(name)
	if info, _ := os.Stat(local); err != nil || info == nil || !info.Mode().IsRegular() {
		return ""
	}
	content, _ := os.ReadFile(local)
	return string(content)
}

// configured returns the folders that a file like ld.so.conf lists.
func (s System) configured(name string, seen map[string]bool) (folders []string) {
	if seen[name] {
		return nil
	}
	seen[name] = true
	for line := range strings.Lines(s.read(name)) {
		line, _, _ = strings.Cut(line, "#")
		switch words := strings.Fields(line); {
		case len(words) > 1 && words[0] == "include":
			for _, glob := range words[1:] {
				if !path.IsAbs(glob) {
					glob = path.Join(path.Dir(name), glob)
				}
				for _, included := range s.glob(path.Clean(glob)) {
					folders = append(folders, s.configured(included, seen)...)
				}
			}
		case len(words) > 0 && path.IsAbs(words[0]):
			folders = append(folders, strings.TrimSpace(line))
		}
	}
	return folders
}

// glob takes a pattern in the last element only.
func (s System) glob(pattern string) (names []string) {
	for _, folder := range s.folders(path.Dir(pattern)) {
		matches, _ := fs.Glob(os.DirFS(folder), path.Base(pattern))
		for _, match := range matches {
			names = append(names, path.Join(path.Dir(pattern), match))
		}
	}
	return names
}

// open returns the object at a local path and its path without links. It is nil unless that is one for the processor:
// the loader too passes over any other.
func (s System) open(local string, machine elf.Machine) (*elfobject.Object, string) {
	real, err := s.follow(local)
	if err != nil {
		return nil, ""
	}
	info, err := os.Stat(real)
	if err != nil || !info.Mode().IsRegular() {
		return nil, ""
	}
	file, err := os.Open(real)
	if err != nil {
		return nil, ""
	}
	defer file.Close() //nolint:errcheck // only read
	o, err := elfobject.Read(file, info.Size(), charsetUsers...)
	if err != nil || o.Machine != machine {
		return nil, ""
	}
	return o, real
}
