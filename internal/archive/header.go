package archive

import (
	"bytes"
	"fmt"
	"io"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/fault"
)

// maxStub is past the end of the largest stub.
const maxStub = 4 << 20

// FindHeader looks for a container's header in the first size bytes of a file, without the trailer's help.
func FindHeader(r io.ReaderAt, size int64) (start int64, found bool) {
	head := make([]byte, min(size, maxStub))
	n, _ := r.ReadAt(head, 0)
	head = head[:n]
	for from := 0; ; {
		i := bytes.Index(head[from:], []byte(container.Magic))
		if i < 0 {
			return 0, false
		}
		from += i + 1
		// The magic follows the type and a length of one to three bytes. A stub holds it too, but in no record.
		for start := from - 3; start >= max(0, from-5); start-- {
			if record, _, err := container.Split(head[start:], 0); err == nil && record.Type == container.TypeHeader {
				return int64(start), true
			}
		}
	}
}

// whyNoTrailer tells a damaged archive, and an executable that has lost its own, from any other file.
func whyNoTrailer(r io.ReaderAt, size int64) error {
	_, isPlain := FindHeader(r, size)
	if _, _, isEncrypted := findAgeFile(r, size); isPlain || isEncrypted {
		return fault.New(fault.Damaged, fmt.Sprintf("its trailer is missing: the file was cut short at byte %d, or its end was changed", size))
	}
	magic := make([]byte, 4)
	if n, _ := r.ReadAt(magic, 0); string(magic[:n]) == "\x7fELF" || bytes.HasPrefix(magic, []byte("MZ")) {
		return fault.New(fault.NotArchive, "it is an executable with no payload; strip and similar tools remove one")
	}
	return container.ErrNoTrailer
}
