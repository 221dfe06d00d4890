// Package blobenc compresses chunks of opaque bytes for the zstd, lzma and branch decoders.
package blobenc

import (
	"bytes"

	"github.com/sheaf/sheaf/internal/decode/branch"
	"github.com/sheaf/sheaf/internal/decode/codec"
)

// Method is a way to code a chunk.
type Method uint8

// The methods. The first and the last are only ever asked for. Auto takes zstd, or LZMA where that is clearly smaller.
// TightZstd takes zstd at the next level of effort, for data that has to be both small and quick to decode.
const (
	Auto Method = iota
	Zstd
	LZMA
	Store
	TightZstd
)

// Chunk is coded data. To get it back, decode Payload by Method and then undo Filter.
type Chunk struct {
	Method  Method
	Filter  branch.Filter
	Payload []byte
}

const (
	// A codec must save one part in worthDecoding to be used at all.
	worthDecoding = 100
	// LZMA decodes several times slower than zstd, so it must save one part in worthLZMA more.
	worthLZMA = 32
	// What zstd shrinks this many times leaves LZMA nothing to save.
	nearlyEmpty = 2000
)

// LongFile is the size past which a file would take LZMA minutes.
const LongFile = 256 << 20

// ForFile returns the method to ask of Encode for the chunks of a file. Unless told otherwise, by m or by
// the best level, a long file gets zstd, which packs it over ten times faster and in far less memory.
func ForFile(m Method, level codec.Level, size int64) Method {
	if m == Auto && level != codec.Best && size > LongFile {
		return Zstd
	}
	return m
}

// ChunkSize returns how much of a long file to give Encode at a time.
func ChunkSize(level codec.Level) int {
	switch level {
	case codec.Fast:
		return 4 << 20
	case codec.Best:
		return codec.MaxChunk
	}
	return 8 << 20
}

// Encode codes data by m, or stores it where that does not pay; a stored Payload is data itself.
// It leaves data unchanged, and is safe for concurrent use.
func Encode(data []byte, m Method, level codec.Level) Chunk {
	stored := Chunk{Method: Store, Payload: data}
	if m == Store || len(data) == 0 || looksRandom(data) {
		return stored
	}
	filter := chooseFilter(data)
	if filter != branch.None {
		data = bytes.Clone(data)
		branch.Apply(filter, data)
	}
	pays := func(payload []byte) bool { return len(payload) < len(data)-len(data)/worthDecoding }

	best := Chunk{Zstd, filter, nil}
	switch {
	case m == LZMA:
		best = Chunk{LZMA, filter, encodeLZMA(data, filter, level)}
	case m == TightZstd && level == codec.Fast:
		best.Payload = encodeZstd(data, codec.Default)
	case m == TightZstd:
		best.Payload = encodeZstd(data, codec.Best)
	case m == Zstd || level == codec.Fast:
		best.Payload = encodeZstd(data, level)
	default:
		// What zstd cannot shrink is not worth LZMA's time.
		best.Payload = encodeZstd(data, codec.Default)
		if !pays(best.Payload) {
			return stored
		}
		if len(best.Payload) < len(data)/nearlyEmpty {
			return best
		}
		if payload := encodeLZMA(data, filter, level); len(payload) < len(best.Payload)-len(best.Payload)/worthLZMA {
			best = Chunk{LZMA, filter, payload}
		}
	}
	if !pays(best.Payload) {
		return stored
	}
	return best
}
