// Package remote opens an archive on a web server, and fetches only the parts that are read.
//
// A [File] goes wherever package format takes an [io.ReaderAt]. It has a package of its own so that a program which reads only
// local archives does not link net/http.
package remote

import (
	"context"

	"github.com/sheaf/sheaf/internal/archive/remote"
)

// ErrChanged says that the server's file is no longer the one that was opened. Test for it with [errors.Is].
var ErrChanged = remote.ErrChanged

// Options adjust [Open]. The zero value is ready to use.
type Options struct {
	// Warn, unless nil, is told when the server sends no parts of a file, so that all of it has to be downloaded.
	Warn func(message string)
}

// File is a file on a web server. It is safe for concurrent use.
type File struct{ file *remote.File }

// Open fetches the start of the file at an http or https URL, which may hold a user's name and password.
// The end of ctx also ends later reads.
func Open(ctx context.Context, url string, options Options) (*File, error) {
	file, err := remote.Open(ctx, url, remote.Options{Notice: options.Warn})
	if err != nil {
		return nil, err
	}
	return &File{file}, nil
}

// Size returns the length of the file.
func (f *File) Size() int64 { return f.file.Size() }

// ReadAt is that of [io.ReaderAt]. It reads ahead, and tries again when a connection breaks.
func (f *File) ReadAt(p []byte, offset int64) (int, error) { return f.file.ReadAt(p, offset) }

// Close ends the requests under way, and removes what was downloaded.
func (f *File) Close() error { return f.file.Close() }
