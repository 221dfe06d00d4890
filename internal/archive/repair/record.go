package repair

import (
	"io"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// recordHead returns the bytes that come before a record's body of this length.
func recordHead(body int64) int64 {
	return 1 + int64(len(wire.AppendUint(nil, body+container.ChecksumSize)))
}

// recordSize returns the whole length of a record with a body of this length.
func recordSize(body int64) int64 { return recordHead(body) + body + container.ChecksumSize }

// readRecord returns the body of the record at an offset, if that is intact and has this length and type.
func readRecord(file io.ReaderAt, offset, length int64, t container.Type) (body []byte, ok bool) {
	if length > container.MaxRecord || offset < 0 {
		return nil, false
	}
	b := make([]byte, recordSize(length))
	if n, _ := file.ReadAt(b, offset); n < len(b) {
		return nil, false
	}
	record, _, err := container.Split(b, offset)
	return record.Body, err == nil && record.Type == t && int64(len(record.Body)) == length
}
