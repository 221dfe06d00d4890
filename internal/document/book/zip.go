package book

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
)

// ErrNotZip is the error for a file that is not a zip file, or has lost its end.
var ErrNotZip = errors.New("it is not what its name says, or is cut short")

// ZipFiles lists the files of a zip that a reader could open.
func ZipFiles(r io.ReaderAt, size int64) (files []*zip.File, err error) {
	zipped, err := zip.NewReader(r, size)
	if errors.Is(err, zip.ErrFormat) {
		return nil, ErrNotZip
	}
	if err != nil {
		return nil, err
	}
	if len(zipped.File) > MaxItems {
		return nil, fmt.Errorf("it has over %d members", MaxItems)
	}
	for _, f := range zipped.File {
		if isReadable := f.Method == zip.Store || f.Method == zip.Deflate; isReadable && !strings.HasSuffix(f.Name, "/") {
			files = append(files, f)
		}
	}
	return files, nil
}

// ZipMember says where a file of a zip lies.
func ZipMember(f *zip.File) (Member, error) {
	offset, err := f.DataOffset()
	if err != nil {
		return Member{}, fmt.Errorf("%s: %w", f.Name, err)
	}
	return Member{Path: f.Name, Offset: offset, Length: f.CompressedSize64, Size: f.UncompressedSize64, Deflated: f.Method == zip.Deflate}, nil
}

// StartsWith reports whether a file has this signature.
func StartsWith(r io.ReaderAt, signature string) bool {
	head := make([]byte, len(signature))
	n, _ := r.ReadAt(head, 0) // what cannot be read has no signature
	return bytes.Equal(head[:n], []byte(signature))
}
