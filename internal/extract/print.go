package extract

import (
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/fault"
)

// Why a path cannot be printed.
const (
	ErrAbsent   fault.Text = "not in the archive"
	errIsFolder fault.Text = "it is a folder"
)

// FindFile returns the regular file that a user means by a path, through any symbolic links.
func FindFile(find container.Finder, path string) (*container.Entry, error) {
	e, err := container.Resolve(find, container.Clean(path), true, nil)
	switch {
	case err != nil:
		return nil, err
	case e == nil:
		return nil, ErrAbsent
	case e.Kind == container.Folder:
		return nil, errIsFolder
	}
	return e, nil
}

// Print gives write the bytes of a file, or of the chosen pages, a piece at a time.
func Print(r *container.Reader, e *container.Entry, pages container.Pages, write func([]byte) error) error {
	if err := pages.Check(e); err != nil {
		return err
	}
	for i := range e.Pieces {
		if p := &e.Pieces[i]; pages.Has(p.Number) {
			b, err := r.Bytes(p)
			if err == nil {
				err = write(b)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}
