// Package sections puts a file together from parts, without copying them.
package sections

import (
	"bytes"
	"io"
)

// Of returns a section that reads b.
func Of(b []byte) *io.SectionReader { return io.NewSectionReader(bytes.NewReader(b), 0, int64(len(b))) }

// Join returns a section that reads the given ones end to end.
func Join(parts ...*io.SectionReader) *io.SectionReader {
	var size int64
	for _, s := range parts {
		size += s.Size()
	}
	return io.NewSectionReader(joined(parts), 0, size)
}

type joined []*io.SectionReader

func (j joined) ReadAt(p []byte, offset int64) (n int, err error) {
	for _, s := range j {
		if want := min(int64(len(p)-n), s.Size()-offset); want > 0 {
			got, err := s.ReadAt(p[n:][:want], offset)
			n += got
			if int64(got) < want {
				return n, err
			}
		}
		offset = max(0, offset-s.Size())
	}
	return n, nil
}
