// Package streamtest makes files for tests, with deflate streams as zlib and gzip make them, which Go's own encoder does not.
package streamtest

import (
	"encoding/binary"
	"fmt"
	"hash/adler32"
	"hash/crc32"
	"slices"

	"github.com/sheaf/sheaf/internal/decode/deflate"
	"github.com/sheaf/sheaf/internal/decode/recipe"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

func zlibStream(content []byte, s deflate.Settings) []byte {
	stream := append([]byte{0x78, 0x9c}, new(deflate.Encoder).Encode(content, s)...)
	return binary.BigEndian.AppendUint32(stream, adler32.Checksum(content))
}

// Gzip returns what "gzip -9" makes of a file.
func Gzip(content []byte) []byte {
	file := []byte("\x1f\x8b\x08\x08\x00\x00\x00\x00\x02\x03name\x00")
	file = append(file, new(deflate.Encoder).Encode(content, deflate.Settings{Level: 9, MemLevel: 8, WindowBits: 15, GNU: true})...)
	return binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(file, crc32.ChecksumIEEE(content)), uint32(len(content)))
}

// ZipMembers returns the members of a zip file, without its directory.
func ZipMembers(contents ...[]byte) (file []byte) {
	for i, content := range contents {
		stream := new(deflate.Encoder).Encode(content, deflate.Settings{Level: 6, MemLevel: 8, WindowBits: 15})
		file = append(file, "PK\x03\x04\x14\x00\x00\x00\x08\x00\x00\x00\x21\x00"...)
		for _, field := range []uint32{crc32.ChecksumIEEE(content), uint32(len(stream)), uint32(len(content)), 1} {
			file = binary.LittleEndian.AppendUint32(file, field)
		}
		file = append(append(file, 'a'+byte(i)), stream...)
	}
	return file
}

// PDFObjects returns the start of a PDF, with a compressed stream for each content.
func PDFObjects(contents ...[]byte) []byte {
	file := []byte("%PDF-1.5\n")
	for i, content := range contents {
		stream := zlibStream(content, deflate.Settings{Level: 6, MemLevel: 8, WindowBits: 15, Flushed: i%3 == 2})
		file = fmt.Appendf(file, "%d 0 obj\n<</Length %d/Filter/FlateDecode>>\nstream\r\n%s\nendstream\nendobj\n", i+1, len(stream), stream)
	}
	return file
}

// PNG returns a grey picture of stripes, whose stream is cut over several chunks.
func PNG(s *synthetic.Source, side int) []byte {
	var rows []byte
	for range side {
		rows = append(rows, 0)
		for end := len(rows) + side; len(rows) < end; {
			rows = append(rows, slices.Repeat([]byte{byte(s.IntN(8))}, min(1+s.IntN(9), end-len(rows)))...)
		}
	}
	file := []byte("\x89PNG\r\n\x1a\n")
	add := func(kind string, data []byte) {
		chunk := append([]byte(kind), data...)
		file = append(binary.BigEndian.AppendUint32(file, uint32(len(data))), chunk...)
		file = binary.BigEndian.AppendUint32(file, crc32.ChecksumIEEE(chunk))
	}
	size := binary.BigEndian.AppendUint32(nil, uint32(side))
	add("IHDR", slices.Concat(size, size, []byte{8, 0, 0, 0, 0}))
	for data := range slices.Chunk(zlibStream(rows, deflate.Settings{Level: 6, MemLevel: 8, WindowBits: 15, Filtered: true}), 1024) {
		add("IDAT", data)
	}
	add("IEND", nil)
	return file
}

// Type1Font returns what looks like a font, with words for outlines.
func Type1Font(s *synthetic.Source, glyphs int) []byte {
	private := []byte("seed/CharStrings\n")
	for i := range glyphs {
		outline := s.Text(20 + s.IntN(60))
		private = fmt.Appendf(private, "/g%d %d RD %s ND\n", i, len(outline), outline)
	}
	private = append(private, "mark currentfile closefile\n"...)
	recipe.EncryptType1(private)
	return slices.Concat([]byte("%!PS-AdobeFont-1.0: Test\ncurrentfile eexec\n"), private, []byte("0000000000\ncleartomark\n"))
}
