package blobenc

import (
	"context"
	"sync"

	"golang.org/x/sync/semaphore"

	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/encode/lzmaenc"
	"github.com/sheaf/sheaf/internal/encode/matchtree"
	"github.com/sheaf/sheaf/internal/encode/zstdenc"
)

// deepEncoders are the two that search a whole chunk for matches. They share the tables for that, which are most of their memory.
type deepEncoders struct {
	finder matchtree.Finder
	lzma   lzmaenc.Encoder
	zstd   zstdenc.Encoder
}

var (
	idleDeepEncoders = sync.Pool{New: func() any { return new(deepEncoders) }}
	// deepInput bounds the bytes being searched at once, and so the tables, however many cores there are.
	deepInput = semaphore.NewWeighted(2 * codec.MaxChunk)
)

func withDeepEncoders(data []byte, encode func(*deepEncoders) []byte) []byte {
	// Only a context's end can fail this.
	_ = deepInput.Acquire(context.Background(), int64(len(data)))
	defer deepInput.Release(int64(len(data)))
	e := idleDeepEncoders.Get().(*deepEncoders)
	defer idleDeepEncoders.Put(e)
	return encode(e)
}
