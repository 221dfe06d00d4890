// Package format reads sheaf archives: executables, HTML files and bare containers alike, without running them.
//
// An [Archive] is an [fs.FS]. Each page of a text file decodes on its own, and whatever is read
// has passed its checksum first. Package remote opens a URL for it.
package format

import (
	"context"
	"io"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/fault"
)

// Errors to test for with [errors.Is].
var (
	// ErrNotArchive says that a file holds no archive.
	ErrNotArchive error = fault.NotArchive
	// ErrDamaged says that an archive was cut short or changed.
	ErrDamaged error = fault.Damaged
	// ErrUnsupported says that an archive was made by a later version of sheaf.
	ErrUnsupported error = fault.Unsupported
	// ErrTooLarge says that an archive is past one of the format's limits.
	ErrTooLarge error = fault.TooLarge
)

// Archive is an open archive. It is safe for concurrent use.
//
// It follows symbolic links that stay inside it. Beyond [fs.ValidPath], it takes names that are not valid UTF-8.
type Archive archive.Archive

// Open reads the archive in r, which has the given size. It reads only the header;
// r must stay open and unchanged for as long as the archive is used.
func Open(r io.ReaderAt, size int64) (*Archive, error) {
	a, err := archive.Open(r, size)
	return (*Archive)(a), err
}

func (a *Archive) inner() *archive.Archive { return (*archive.Archive)(a) }

// Title returns the title that the archive was packed with, if any.
func (a *Archive) Title() string { return a.inner().Container().Title }

// Check verifies every checksum and decodes every file.
func (a *Archive) Check(ctx context.Context) error { return a.inner().Check(ctx, nil) }
