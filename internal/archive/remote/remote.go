// Package remote reads a file on a web server through Range requests (RFC 9110, section 14).
package remote

import (
	"context"
	"errors"
	"io"
	"net/url"
	"strings"
	"time"
)

// ErrChanged means that the server's file is no longer the one that was opened.
var ErrChanged = errors.New("the file changed on the server while it was being read; try again")

// Options adjust Open. The zero value is ready to use.
type Options struct {
	// Notice is told, in one line, when the whole file has to be downloaded.
	Notice func(string)
	// Stall is how long the server may send nothing before a request is given up. It defaults to 15 seconds.
	Stall time.Duration
	// Pause is the wait before the first retry, which doubles for each further one. It defaults to 200 ms.
	Pause time.Duration
}

// File is a file on a web server. It is safe for concurrent use.
type File struct {
	origin *origin
	cache  *cache
}

// IsURL reports whether name is an http or https URL, as opposed to a path.
func IsURL(name string) bool {
	scheme, _, found := strings.Cut(name, "://")
	return found && (strings.EqualFold(scheme, "http") || strings.EqualFold(scheme, "https"))
}

// Open fetches the start of the file, and so learns its size. Ending ctx also ends later reads.
// Errors leave it to the caller to name the address.
func Open(ctx context.Context, address string, options Options) (*File, error) {
	u, err := url.Parse(address)
	if err != nil && Password(address) != "" {
		// The parser's own error would quote a part of the password.
		return nil, errors.New("it is no valid URL; in a password, write / ? # % and a space as %2F %3F %23 %25 %20")
	}
	if err != nil {
		return nil, withoutURL(err)
	}
	o := newOrigin(ctx, u, options)
	head := make([]byte, minWindow)
	if err := o.fetch(head, 0); err != nil {
		return nil, errors.Join(err, o.close())
	}
	size := o.version.size
	return &File{o, newCache(o.fetch, size, head[:min(size, minWindow)])}, nil
}

// Size returns the length of the file.
func (f *File) Size() int64 { return f.cache.size }

// ReadAt implements io.ReaderAt.
func (f *File) ReadAt(p []byte, off int64) (int, error) {
	if off < 0 {
		return 0, errors.New("negative offset")
	}
	if whole := f.origin.whole.Load(); whole != nil {
		return whole.Reader().ReadAt(p, off)
	}
	want := int(min(int64(len(p)), max(f.Size()-off, 0)))
	n, err := f.cache.read(p[:want], off)
	if err == nil && n < len(p) {
		err = io.EOF
	}
	return n, err
}

// Close ends the requests under way, and removes the temporary file if there is one.
func (f *File) Close() error { return f.origin.close() }
