// Package repair writes the records by which damage can be undone, and undoes it. docs/format-repair.md specifies them.
//
// There are two kinds. Sector parity is small, is written by default, and restores one lost sector of the container.
// Recovery data is asked for, and is a Reed-Solomon code over the whole file.
package repair

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
)

// sector is the unit in which disks lose data.
const sector = 4096

// forgiving reads zeros where a disk reports a bad sector, and past the end of a file that was cut short.
// Checksums then find that damage like any other.
type forgiving struct{ io.ReaderAt }

// Forgiving returns a reader for which a sector that the disk cannot read is zeros, and no error.
func Forgiving(r io.ReaderAt, size int64) *io.SectionReader {
	return io.NewSectionReader(forgiving{r}, 0, size)
}

func (f forgiving) ReadAt(p []byte, offset int64) (int, error) {
	for done := 0; done < len(p); {
		n, err := f.ReaderAt.ReadAt(p[done:], offset+int64(done))
		done += n
		lost := p[done:]
		if errors.As(err, new(*fs.PathError)) && !errors.Is(err, fs.ErrClosed) {
			lost = lost[:min(len(lost), sector-int((offset+int64(done))%sector))]
		} else if len(lost) > 0 && !errors.Is(err, io.EOF) {
			return done, err // A network that fails says nothing about the file.
		}
		clear(lost)
		done += len(lost)
	}
	return len(p), nil
}

// findLast offers each place where the signature stands to accept, from the end of the file back to stop.
func findLast(ctx context.Context, file *io.SectionReader, stop int64, signature string, accept func(at int64) bool) (found bool, err error) {
	const step = 64 << 10
	buffer := make([]byte, step+len(signature)-1)
	for end := file.Size(); end > max(stop, 0); end -= step {
		from := max(end-step, 0)
		window := buffer[:int(end-from)+len(signature)-1]
		if _, err := (forgiving{file}).ReadAt(window, from); err != nil || ctx.Err() != nil {
			return false, errors.Join(err, ctx.Err())
		}
		for at := bytes.LastIndex(window, []byte(signature)); at >= 0; at = bytes.LastIndex(window[:at], []byte(signature)) {
			if accept(from + int64(at)) {
				return true, nil
			}
		}
	}
	return false, nil
}

// eachBlock cuts all of r into blocks. The last may be short.
func eachBlock(r io.Reader, size int, use func(i int, block []byte) error) error {
	buffer := make([]byte, 64*size)
	for i := 0; ; {
		n, err := io.ReadFull(r, buffer)
		for from := 0; from < n; from, i = from+size, i+1 {
			if err := use(i, buffer[from:min(from+size, n)]); err != nil {
				return err
			}
		}
		if err == io.EOF || err == io.ErrUnexpectedEOF {
			return nil
		} else if err != nil {
			return err
		}
	}
}

func ceilDiv[N int | int64](n, d N) N { return (n + d - 1) / d }
