package input

import (
	"errors"
	"io"
	"strings"
)

// ReadInAnyOrder lends the file's bytes, of which there may be none. It suits a few reads: in a large file that cannot seek,
// each starts from the top.
func (f *File) ReadInAnyOrder(visit func(io.ReaderAt) error) error {
	if f.Bytes == nil {
		return visit(strings.NewReader(""))
	}
	o, err := f.open()
	if errors.Is(err, errCannotSeek) {
		return visit(fromTheTop{f.Bytes})
	} else if err != nil {
		return err
	}
	defer o.close()
	return visit(o)
}

type fromTheTop struct{ Bytes }

func (b fromTheTop) ReadAt(p []byte, offset int64) (n int, err error) {
	failure := b.Read(func(r io.Reader) error {
		_, err = io.CopyN(io.Discard, r, offset)
		if err == nil {
			n, err = io.ReadFull(r, p)
		}
		return nil
	})
	switch {
	case failure != nil:
		return n, failure
	case errors.Is(err, io.ErrUnexpectedEOF):
		return n, io.EOF
	}
	return n, err
}
