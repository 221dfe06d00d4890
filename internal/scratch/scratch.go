// Package scratch makes temporary files that leave nothing behind.
package scratch

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/rand"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
)

// File is a temporary file that is gone once closed. Where an open file can lose its name, it is gone
// however the process ends.
//
// The blocks of a deleted file stay on the disk, and may be those of an archive that is to be encrypted. So all that
// is written goes through AES in counter mode, under a key that only this process's memory holds. That hides text
// which is written once; it does not find changes.
type File struct {
	file  *os.File
	named bool
	key   cipher.Block
	end   int64 // where Write goes on
}

// New returns an empty file in the temporary folder.
func New() (*File, error) { return NewIn("") }

// NewIn returns an empty file in the given folder, or in the temporary folder if that is "".
func NewIn(folder string) (*File, error) {
	secret := make([]byte, 16)
	_, _ = rand.Read(secret) // it never fails
	key, err := aes.NewCipher(secret)
	if err != nil {
		return nil, err
	}
	f, err := os.CreateTemp(folder, "sheaf-")
	if err != nil && folder != "" {
		return nil, fmt.Errorf("making a temporary file: %w", err)
	}
	if err != nil {
		return nil, fmt.Errorf("making a temporary file (TMPDIR chooses where): %w", err)
	}
	return &File{file: f, named: os.Remove(f.Name()) != nil, key: key}, nil
}

// streamAt returns the key stream from an offset of the file on.
func (f *File) streamAt(offset int64) cipher.Stream {
	var counter, skipped [aes.BlockSize]byte
	binary.BigEndian.PutUint64(counter[8:], uint64(offset/aes.BlockSize))
	stream, before := cipher.NewCTR(f.key, counter[:]), skipped[:offset%aes.BlockSize]
	stream.XORKeyStream(before, before)
	return stream
}

// Write adds to what it has written before.
func (f *File) Write(p []byte) (int, error) {
	n, err := f.WriteAt(p, f.end)
	f.end += int64(n)
	return n, err
}

// WriteAt is that of io.WriterAt. What has never been written does not read as zeros.
func (f *File) WriteAt(p []byte, offset int64) (done int, err error) {
	const most = 128 << 10 // stays in the processor's cache
	stream, buffer := f.streamAt(max(offset, 0)), make([]byte, min(len(p), most))
	for done < len(p) && err == nil {
		hidden := buffer[:min(len(p)-done, most)]
		stream.XORKeyStream(hidden, p[done:][:len(hidden)])
		var n int
		n, err = f.file.WriteAt(hidden, offset+int64(done))
		done += n
	}
	return done, err
}

// ReadAt is that of io.ReaderAt.
func (f *File) ReadAt(p []byte, offset int64) (int, error) {
	n, err := f.file.ReadAt(p, offset)
	if n > 0 {
		f.streamAt(offset).XORKeyStream(p[:n], p[:n])
	}
	return n, err
}

// Close closes and removes the file.
func (f *File) Close() error {
	err := f.file.Close()
	if f.named {
		err = errors.Join(err, os.Remove(f.file.Name()))
	}
	return err
}
