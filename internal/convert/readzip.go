package convert

import (
	"archive/zip"
	"bufio"
	"compress/bzip2"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"math"
	"os"
	"unicode/utf8"

	"github.com/klauspost/compress/flate"
	"github.com/ulikunitz/xz"

	"github.com/sheaf/sheaf/internal/convert/oldcodec"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/scratch"
)

// The methods of APPNOTE.TXT, section 4.4.5.
const (
	zipShrink    = 1
	zipImplode   = 6
	zipDeflate64 = 9
	zipBzip2     = 12
	zipLZMA      = 14
	zipOldZstd   = 20
	zipZstd      = 93
	zipXZ        = 95
)

// nameSample bounds the names by which their code page is chosen.
const nameSample = 16 << 10

// readZip needs to start at the end, so it copies what is not a file. in is r with a buffer.
func (u *unpacker) readZip(r, in io.Reader) (err error) {
	if f, ok := r.(*os.File); ok {
		if info, err := f.Stat(); err == nil && info.Mode().Type()&^fs.ModeIrregular == 0 {
			return u.readZipAt(f, info.Size())
		}
	}
	whole, err := scratch.New()
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, whole.Close()) }()
	size, err := io.Copy(whole, in)
	if err != nil {
		return err
	}
	u.room = temporaryRoom()
	return u.readZipAt(whole, size)
}

func (u *unpacker) readZipAt(r io.ReaderAt, size int64) error {
	z, err := openZip(r, size)
	if err != nil {
		return err
	}
	legacyNames, err := u.surveyZip(z)
	if err != nil {
		return err
	}
	reader, codePage := zipReader{zipFile: z, in: bufio.NewReader(nil)}, u.chooseCodePage(legacyNames)
	for member, err := range z.members() {
		if err != nil {
			return err
		}
		name := u.zipName(member, codePage)
		if err := u.addZipMember(name, member, &reader); err != nil {
			return memberError(name, err)
		}
	}
	return nil
}

// surveyZip holds what the directory declares against the limits, before anything is decoded.
// It returns a sample of the names that are in a code page.
func (u *unpacker) surveyZip(z *zipFile) (legacyNames string, err error) {
	var members, nameBytes, size, stored int64
	var sample []byte
	for m, err := range z.members() {
		if err != nil {
			return "", err
		}
		members, nameBytes = members+1, nameBytes+int64(len(m.Name))
		size, stored = addCapped(size, m.UncompressedSize64), addCapped(addCapped(stored, zipLocalSize), m.CompressedSize64)
		if name := m.storedName(); len(sample) < nameSample && !m.madeOnUnix() && !utf8.ValidString(name) {
			sample = append(append(sample, name...), '\n')
		}
	}
	if err := checkNames(members, nameBytes); err != nil {
		return "", err
	}
	if err := u.checkRoom(size); err != nil {
		return "", err
	}
	if stored > z.start {
		return "", fmt.Errorf("its members overlap, as those of a zip bomb do, and would need %s", spellSize(size))
	}
	return string(sample), nil
}

func addCapped(sum int64, n uint64) int64 { return sum + int64(min(n, uint64(math.MaxInt64-sum))) }

func (u *unpacker) addZipMember(name string, m *zipMember, z *zipReader) error {
	n := &node{mode: m.mode(name), modified: m.modified()}
	if n.IsDir() {
		return u.add(name, n)
	}
	contents, err := z.open(m)
	if err != nil {
		return err
	}
	if n.isLink() {
		var target []byte
		target, err = io.ReadAll(io.LimitReader(contents, container.MaxName+1))
		n.target = decodeName(string(target), u.charset)
	} else {
		err = u.store(n, contents, int64(m.UncompressedSize64))
	}
	if err != nil {
		return err
	}
	return u.add(name, n)
}

// zipReader opens one member at a time, with the buffers of the one before.
type zipReader struct {
	*zipFile
	in       *bufio.Reader
	inflater io.Reader
}

// open returns a reader that fails unless the member has the size and the checksum that the directory states.
func (z *zipReader) open(m *zipMember) (io.Reader, error) {
	if m.Flags&zipEncrypted != 0 {
		return nil, errors.New("it is encrypted; extract the zip file and pack the folder")
	}
	data, err := z.data(m)
	if err != nil {
		return nil, err
	}
	z.in.Reset(data)
	plain, err := z.decompress(m)
	if err != nil {
		return nil, err
	}
	limited := &io.LimitedReader{R: plain, N: int64(m.UncompressedSize64)}
	return &checked{reader: limited, sum: crc32.NewIEEE(), expected: func() (uint32, error) {
		if limited.N > 0 {
			return 0, io.ErrUnexpectedEOF
		}
		return m.CRC32, nil
	}}, nil
}

func (z *zipReader) decompress(m *zipMember) (io.Reader, error) {
	size := int64(m.UncompressedSize64)
	if m.Method == zip.Store || size == 0 {
		return z.in, nil
	}
	switch m.Method {
	case zip.Deflate:
		if z.inflater == nil {
			z.inflater = flate.NewReader(z.in)
		}
		return z.inflater, z.inflater.(flate.Resetter).Reset(z.in, nil)
	case zipDeflate64:
		return oldcodec.Deflate64(z.in), nil
	case zipShrink:
		return oldcodec.Shrink(z.in, size), nil
	case zipImplode:
		return oldcodec.Implode(z.in, m.Flags, size), nil
	case zipBzip2:
		return bzip2.NewReader(z.in), nil
	case zipZstd, zipOldZstd:
		return openZstd(z.in)
	case zipXZ:
		return xz.NewReader(z.in)
	case zipLZMA:
		// A version and a length go before the five bytes with which the header of an .lzma file starts too.
		var start [9]byte
		if _, err := io.ReadFull(z.in, start[:]); err != nil {
			return nil, io.ErrUnexpectedEOF
		}
		return openLZMA(le.AppendUint64(start[4:], uint64(size)), z.in)
	}
	return nil, fmt.Errorf("its compression method, %d, is not supported; extract the zip file and pack the folder", m.Method)
}
