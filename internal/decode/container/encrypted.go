package container

import (
	"github.com/sheaf/sheaf/internal/decode/crc"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// TypeEncrypted starts what an executable or an HTML file carries in place of a plain container. An age file follows
// it, and then an ordinary trailer. To Split it is an unknown required record, so Open fails on it.
const TypeEncrypted Type = 28

// EncryptedMark is that record when the age file runs up to the trailer. It has only a type, a length and a checksum.
const EncryptedMark = string(rune(TypeEncrypted)) + "\x04" + "\x28\xb3\xa0\xda"

// SizedMarkSize is the length of that record when others follow the age file. Its body is then the size of the age file.
const SizedMarkSize = len(EncryptedMark) + 8

// EncryptedSpan returns where an age file would be in a source: after the mark, or else all of it.
func EncryptedSpan(src Source, end int64) (start, stop int64) {
	a := &Archive{Source: src}
	if a.readTrailer(end) == nil {
		start, stop = SpanAfterMark(src, a.Start, a.End-int64(TrailerSize))
	}
	if start == 0 {
		return 0, end
	}
	return start, stop
}

// SpanAfterMark returns where the age file lies that a mark at an offset announces, up to a limit. Without a mark, start is 0.
func SpanAfterMark(src Source, offset, limit int64) (start, stop int64) {
	mark := make([]byte, SizedMarkSize)
	_, _ = src.ReadAt(mark, offset) // What cannot be read is no mark.
	if string(mark[:len(EncryptedMark)]) == EncryptedMark {
		return offset + int64(len(EncryptedMark)), limit
	}
	const checked = SizedMarkSize - ChecksumSize
	if Type(mark[0]) != TypeEncrypted || RecordLength(mark) != SizedMarkSize || crc.Sum(mark[:checked]) != wire.Uint32(mark[checked:]) {
		return 0, 0
	}
	start = offset + int64(SizedMarkSize)
	return start, start + int64(min(wire.Uint64(mark[2:]), uint64(max(limit-start, 0))))
}
