// Package blobenc compresses chunks of opaque bytes for the zstd, lzma and branch decoders.
package blobenc

import (
	"bytes"

	"github.com/sheaf/sheaf/internal/decode/branch"
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/encode/cost"
)

// Method is a way to code a chunk.
type Method uint8

// The methods. Auto and Quick are only ever asked for, and JPEG is only ever returned.
const (
	// Auto takes whichever of zstd and LZMA the level prefers.
	Auto Method = iota
	Zstd
	LZMA
	Store
	// Quick is zstd with a shallow search, at any level. It is for trials, and for files too long for the others.
	Quick
	JPEG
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
	// What zstd shrinks this many times leaves a deeper search nothing to save.
	nearlyEmpty = 2000
)

// LongFile is the size past which a file would take a deep search minutes.
const LongFile = 256 << 20

// ForFile returns the method to ask of Encode for the chunks of a file. At the default level, unless m asks
// for LZMA, a long file gets Quick, which packs it over ten times faster and in far less memory.
func ForFile(m Method, level codec.Level, size int64) Method {
	if (m == Auto || m == Zstd) && level == codec.Default && size > LongFile {
		return Quick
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
	method, payload := code(data, filter, m, level)
	if !shrinks(data, payload) {
		return stored
	}
	return Chunk{method, filter, payload}
}

func shrinks(data, payload []byte) bool { return len(payload) < len(data)-len(data)/worthDecoding }

func code(data []byte, filter branch.Filter, m Method, level codec.Level) (Method, []byte) {
	switch {
	case m == LZMA:
		return LZMA, encodeLZMA(data, filter, level)
	case m != Quick && level == codec.Fast:
		return Zstd, encodeLazily(data)
	}
	quick := encodeQuick(data, level)
	// What a shallow search cannot shrink, or leaves almost nothing of, is not worth a deep one.
	if m == Quick || !shrinks(data, quick) || len(quick) < len(data)/nearlyEmpty {
		return Zstd, quick
	}
	effort := zstdEffort(m, level)
	if m == Auto && len(data) >= leastSampled {
		m = chooseBySample(data, filter, level, len(quick))
	}
	best := quick
	if m != LZMA {
		if deep := encodeZstd(data, effort); len(deep) < len(quick) {
			best = deep
		}
	}
	if m != Zstd {
		if payload := encodeLZMA(data, filter, level); prefersLZMA(level, len(data), len(best), len(payload)) {
			return LZMA, payload
		}
	}
	return Zstd, best
}

// prefersLZMA weighs what it saves against the time that it adds to extraction.
func prefersLZMA(level codec.Level, size, byZstd, byLZMA int) bool {
	added := cost.LZMA(int64(size), int64(byLZMA)) - cost.Zstd(int64(size), int64(byZstd))
	return cost.Pays(level, int64(byZstd-byLZMA), added)
}

// leastSampled is the size from which a chunk is coded in only one way, which a sample chooses.
const leastSampled = 2 << 20

// chooseBySample returns Zstd or LZMA. It returns Auto, which tries both, only where the level takes every byte and they are close.
func chooseBySample(data []byte, filter branch.Filter, level codec.Level, quickSize int) Method {
	const stretch, stride, nearTie = 64 << 10, 1 << 20, 32
	var sample []byte
	for at := stride / 2; at+stretch <= len(data); at += stride {
		sample = append(sample, data[at:at+stretch]...)
	}
	byZstd, byLZMA := len(encodeZstd(sample, zstdEffort(Auto, level))), len(encodeLZMA(sample, filter, level))
	// The whole has far repeats that the sample lacks, so it stands for more bytes than it has.
	size := len(data) * len(encodeQuick(sample, level)) / quickSize
	switch {
	case level == codec.Best && byLZMA > byZstd-byZstd/nearTie:
		return Auto
	case prefersLZMA(level, size, byZstd, byLZMA):
		return LZMA
	}
	return Zstd
}
