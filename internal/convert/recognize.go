package convert

import (
	"bytes"
	"errors"
	"fmt"
	"io"
)

// ErrUnknownFormat means that Unpack was given something else than an archive that it reads.
var ErrUnknownFormat = errors.New("not a zip file, nor a tar file that is plain or compressed by gzip, bzip2, xz, zstd, lzma, lzip, lz4 or compress")

// Recognizes reports whether a file starts as a zip or tar file does, plain or compressed. It is a quick guess, for a hint.
func Recognizes(file io.ReaderAt) bool {
	head := make([]byte, tarBlock)
	_, _ = file.ReadAt(head, 0) // a short file is judged by what it has
	return isTarHeader(head) || startsAsZip(head) || findCompressor(head) != nil
}

func startsAsZip(head []byte) bool {
	return bytes.HasPrefix(head, []byte(zipLocalMagic)) || bytes.HasPrefix(head, []byte(zipEndMagic))
}

// convertHint is for what only bsdtar reads.
const convertHint = "this converts it: bsdtar -cf - @FILE | sheaf pack --unpack - -o OUT"

// unknownFormat names the format where it can.
func unknownFormat(head []byte) error {
	for _, other := range []struct{ magic, name string }{
		{"7z\xbc\xaf\x27\x1c", "a 7z file"}, {"Rar!\x1a\x07", "a RAR file"}, {"0707", "a cpio file"}, {"\xc7\x71", "a cpio file"},
		{"!<arch>\n", "an ar file"}, {"xar!", "a xar file"}, {"MSCF", "a cabinet file"}, {"\x89LZO", "compressed by lzop"}, {"begin", "uuencoded"},
	} {
		if bytes.HasPrefix(head, []byte(other.magic)) {
			return fmt.Errorf("%w. It seems to be %s, and %s", ErrUnknownFormat, other.name, convertHint)
		}
	}
	return ErrUnknownFormat
}
