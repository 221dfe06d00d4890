package streams

import (
	"bytes"
	"encoding/binary"
	"io"
)

const (
	zipMagic   = "PK\x03\x04"
	gzipMagic  = "\x1f\x8b\x08"
	pngMagic   = "\x89PNG\r\n\x1a\n"
	pdfKeyword = "stream"
)

// candidate is a place where a stream may start.
type candidate struct {
	signature int64
	// spans hold the stream, and may go on past its end.
	spans []span
	hint  hint
}

// signatures lead to streams. All are looked for in any file, since one kind often holds another as it is.
var signatures = [...]struct {
	magic string
	parse func(file *io.SectionReader, at int64) (spans []span, h hint)
}{
	{pdfKeyword, afterPDFKeyword}, {zipMagic, afterZipHeader}, {gzipMagic, afterGzipHeader}, {pngMagic, inPNG},
}

// scanner finds the signatures in a file, a block at a time.
type scanner struct {
	file  *io.SectionReader
	block *[]byte
	start int64 // of the block
	// found has the next place of each signature in the block, or the block's length.
	found  [len(signatures)]int
	loaded bool
}

// next returns the first candidate whose signature is at from or later.
func (s *scanner) next(from int64) (candidate, bool) {
	const blockSize, overlap = 256 << 10, len(pngMagic)
	for from < s.file.Size() {
		if !s.loaded || from >= s.start+blockSize {
			*s.block = readAt(*s.block, s.file, from, blockSize+overlap)
			s.start, s.loaded = from, true
			s.found = [len(signatures)]int{-1, -1, -1, -1}
		}
		first := s.firstFrom(int(from - s.start))
		if s.found[first] >= min(blockSize, len(*s.block)) {
			from = s.start + blockSize
			continue
		}
		at := s.start + int64(s.found[first])
		if spans, h := signatures[first].parse(s.file, at); len(spans) > 0 {
			return candidate{at, spans, h}, true
		}
		from = at + 1
	}
	return candidate{}, false
}

// firstFrom returns which signature comes first in the block from an offset on.
func (s *scanner) firstFrom(offset int) (first int) {
	block := *s.block
	offset = min(offset, len(block))
	for i, signature := range signatures {
		if s.found[i] < offset {
			s.found[i] = len(block)
			if at := bytes.Index(block[offset:], []byte(signature.magic)); at >= 0 {
				s.found[i] = offset + at
			}
		}
		if s.found[i] < s.found[first] {
			first = i
		}
	}
	return first
}

// readAt returns up to count bytes. One that cannot be read ends them, and is reported when the file is coded.
func readAt(buf []byte, file *io.SectionReader, at int64, count int) []byte {
	count = int(max(0, min(int64(count), file.Size()-at)))
	if cap(buf) < count {
		buf = make([]byte, count)
	}
	n, _ := file.ReadAt(buf[:count], at)
	return buf[:n]
}

func toEnd(file *io.SectionReader, start int64) []span {
	if start >= file.Size() {
		return nil
	}
	return []span{{start, file.Size()}}
}

// afterPDFKeyword follows ISO 32000-1, section 7.3.8.1: a line end, and then the data.
func afterPDFKeyword(file *io.SectionReader, at int64) ([]span, hint) {
	at += int64(len(pdfKeyword))
	after := readAt(nil, file, at, len("\r\n")+zlibHeader)
	data := bytes.TrimLeft(after, "\r\n")
	h, isZlib := parseZlibHeader(data)
	if !isZlib || len(data) == len(after) {
		return nil, h
	}
	return toEnd(file, at+int64(len(after)-len(data)+zlibHeader)), h
}

const zlibHeader = 2

// parseZlibHeader follows RFC 1950, section 2.2.
func parseZlibHeader(b []byte) (h hint, ok bool) {
	const methodDeflate, hasDictionary = 8, 0x20
	if len(b) < zlibHeader || b[0]&15 != methodDeflate || b[0]>>4 > 7 || b[1]&hasDictionary != 0 || binary.BigEndian.Uint16(b)%31 != 0 {
		return h, false
	}
	return hint{windowBits: max(9, 8+int(b[0]>>4)), level: [...]int{1, 5, 6, 9}[b[1]>>6]}, true
}

// afterZipHeader follows PKWARE's APPNOTE, section 4.3.7.
func afterZipHeader(file *io.SectionReader, at int64) ([]span, hint) {
	const size, flagsAt, methodAt, nameLengthAt, extraLengthAt = 30, 6, 8, 26, 28
	const methodDeflate, encrypted = 8, 1
	header := readAt(nil, file, at, size)
	field := func(at int) int64 { return int64(binary.LittleEndian.Uint16(header[at:])) }
	if len(header) < size || field(methodAt) != methodDeflate || field(flagsAt)&encrypted != 0 {
		return nil, hint{}
	}
	level := [...]int{6, 9, 2, 1}[field(flagsAt)>>1&3]
	return toEnd(file, at+size+field(nameLengthAt)+field(extraLengthAt)), hint{windowBits: 15, level: level, mayBeGNU: true}
}

// afterGzipHeader follows RFC 1952, section 2.3.
func afterGzipHeader(file *io.SectionReader, at int64) ([]span, hint) {
	const fixed, flagsAt, effortAt, longest = 10, 3, 8, 4096
	const hasCRC, hasExtra, hasName, hasComment, reserved = 2, 4, 8, 16, 0xe0
	header := readAt(nil, file, at, longest)
	if len(header) < fixed+2 || header[flagsAt]&reserved != 0 {
		return nil, hint{}
	}
	flags, end := header[flagsAt], fixed
	if flags&hasExtra != 0 {
		end += 2 + int(binary.LittleEndian.Uint16(header[end:]))
	}
	for _, text := range []byte{hasName, hasComment} {
		if flags&text != 0 && end < len(header) {
			end += bytes.IndexByte(header[end:], 0) + 1
		}
	}
	if flags&hasCRC != 0 {
		end += 2
	}
	h := hint{windowBits: 15, level: 6, mayBeGNU: true}
	switch header[effortAt] {
	case 2:
		h.level = 9
	case 4:
		h.level = 1
	}
	return toEnd(file, at+int64(end)), h
}

// inPNG follows the PNG specification, section 5.3: one zlib stream is cut over a run of IDAT chunks.
func inPNG(file *io.SectionReader, at int64) (spans []span, h hint) {
	const chunkHead, chunkCRC, maxChunks = 8, 4, 1 << 14
	at += int64(len(pngMagic))
	for range maxChunks {
		head := readAt(nil, file, at, chunkHead)
		if len(head) < chunkHead || string(head[4:]) == "IEND" {
			break
		}
		data := span{at + chunkHead, at + chunkHead + int64(binary.BigEndian.Uint32(head))}
		if string(head[4:]) == "IDAT" {
			spans = append(spans, data)
		} else if len(spans) > 0 {
			break
		}
		at = data.end + chunkCRC
	}
	if len(spans) == 0 || spans[0].end-spans[0].start < zlibHeader {
		return nil, h
	}
	h, isZlib := parseZlibHeader(readAt(nil, file, spans[0].start, zlibHeader))
	if !isZlib {
		return nil, h
	}
	spans[0].start += zlibHeader
	h.isPNG = true
	return spans, h
}
