// Package frozen keeps a file from changing between a check of it and its use.
package frozen

import (
	"crypto/sha256"
	"io"
	"sync"
)

const blockSize = 64 << 10

// frozen gives each block of a file as it was when it was first read, or fails. So a host, or another process, cannot
// show one file to the check and another to whatever comes after it.
type frozen struct {
	source  io.ReaderAt
	size    int64
	changed error

	mutex   sync.Mutex
	digests map[int64][sha256.Size]byte
	// recent spares the many small reads of a directory from hashing a block each.
	recent [16]block
}

type block struct {
	number int64
	bytes  []byte
}

// Of returns a reader that fails with changed on any bytes that are not as they were when it first gave them.
func Of(source io.ReaderAt, size int64, changed error) *io.SectionReader {
	return io.NewSectionReader(&frozen{source: source, size: size, changed: changed, digests: map[int64][sha256.Size]byte{}}, 0, size)
}

// ReadAt relies on the section around it to stay inside the file.
func (f *frozen) ReadAt(p []byte, offset int64) (n int, err error) {
	for n < len(p) {
		at := offset + int64(n)
		bytes, err := f.block(at / blockSize)
		if err != nil {
			return n, err
		}
		n += copy(p[n:], bytes[at%blockSize:])
	}
	return n, nil
}

func (f *frozen) block(number int64) ([]byte, error) {
	place := &f.recent[number%int64(len(f.recent))]
	f.mutex.Lock()
	kept := *place
	f.mutex.Unlock()
	if kept.bytes != nil && kept.number == number {
		return kept.bytes, nil
	}
	bytes := make([]byte, min(blockSize, f.size-number*blockSize))
	if n, err := f.source.ReadAt(bytes, number*blockSize); n < len(bytes) {
		return nil, err
	}
	digest := sha256.Sum256(bytes)
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if first, seen := f.digests[number]; seen && first != digest {
		return nil, f.changed
	}
	f.digests[number], *place = digest, block{number, bytes}
	return bytes, nil
}
