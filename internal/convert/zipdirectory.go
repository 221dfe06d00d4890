package convert

import (
	"archive/zip"
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"iter"
	"math"
)

// Package zip loads a whole directory before it says anything about it, at some 300 bytes a member. This reads one
// as a stream, so that a zip file that is too large can be refused quickly. The layouts are in APPNOTE.TXT, section 4.3.
const (
	zipLocalMagic     = "PK\x03\x04"
	zipMemberMagic    = "PK\x01\x02"
	zipEndMagic       = "PK\x05\x06"
	zip64EndMagic     = "PK\x06\x06"
	zip64LocatorMagic = "PK\x06\x07"

	zipLocalSize, zipMemberSize, zipEndSize = 30, 46, 22
	zip64EndSize, zip64LocatorSize          = 56, 20

	// zipEndReach is how far from the file's end its end record may be: a comment, and padding to a large block.
	zipEndReach = 1 << 20
	zip64Field  = 0x0001
)

var (
	le = binary.LittleEndian

	errNoZipEnd     = errors.New("the zip file's directory is missing: it may be cut short")
	errZipDirectory = errors.New("the zip file's directory is damaged")
	errZipSplit     = errors.New("it is the last part of a split zip file; join the parts with: zip -s 0 FILE --out WHOLE.zip")
)

// zipFile says where a zip file's directory is.
type zipFile struct {
	io.ReaderAt
	start, size int64
	// shift is the length of what was put before the zip file without adjusting its offsets, such as a launcher.
	shift int64
}

// zipMember is an entry of the directory. Its Extra lasts until the next is read.
type zipMember struct {
	zip.FileHeader
	dosDate, dosTime uint16
	offset           uint64 // of its local header
}

// openZip takes the last end record that leads to a directory, since a comment or data after it may hold the magic too.
func openZip(r io.ReaderAt, size int64) (*zipFile, error) {
	tail := make([]byte, min(size, zipEndReach))
	tailAt := size - int64(len(tail))
	if _, err := r.ReadAt(tail, tailAt); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	for end := len(tail) - zipEndSize + len(zipEndMagic); end > 0; {
		end = bytes.LastIndex(tail[:end], []byte(zipEndMagic))
		if end < 0 {
			break
		}
		z := &zipFile{ReaderAt: r}
		if isSplit, found := z.readEnd(tail[:end], tail[end:], tailAt+int64(end)); found && isSplit {
			return nil, errZipSplit
		} else if found {
			return z, nil
		}
	}
	return nil, errNoZipEnd
}

// readEnd is given the end record, where it lies, and what goes before it.
func (z *zipFile) readEnd(before, end []byte, endAt int64) (isSplit, found bool) {
	disk, size, stated := uint32(le.Uint16(end[4:])), uint64(le.Uint32(end[12:])), uint64(le.Uint32(end[16:]))
	if locator := len(before) - zip64LocatorSize; locator >= zip64EndSize && bytes.HasPrefix(before[locator:], []byte(zip64LocatorMagic)) {
		at := bytes.LastIndex(before[:locator-zip64EndSize+len(zip64EndMagic)], []byte(zip64EndMagic))
		if at < 0 {
			return false, false
		}
		disk, size, stated = le.Uint32(before[at+16:]), le.Uint64(before[at+40:]), le.Uint64(before[at+48:])
		endAt -= int64(len(before) - at)
	}
	if size > uint64(endAt) || stated > uint64(endAt)-size {
		return false, false
	}
	z.size = int64(size)
	if size == 0 {
		// With no members to go by, the magic alone could be chance.
		return false, endAt == 0
	}
	// The directory is where the record says, if something lies between the two, and else just before it.
	for _, z.start = range []int64{endAt - z.size, int64(stated)} {
		magic := make([]byte, len(zipMemberMagic))
		if _, err := z.ReadAt(magic, z.start); err == nil && string(magic) == zipMemberMagic {
			z.shift = z.start - int64(stated)
			return disk != 0, true
		}
	}
	return false, false
}

// members goes by the directory's size. Its count wraps around in what some programs write.
func (z *zipFile) members() iter.Seq2[*zipMember, error] {
	return func(yield func(*zipMember, error) bool) {
		in := bufio.NewReaderSize(io.NewSectionReader(z, z.start, z.size), bufferSize)
		var m zipMember
		for {
			if _, err := in.Peek(1); errors.Is(err, io.EOF) {
				return
			}
			if err := m.read(in); !yield(&m, err) || err != nil {
				return
			}
		}
	}
}

func (m *zipMember) read(in *bufio.Reader) error {
	fixed, err := in.Peek(zipMemberSize)
	if err != nil || !bytes.HasPrefix(fixed, []byte(zipMemberMagic)) {
		return errZipDirectory
	}
	nameEnd := zipMemberSize + int(le.Uint16(fixed[28:]))
	extraEnd := nameEnd + int(le.Uint16(fixed[30:]))
	record, err := in.Peek(extraEnd + int(le.Uint16(fixed[32:]))) // a comment ends it
	if err != nil {
		return errZipDirectory
	}
	*m = zipMember{dosTime: le.Uint16(record[12:]), dosDate: le.Uint16(record[14:]), offset: uint64(le.Uint32(record[42:]))}
	m.FileHeader = zip.FileHeader{
		CreatorVersion: le.Uint16(record[4:]), Flags: le.Uint16(record[8:]), Method: le.Uint16(record[10:]),
		CRC32: le.Uint32(record[16:]), ExternalAttrs: le.Uint32(record[38:]),
		CompressedSize64: uint64(le.Uint32(record[20:])), UncompressedSize64: uint64(le.Uint32(record[24:])),
		Name: string(record[zipMemberSize:nameEnd]), Extra: record[nameEnd:extraEnd],
	}
	wide := m.field(zip64Field)
	for _, value := range []*uint64{&m.UncompressedSize64, &m.CompressedSize64, &m.offset} {
		if *value == math.MaxUint32 && len(wide) >= 8 {
			*value, wide = le.Uint64(wide), wide[8:]
		}
	}
	_, err = in.Discard(len(record))
	return err
}

// field returns the extra field of that tag, or nil.
func (m *zipMember) field(tag uint16) []byte {
	for extra := m.Extra; len(extra) >= 4; {
		end := min(4+int(le.Uint16(extra[2:])), len(extra))
		if le.Uint16(extra) == tag {
			return extra[4:end]
		}
		extra = extra[end:]
	}
	return nil
}

// data returns a member's bytes as they are stored.
func (z *zipFile) data(m *zipMember) (io.Reader, error) {
	local, at := make([]byte, zipLocalSize), z.shift+int64(min(m.offset, uint64(z.start)))
	if _, err := z.ReadAt(local, at); err != nil || !bytes.HasPrefix(local, []byte(zipLocalMagic)) {
		return nil, errors.New("it is not where the directory says")
	}
	at += zipLocalSize + int64(le.Uint16(local[26:])) + int64(le.Uint16(local[28:]))
	return io.NewSectionReader(z, at, int64(m.CompressedSize64)), nil
}
