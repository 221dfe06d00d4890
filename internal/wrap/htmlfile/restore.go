package htmlfile

import (
	"bytes"
	"io"
	"sort"
)

// These undo what editors and transfers do to text, as a browser does before it parses a page.

// withoutEncoding takes off a byte order mark, and narrows UTF-16 to the ASCII that it spells.
func withoutEncoding(file *io.SectionReader) (*io.SectionReader, error) {
	const utf8Mark, littleEndianMark, bigEndianMark = "\xef\xbb\xbf", "\xff\xfe", "\xfe\xff"
	first, err := readUpTo(file, 0, len(utf8Mark))
	units := (file.Size() - int64(len(littleEndianMark))) / 2
	switch {
	case bytes.HasPrefix(first, []byte(utf8Mark)):
		return io.NewSectionReader(file, int64(len(utf8Mark)), file.Size()-int64(len(utf8Mark))), nil
	case bytes.HasPrefix(first, []byte(littleEndianMark)):
		return io.NewSectionReader(narrowed{file, 0}, 1, units), nil
	case bytes.HasPrefix(first, []byte(bigEndianMark)):
		return io.NewSectionReader(narrowed{file, 1}, 1, units), nil
	}
	return file, err
}

// narrowed reads the low byte of each unit of UTF-16.
type narrowed struct {
	wide    io.ReaderAt
	lowByte int
}

func (n narrowed) ReadAt(p []byte, off int64) (int, error) {
	units := make([]byte, 2*len(p))
	if err := readFull(n.wide, units, 2*off); err != nil {
		return 0, err
	}
	for i := range p {
		p[i] = units[2*i+n.lowByte]
	}
	return len(p), nil
}

const (
	// firstLineEnd is how far into a page of the first release a line has surely ended.
	firstLineEnd = 256
	// restoredBlock is the stretch of a file whose line ends are restored at once.
	restoredBlock = 256 << 10
)

// withoutCarriageReturns turns CRLF and CR into LF, if the first line ends in one of them. That takes one pass over the file.
func withoutCarriageReturns(file *io.SectionReader) (*io.SectionReader, error) {
	first, err := readUpTo(file, 0, firstLineEnd)
	if err != nil || bytes.IndexByte(first, '\r') < 0 {
		return file, err
	}
	r := &restored{file: file, starts: []int64{0}}
	var size int64
	for i := 0; int64(i)*restoredBlock < file.Size(); i++ {
		block, err := r.block(i)
		if err != nil {
			return nil, err
		}
		size += int64(len(block))
		r.starts = append(r.starts, size)
	}
	return io.NewSectionReader(r, 0, size), nil
}

// restored reads a file with LF for each line end.
type restored struct {
	file   *io.SectionReader
	starts []int64 // where each block of the file starts, once restored
}

func (r *restored) block(i int) ([]byte, error) {
	// One more byte shows whether the block ends inside a CRLF, which then counts in the next block.
	text, err := readUpTo(r.file, int64(i)*restoredBlock, restoredBlock+1)
	if len(text) > restoredBlock {
		if bytes.HasSuffix(text, []byte("\r\n")) {
			text = text[:restoredBlock-1]
		} else {
			text = text[:restoredBlock]
		}
	}
	return bytes.ReplaceAll(bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n")), err
}

func (r *restored) ReadAt(p []byte, off int64) (n int, err error) {
	for i := sort.Search(len(r.starts), func(i int) bool { return r.starts[i] > off }) - 1; n < len(p); i++ {
		if i+1 >= len(r.starts) {
			return n, io.EOF
		}
		block, err := r.block(i)
		if err != nil {
			return n, err
		}
		if int64(len(block)) != r.starts[i+1]-r.starts[i] {
			return n, io.ErrUnexpectedEOF // the file has changed since it was opened
		}
		n += copy(p[n:], block[off+int64(n)-r.starts[i]:])
	}
	return n, nil
}

// readUpTo reads length bytes, or fewer where the file ends.
func readUpTo(file *io.SectionReader, off int64, length int) ([]byte, error) {
	text := make([]byte, max(min(int64(length), file.Size()-off), 0))
	return text, readFull(file, text, off)
}
