package format

import (
	"io"
	"io/fs"

	"github.com/sheaf/sheaf/internal/archive"
)

type file struct {
	*io.SectionReader
	info fileInfo
}

func newFile(a *archive.Archive, info fileInfo) *file {
	return &file{a.Content(info.entry), info}
}

func (f *file) Stat() (fs.FileInfo, error) { return f.info, nil }
func (f *file) Close() error               { return nil }

type folder struct {
	archive *Archive
	info    fileInfo
	listed  bool
	rest    []fs.DirEntry
}

func (f *folder) Stat() (fs.FileInfo, error) { return f.info, nil }
func (f *folder) Close() error               { return nil }

func (f *folder) Read([]byte) (int, error) {
	return 0, &fs.PathError{Op: "read", Path: f.info.path, Err: errIsFolder}
}

func (f *folder) ReadDir(n int) (children []fs.DirEntry, err error) {
	if !f.listed {
		f.rest, err = f.archive.ReadDir(f.info.path)
		if err != nil {
			return nil, err
		}
		f.listed = true
	}
	if n > 0 && len(f.rest) == 0 {
		return nil, io.EOF
	}
	if n <= 0 || n > len(f.rest) {
		n = len(f.rest)
	}
	children, f.rest = f.rest[:n:n], f.rest[n:]
	return children, nil
}
