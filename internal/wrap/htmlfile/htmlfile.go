// Package htmlfile carries a container inside an HTML page, and finds it there again.
//
// A page is a label of fixed length, a head (the reader: see package htmlpage), and the container in
// comments of equal length, so that any byte of it can be found by arithmetic. See docs/format-html.md.
package htmlfile

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/sheaf/sheaf/internal/decode/fault"
)

// MaxSize bounds the container in a page. A browser holds all of the page in memory.
const MaxSize = 512 << 20

const (
	// maxInflated bounds a container that a page carries gzipped, as the reader's clones do.
	maxInflated = 64 << 20
	maxHead     = 1 << 20

	commentOpen   = "<!--"
	commentClose  = "-->"
	commentGroups = 4096
	commentBytes  = commentGroups * groupBytes
	commentLength = len(commentOpen) + commentGroups*groupDigits + len(commentClose)

	signature   = "<!doctype html><!--sheaf "
	labelFormat = signature + "%c %08x %08x %08x-->"
	labelLength = len(signature) + 1 + 3*9 + len(commentClose)

	formPlain   = 'p'
	formGzipped = 'z'
)

// label is the start of a page.
type label struct {
	form                    rune
	size, headSize, headCRC uint32
}

func (l label) String() string {
	return fmt.Sprintf(labelFormat, l.form, l.size, l.headSize, l.headCRC)
}

// start is the offset in the page of the first comment of the container.
func (l label) start() int64 { return int64(labelLength) + int64(l.headSize) }

// groupOffset is the offset in the page of a group's digits.
func (l label) groupOffset(group int64) int64 {
	return l.start() + group/commentGroups*int64(commentLength) + int64(len(commentOpen)) + group%commentGroups*groupDigits
}

// end is the length of the page.
func (l label) end() int64 {
	if l.size == 0 {
		return l.start()
	}
	return l.groupOffset(int64(l.size-1)/groupBytes) + groupDigits + int64(len(commentClose))
}

// Write writes a page of the given head and container.
func Write(w io.Writer, head []byte, container *io.SectionReader) error {
	size := container.Size()
	if size > MaxSize {
		return fmt.Errorf("an HTML file holds at most %d MiB, and this archive has %d", MaxSize>>20, (size-1)>>20+1)
	}
	if len(head) > maxHead {
		return errors.New("the title is too long for an HTML file")
	}
	text := []byte(label{formPlain, uint32(size), uint32(len(head)), crc32.ChecksumIEEE(head)}.String())
	if _, err := w.Write(append(text, head...)); err != nil {
		return err
	}
	data := make([]byte, commentBytes)
	for off := int64(0); off < size; off += commentBytes {
		data = data[:min(commentBytes, size-off)]
		if err := readFull(container, data, off); err != nil {
			return err
		}
		text = AppendComment(text[:0], data)
		if _, err := w.Write(text); err != nil {
			return err
		}
	}
	return nil
}

// Open returns the container in a page of the given size; ok is false if r is not one of our pages.
// If the page was cut short, the error comes with what is left of the container, for salvage.
func Open(r io.ReaderAt, size int64) (container io.ReaderAt, containerSize int64, ok bool, err error) {
	l, ok, err := readLabel(r, size)
	if !ok || err != nil {
		return nil, 0, ok, err
	}
	data := &embedded{r, l, int64(l.size)}
	if size < l.end() {
		text := max(size-l.start(), 0)
		last := max(text%int64(commentLength)-int64(len(commentOpen)), 0) / groupDigits
		data.size = min(data.size, text/int64(commentLength)*commentBytes+last*groupBytes)
		err = cutShort(l, size)
	}
	if l.form == formPlain {
		return data, data.size, true, err
	}
	inflated, inflateErr := inflate(io.NewSectionReader(data, 0, data.size))
	if err == nil {
		err = inflateErr
	}
	return bytes.NewReader(inflated), int64(len(inflated)), true, err
}

