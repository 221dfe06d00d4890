package streamtest

import (
	"bytes"
	"compress/gzip"
)

// GzipByGo returns a file whose stream neither zlib nor gzip would make.
func GzipByGo(content []byte) []byte {
	var file bytes.Buffer
	z := gzip.NewWriter(&file)
	_, _ = z.Write(content)
	_ = z.Close()
	return file.Bytes()
}
