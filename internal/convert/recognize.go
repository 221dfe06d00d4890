package convert

import (
	"bytes"
	"io"
	"slices"
)

// Recognizes reports whether a file starts as a zip or tar file does, plain or compressed. It is a quick guess, for a hint.
func Recognizes(file io.ReaderAt) bool {
	const tarMagicAt = 257
	head := make([]byte, tarMagicAt+len("ustar"))
	_, _ = file.ReadAt(head, 0) // a short file is judged by what it has
	starts := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }
	return string(head[tarMagicAt:]) == "ustar" ||
		slices.ContainsFunc([]string{"PK\x03\x04", "PK\x05\x06", "\x1f\x8b", "BZh", "\xfd7zXZ\x00", "\x28\xb5\x2f\xfd"}, starts)
}
