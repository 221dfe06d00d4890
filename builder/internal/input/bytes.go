package input

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"time"
)

// Bytes is the content of a file, wherever that lies. Its methods may be called again, and from any goroutine.
type Bytes interface {
	// Read lends a reader that starts at the first byte.
	Read(visit func(io.Reader) error) error
	// open gives the bytes in any order, or fails with errCannotSeek.
	open() (opened, error)
}

// opened is a file's bytes, open for reading in any order.
type opened struct {
	io.ReaderAt
	close func()
}

// errCannotSeek leaves a file to be coded plainly.
var errCannotSeek = errors.New("it cannot be read out of order")

// ErrChanged returns the error for a file that is no longer as it was listed.
func ErrChanged(name string) error {
	return fmt.Errorf("%s: changed while it was being packed", name)
}

// Held returns the Bytes of what is in memory or in a temporary file.
func Held(r *io.SectionReader) Bytes { return held{r} }

type held struct{ all *io.SectionReader }

func (h held) Read(visit func(io.Reader) error) error {
	return visit(io.NewSectionReader(h.all, 0, h.all.Size()))
}

func (h held) open() (opened, error) { return opened{h.all, func() {}}, nil }

// listed is a file of a file system, with the size and the time that it was listed with.
type listed struct {
	fsys     fs.FS
	name     string
	size     int64
	modified time.Time
}

func (l *listed) Read(visit func(io.Reader) error) (err error) {
	f, err := l.fsys.Open(l.name)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, f.Close()) }()
	if err := visit(&sizedReader{f, l.name, l.size}); err != nil {
		return err
	}
	now, err := f.Stat()
	if err == nil && (now.Size() != l.size || !now.ModTime().Equal(l.modified)) {
		err = ErrChanged(l.name)
	}
	return err
}

func (l *listed) open() (opened, error) {
	f, err := l.fsys.Open(l.name)
	if err != nil {
		return opened{}, err
	}
	closeFile := func() { _ = f.Close() } // only read
	if r, seekable := f.(io.ReaderAt); seekable {
		return opened{r, closeFile}, nil
	}
	closeFile()
	return opened{}, errCannotSeek
}

// sizedReader fails unless its file ends just where it should.
type sizedReader struct {
	file fs.File
	name string
	left int64
}

func (r *sizedReader) Read(p []byte) (int, error) {
	n, err := r.file.Read(p)
	r.left -= int64(n)
	if r.left < 0 || r.left > 0 && errors.Is(err, io.EOF) {
		return 0, ErrChanged(r.name)
	}
	return n, err
}

// Head returns the first bytes of a file, of which there may be fewer than size.
func (f *File) Head(size int64) (head []byte, err error) {
	if f.Bytes == nil {
		return nil, nil
	}
	err = f.Bytes.Read(func(r io.Reader) (err error) {
		head, err = io.ReadAll(io.LimitReader(r, size))
		return err
	})
	return head, err
}

// open reads a file into memory if its file system cannot seek, unless it is large.
func (f *File) open() (opened, error) {
	const maxLoaded = 64 << 20
	if o, err := f.Bytes.open(); !errors.Is(err, errCannotSeek) || f.Size > maxLoaded {
		return o, err
	}
	data := make([]byte, f.Size)
	err := f.Bytes.Read(func(r io.Reader) error {
		_, err := io.ReadFull(r, data)
		return err
	})
	return opened{bytes.NewReader(data), func() {}}, err
}

// InAnyOrder lends the file's bytes to use. It does nothing with a file that cannot be read out of order.
func (f *File) InAnyOrder(use func(io.ReaderAt) error) error {
	o, err := f.open()
	if errors.Is(err, errCannotSeek) {
		return nil
	}
	if err != nil {
		return err
	}
	defer o.close()
	return use(o)
}

// OpenFiles keeps the last few files open. One that is in an archive holds a decoded chunk, which is slow to get again.
type OpenFiles struct{ recent []openFile }

type openFile struct {
	file *File
	opened
}

// ReadAt fills into from a file.
func (o *OpenFiles) ReadAt(f *File, into []byte, offset int64) error {
	r, err := o.use(f)
	if err != nil {
		return err
	}
	switch n, err := r.ReadAt(into, offset); {
	case n == len(into):
		return nil
	case errors.Is(err, io.EOF):
		return ErrChanged(f.Name)
	default:
		return err
	}
}

// use makes a file the most recent one.
func (o *OpenFiles) use(f *File) (r opened, err error) {
	const kept = 6
	if i := slices.IndexFunc(o.recent, func(r openFile) bool { return r.file == f }); i >= 0 {
		r = o.recent[i].opened
		o.recent = slices.Delete(o.recent, i, i+1)
	} else {
		r, err = f.open()
	}
	if err != nil {
		return r, err
	}
	o.recent = append(o.recent, openFile{f, r})
	if len(o.recent) > kept {
		o.recent[0].close()
		o.recent = slices.Delete(o.recent, 0, 1)
	}
	return r, nil
}

// Close closes those that are still open.
func (o *OpenFiles) Close() {
	for _, f := range o.recent {
		f.close()
	}
	o.recent = nil
}
