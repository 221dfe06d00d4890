package main

import (
	"bytes"

	"github.com/klauspost/compress/gzip"
)

func gzipped(data []byte) []byte {
	var out bytes.Buffer
	// A buffer takes every write, and the level is a valid one.
	w, _ := gzip.NewWriterLevel(&out, gzip.BestCompression)
	_, _ = w.Write(data)
	_ = w.Close()
	return out.Bytes()
}
