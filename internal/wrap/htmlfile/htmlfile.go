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
	"slices"

	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/htmlbody"
)

// MaxSize bounds the container in a page. A browser holds all of the page in memory.
const MaxSize = 512 << 20

const (
	// maxInflated bounds a container that a page carries gzipped, as the reader's clones do.
	maxInflated = 64 << 20
	maxHead     = 1 << 20

	commentOpen   = htmlbody.CommentOpen
	commentClose  = htmlbody.CommentClose
	commentGroups = htmlbody.CommentGroups
	commentBytes  = commentGroups * groupBytes
	commentLength = htmlbody.CommentLength
)

// Write writes a page of the given head and container.
func Write(w io.Writer, head []byte, container *io.SectionReader) error {
	size := container.Size()
	if size > MaxSize {
		return fmt.Errorf("an HTML file holds at most %d MiB, and this archive has %d", MaxSize>>20, (size-1)>>20+1)
	}
	head = append(slices.Clip(head), bodyMark...)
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
	p, ok, err := openPage(r, size)
	if !ok || err != nil {
		return nil, 0, ok, err
	}
	data := &embedded{p, int64(p.size)}
	if err = p.checkLength(); err != nil {
		data.size = min(data.size, p.bytesLeft())
	}
	if !p.isGzipped() {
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
	p, ok, err := openPage(r, size)
	if !ok || err != nil {
		return err
	}
	if err := p.checkLength(); err != nil {
		return err
	}
	head := make([]byte, p.start-int64(labelLength))
	if err := readFull(p.text, head, int64(labelLength)); err != nil {
		return err
	}
	if len(head) != int(p.headSize) || crc32.ChecksumIEEE(head) != p.headCRC {
		return fault.New(fault.Damaged, "the reader in the HTML file fails its checksum")
	}
	text := make([]byte, commentLength)
	for off := p.start; off < p.end(); off += int64(commentLength) {
		text = text[:min(int64(commentLength), p.end()-off)]
		if err := readFull(p.text, text, off); err != nil {
			return err
		}
		if !bytes.HasPrefix(text, []byte(commentOpen)) || !bytes.HasSuffix(text, []byte(commentClose)) {
			return fault.New(fault.Damaged, fmt.Sprintf("the comment at byte %d of the HTML file is broken", off))
		}
	}
	return p.checkPadding()
}

// checkPadding verifies the end of the last group, which is no part of the container.
func (p *page) checkPadding() error {
	padding := make([]byte, (groupBytes-p.size%groupBytes)%groupBytes)
	padded := &embedded{p, int64(p.size) + int64(len(padding))}
	if err := readFull(padded, padding, int64(p.size)); err != nil {
		return err
	}
	if bytes.Count(padding, []byte{0}) != len(padding) {
		return fault.New(fault.Damaged, "the last digits of the HTML file are wrong")
	}
	return nil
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
