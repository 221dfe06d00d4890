package convert

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"encoding/binary"
	"errors"
	"hash"
	"hash/crc32"
	"io"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"

	"github.com/sheaf/sheaf/internal/convert/oldcodec"
)

const (
	// maxZstdWindow is what "zstd --long" needs, and all that the zstd command itself allows unasked.
	maxZstdWindow = 128 << 20
	// maxLZMAWindow is the most that lzip uses, and eight times what "xz -9" does.
	maxLZMAWindow = 512 << 20
)

// compressor is a program that a tar file may have been put through.
type compressor struct {
	magic string
	open  func(*bufio.Reader) (io.Reader, error)
}

var compressors = []compressor{
	{"\x1f\x8b", func(in *bufio.Reader) (io.Reader, error) {
		return &streams{in: in, magic: "\x1f\x8b", open: openGzip}, nil
	}},
	{"LZIP", func(in *bufio.Reader) (io.Reader, error) { return &streams{in: in, magic: "LZIP", open: openLzip}, nil }},
	{"BZh", func(in *bufio.Reader) (io.Reader, error) { return bzip2.NewReader(in), nil }},
	{"\xfd7zXZ\x00", func(in *bufio.Reader) (io.Reader, error) { return xz.NewReader(in) }},
	{"\x5d\x00\x00", func(in *bufio.Reader) (io.Reader, error) { return openLZMA(nil, in) }},
	{"\x1f\x9d", func(in *bufio.Reader) (io.Reader, error) { return oldcodec.Compress(in) }},
	{"\x28\xb5\x2f\xfd", openZstd},
	{"\x50\x2a\x4d\x18", openZstd}, // pzstd starts with a skippable frame
	{"\x04\x22\x4d\x18", openLZ4},
	{"\x02\x21\x4c\x18", openLZ4},
}

func findCompressor(head []byte) *compressor {
	for i := range compressors {
		if bytes.HasPrefix(head, []byte(compressors[i].magic)) {
			return &compressors[i]
		}
	}
	return nil
}

// startsNoStream reports whether a decompressor that has checked a whole stream failed on what follows it.
// BSD tar pads its output to a pipe with zeros, and a signature may be appended. Package xz has no name for its error.
func startsNoStream(err error) bool {
	return errors.Is(err, zstd.ErrMagicMismatch) || errors.Is(err, lz4.ErrInvalidFrame) ||
		errors.Is(err, bzip2.StructuralError("bad magic value in continuation file")) ||
		strings.Contains(err.Error(), "invalid header magic")
}

// openZstd starts no goroutines, so that the decoder need not be closed.
func openZstd(in *bufio.Reader) (io.Reader, error) {
	return zstd.NewReader(in, zstd.WithDecoderMaxWindow(maxZstdWindow), zstd.WithDecoderConcurrency(1))
}

func openLZ4(in *bufio.Reader) (io.Reader, error) { return lz4.NewReader(in), nil }

func openGzip(in *bufio.Reader) (io.Reader, error) {
	r, err := gzip.NewReader(in)
	if err == nil {
		r.Multistream(false)
	}
	return r, err
}

// streams reads compressed streams end to end, for as long as another starts.
type streams struct {
	in      *bufio.Reader
	magic   string
	open    func(*bufio.Reader) (io.Reader, error)
	current io.Reader
}

func (s *streams) Read(p []byte) (n int, err error) {
	for n == 0 && err == nil && len(p) > 0 {
		if s.current == nil {
			if head, err := s.in.Peek(len(s.magic)); string(head) != s.magic {
				return 0, orEOF(err)
			}
			next, err := s.open(s.in)
			if err != nil {
				return 0, err
			}
			s.current = next
		}
		n, err = s.current.Read(p)
		if errors.Is(err, io.EOF) {
			s.current, err = nil, nil
		}
	}
	return n, err
}

func orEOF(err error) error {
	if err == nil {
		return io.EOF
	}
	return err
}

// prefixed puts a header before a stream, and like the stream gives single bytes quickly.
type prefixed struct {
	header []byte
	*bufio.Reader
}

func (p *prefixed) Read(into []byte) (int, error) {
	if len(p.header) == 0 {
		return p.Reader.Read(into)
	}
	n := copy(into, p.header)
	p.header = p.header[n:]
	return n, nil
}

// openLZMA reads a stream that has the header of an .lzma file, or else is given one.
func openLZMA(header []byte, in *bufio.Reader) (io.Reader, error) {
	return lzma.ReaderConfig{DictCap: maxLZMAWindow}.NewReader(&prefixed{header, in})
}

// endsWithMark stands for the size in an .lzma header.
const endsWithMark = 1<<64 - 1

// openLzip reads one member: "LZIP", a version, the window's size, LZMA data, and a trailer that starts with a CRC.
func openLzip(in *bufio.Reader) (io.Reader, error) {
	const properties, trailerSize = 0x5d, 20
	var start [6]byte
	if _, err := io.ReadFull(in, start[:]); err != nil {
		return nil, err
	}
	// The byte's high bits take a fraction off this, but a window that is too large does no harm.
	window := uint32(1) << (start[5] & 0x1f)
	r, err := openLZMA(binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint32([]byte{properties}, window), endsWithMark), in)
	return &checked{reader: r, sum: crc32.NewIEEE(), expected: func() (uint32, error) {
		var trailer [trailerSize]byte
		if _, err := io.ReadFull(in, trailer[:]); err != nil {
			return 0, io.ErrUnexpectedEOF
		}
		return binary.LittleEndian.Uint32(trailer[:]), nil
	}}, err
}

var errChecksum = errors.New("its checksum is wrong")

// checked compares the CRC-32 of all that is read through it, at the end.
type checked struct {
	reader   io.Reader
	sum      hash.Hash32
	expected func() (uint32, error)
}

func (c *checked) Read(p []byte) (int, error) {
	n, err := c.reader.Read(p)
	c.sum.Write(p[:n])
	if errors.Is(err, io.EOF) {
		if want, err := c.expected(); err != nil {
			return n, err
		} else if want != c.sum.Sum32() {
			return n, errChecksum
		}
	}
	return n, err
}
