package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/archive"
)

// inputs are the PATHs of a command as one file system. Unlike os.DirFS, it takes names that are not UTF-8.
type inputs struct {
	lone  string            // a folder that is stored by its contents
	paths map[string]string // or else each PATH, by its base name
	top   []fs.DirEntry
	// outputs are older outputs by their names, each of which is hidden if it is an archive.
	outputs map[string]fs.FileInfo
}

func newInputs(paths []string, outputs ...string) (*inputs, error) {
	in := &inputs{paths: map[string]string{}, outputs: map[string]fs.FileInfo{}}
	for _, output := range outputs {
		if info, err := os.Stat(behindLinks(output)); err == nil && isFile(info) {
			in.outputs[output] = info
		}
	}
	for _, path := range paths {
		// A PATH that is a link stands for what it leads to.
		info, err := os.Stat(path)
		if err != nil {
			return nil, err
		}
		if !info.IsDir() && !isFile(info) {
			return nil, withHint(fmt.Errorf("%s: is not a file or a folder", path), "save what it gives to a file, and pack that")
		}
		if len(paths) == 1 && info.IsDir() {
			in.lone = path
			break
		}
		absolute, err := filepath.Abs(path)
		if err != nil {
			return nil, err
		}
		name := filepath.Base(absolute)
		if other, taken := in.paths[name]; taken {
			return nil, usagef("%s and %s would both be stored as %s: pack a folder that holds them", other, path, name)
		}
		in.paths[name], in.top = path, append(in.top, fs.FileInfoToDirEntry(renamed{info, name}))
	}
	return in, nil
}

// isFile reports whether what os.Stat describes is an ordinary file. On Windows, Go calls irregular those that
// a driver manages, such as the files of OneDrive.
func isFile(info fs.FileInfo) bool { return info.Mode().Type()&^fs.ModeIrregular == 0 }

type renamed struct {
	fs.FileInfo
	name string
}

func (r renamed) Name() string { return r.name }

// topFolder describes the folder that holds several PATHs, which is nowhere on disk.
type topFolder struct{}

func (topFolder) Name() string       { return "." }
func (topFolder) Size() int64        { return 0 }
func (topFolder) Mode() fs.FileMode  { return fs.ModeDir | 0o755 }
func (topFolder) ModTime() time.Time { return time.Time{} }
func (topFolder) IsDir() bool        { return true }
func (topFolder) Sys() any           { return nil }

// path does not clean what it joins, since ".." after a link is not the folder before it.
func (in *inputs) path(name string) string {
	root, rest := in.lone, name
	if root == "" {
		first, after, _ := strings.Cut(name, "/")
		root, rest = in.paths[first], after
	}
	if rest == "" || rest == "." {
		return root
	}
	return strings.TrimSuffix(root, string(filepath.Separator)) + string(filepath.Separator) + filepath.FromSlash(rest)
}

func (in *inputs) Open(name string) (fs.File, error)      { return os.Open(in.path(name)) }
func (in *inputs) Lstat(name string) (fs.FileInfo, error) { return os.Lstat(in.path(name)) }

func (in *inputs) ReadLink(name string) (string, error) {
	target, err := os.Readlink(in.path(name))
	return filepath.ToSlash(target), err
}

func (in *inputs) Stat(name string) (fs.FileInfo, error) {
	if name == "." && in.lone == "" {
		return topFolder{}, nil
	}
	return os.Stat(in.path(name))
}

func (in *inputs) ReadDir(name string) ([]fs.DirEntry, error) {
	if name == "." && in.lone == "" {
		return in.top, nil
	}
	children, err := os.ReadDir(in.path(name))
	if err != nil {
		return children, err
	}
	for output, older := range in.outputs {
		i := slices.IndexFunc(children, func(child fs.DirEntry) bool { return child.Name() == older.Name() })
		if i < 0 {
			continue
		}
		if info, statErr := children[i].Info(); statErr == nil && os.SameFile(info, older) {
			children, err = slices.Delete(children, i, i+1), errors.Join(err, checkOlderOutput(output, older.Size()))
		}
	}
	return children, err
}

// checkOlderOutput lets an earlier archive be replaced, but none of the files that are being packed.
func checkOlderOutput(name string, size int64) error {
	f, err := os.Open(name)
	if err != nil {
		return err
	}
	defer f.Close() //nolint:errcheck // only read
	if _, err := archive.Open(f, size); errors.Is(err, format.ErrNotArchive) && size > 0 {
		return fmt.Errorf("%s: is one of the files to pack, so it cannot be the output", name)
	}
	return nil
}