// Check verifies what the container's own checksums do not cover and a browser depends on: the head,
// and the ends of each comment. It has nothing to say about a file that is not one of our pages.
func Check(r io.ReaderAt, size int64) error {
	l, ok, err := readLabel(r, size)
	if !ok || err != nil {
		return err
	}
	if size < l.end() {
		return cutShort(l, size)
	}
	text := make([]byte, max(int(l.headSize), commentLength))
	if err := readFull(r, text[:l.headSize], int64(labelLength)); err != nil {
		return err
	}
	if crc32.ChecksumIEEE(text[:l.headSize]) != l.headCRC {
		return fault.New(fault.Damaged, "the reader in the HTML file fails its checksum")
	}
	for off := l.start(); off < l.end(); off += int64(commentLength) {
		text = text[:min(int64(commentLength), l.end()-off)]
		if err := readFull(r, text, off); err != nil {
			return err
		}
		if !bytes.HasPrefix(text, []byte(commentOpen)) || !bytes.HasSuffix(text, []byte(commentClose)) {
			return fault.New(fault.Damaged, fmt.Sprintf("the comment at byte %d of the HTML file is broken", off))
		}
	}
	return nil
}

func cutShort(l label, size int64) error {
	return fault.New(fault.Damaged, fmt.Sprintf("the HTML file is cut short, at %d of %d bytes", size, l.end()))
}

func readLabel(r io.ReaderAt, size int64) (l label, ok bool, err error) {
	text := make([]byte, min(max(size, 0), int64(labelLength)))
	if err := readFull(r, text, 0); err != nil || !bytes.HasPrefix(text, []byte(signature)) {
		return l, false, err
	}
	_, err = fmt.Sscanf(string(text), labelFormat, &l.form, &l.size, &l.headSize, &l.headCRC)
	switch {
	case err != nil || l.String() != string(text):
		return l, true, fault.New(fault.Damaged, "the label of the HTML file is unreadable")
	case l.form != formPlain && l.form != formGzipped:
		return l, true, fault.New(fault.Unsupported, "the HTML file holds its container in an unknown form")
	case l.size > MaxSize || l.headSize > maxHead:
		return l, true, fault.New(fault.TooLarge, "the label of the HTML file claims too many bytes")
	}
	return l, true, nil
}

// inflate returns what it could inflate, also on an error.
func inflate(r *io.SectionReader) ([]byte, error) {
	var out bytes.Buffer
	z, err := gzip.NewReader(r)
	if err == nil {
		// Sized by the stream's own claim, so that growing does not hold the bytes twice.
		var tail [4]byte
		if readFull(r, tail[:], r.Size()-4) == nil {
			claim := int64(tail[0]) | int64(tail[1])<<8 | int64(tail[2])<<16 | int64(tail[3])<<24
			out.Grow(int(min(claim, maxInflated, r.Size()*maxDeflateRatio)) + bytes.MinRead + 1)
		}
		_, err = out.ReadFrom(io.LimitReader(z, maxInflated+1))
	}
	if out.Len() > maxInflated {
		return nil, fault.New(fault.TooLarge, fmt.Sprintf("the gzipped container inflates past %d MiB", maxInflated>>20))
	}
	if err != nil {
		return out.Bytes(), fault.New(fault.Damaged, "the gzipped container does not inflate: "+err.Error())
	}
	return out.Bytes(), nil
}

const maxDeflateRatio = 1032

func readFull(r io.ReaderAt, p []byte, off int64) error {
	if len(p) == 0 {
		return nil
	}
	n, err := r.ReadAt(p, off)
	if n == len(p) {
		return nil
	}
	if err == nil || errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

// embedded reads the bytes that a page's comments spell. It is safe for concurrent use.
type embedded struct {
	page  io.ReaderAt
	label label
	size  int64
}

// maxRead bounds the bytes decoded from one read of the page, which may be one HTTP request.
const maxRead = 4 << 20

func (e *embedded) ReadAt(p []byte, off int64) (n int, err error) {
	if off < 0 {
		return 0, errors.New("negative offset")
	}
	if left := max(e.size-off, 0); int64(len(p)) > left {
		p, err = p[:left], io.EOF
	}
	for n < len(p) {
		part := p[n:min(n+maxRead, len(p))]
		if err := e.decode(part, off+int64(n)); err != nil {
			return n, err
		}
		n += len(part)
	}
	return n, err
}

func (e *embedded) decode(p []byte, off int64) error {
	first, last := off/groupBytes, (off+int64(len(p))-1)/groupBytes
	start := e.label.groupOffset(first)
	text := make([]byte, e.label.groupOffset(last)+groupDigits-start)
	if err := readFull(e.page, text, start); err != nil {
		return err
	}
	skip := off % groupBytes
	for i := first; i <= last; i++ {
		group := decodeGroup(text[e.label.groupOffset(i)-start:])
		p = p[copy(p, group[skip:groupBytes]):]
		skip = 0
	}
	return nil
}
