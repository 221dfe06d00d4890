package input

import (
	"bytes"
	"io"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/sheaf/sheaf/internal/decode/container"
)

// The modes of files that have none worth keeping.
const plainFile, plainProgram = 0o644, 0o755

// withPlainModes returns the files with nothing left of their modes but whether each is executable, as Git keeps them.
func withPlainModes(files Files) Files {
	files = slices.Clone(files)
	for i := range files {
		if f := &files[i]; f.Kind != container.Link {
			f.Mode = plainMode(f.Kind == container.Folder || f.Mode&0o100 != 0)
		}
	}
	return files
}

func plainMode(isExecutable bool) uint16 {
	if isExecutable {
		return plainProgram
	}
	return plainFile
}

// Added lists files that are not the user's, with their folders: some of this machine's by their paths, and some that were made.
// They have no times, so that the archive depends on their bytes alone. They are yet to be surveyed.
func Added(local map[string]string, made map[string][]byte) (Files, error) {
	var files []File
	for name, at := range local {
		info, err := os.Stat(at)
		if err != nil {
			return nil, err
		}
		files = append(files, File{
			Entry: container.Entry{Name: name, Size: info.Size(), Mode: plainMode(info.Mode()&0o100 != 0)},
			Bytes: &listed{os.DirFS(filepath.Dir(at)), filepath.Base(at), info.Size(), info.ModTime()},
		})
	}
	for name, content := range made {
		size := int64(len(content))
		files = append(files, File{
			Entry: container.Entry{Name: name, Size: size, Mode: plainFile}, Bytes: Held(io.NewSectionReader(bytes.NewReader(content), 0, size)),
		})
	}
	folders := map[string]bool{".": true}
	for _, f := range slices.Clone(files) {
		for name := path.Dir(f.Name); !folders[name]; name = path.Dir(name) {
			folders[name] = true
			files = append(files, File{Entry: container.Entry{Name: name, Kind: container.Folder, Mode: plainProgram}})
		}
	}
	return Files{}.With(files...), nil
}

// LocalPath returns where a file is on this machine, with no link in the path, or "" if it is in no file of the system's.
func (f *File) LocalPath() string {
	l, isListed := f.Bytes.(*listed)
	if !isListed {
		return ""
	}
	opened, err := l.fsys.Open(l.name)
	if err != nil {
		return ""
	}
	defer opened.Close() //nolint:errcheck // nothing is read
	file, isLocal := opened.(*os.File)
	if !isLocal {
		return ""
	}
	name, err := filepath.Abs(file.Name())
	if err == nil {
		name, err = filepath.EvalSymlinks(name)
	}
	if err != nil {
		return ""
	}
	return name
}
