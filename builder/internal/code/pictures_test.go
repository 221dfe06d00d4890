package code

import (
	"slices"
	"testing"

	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/encode/jpegenc"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

func TestChunksCutNoPicture(t *testing.T) {
	source := synthetic.New(1)
	upTo := func(most int) int64 { return int64(source.IntN(1 + most>>source.IntN(12))) }
	for range 3000 {
		var pictures []stretch
		var size int64
		for range source.IntN(6) {
			start := size + upTo(80<<20)
			size = start + 1 + upTo(jpegenc.MaxPicture-1)
			pictures = append(pictures, stretch{start, size})
		}
		size += 1 + upTo(40<<20)
		ends := chunkEnds(size, codec.MaxChunk>>source.IntN(6), pictures)
		var start int64
		for _, end := range ends {
			if end <= start || end-start > codec.MaxChunk || slices.ContainsFunc(pictures, func(p stretch) bool { return p.start < end && end < p.end }) {
				t.Fatalf("%d bytes with pictures at %d are cut at %d", size, pictures, ends)
			}
			start = end
		}
		if start != size {
			t.Fatalf("%d bytes are cut at %d", size, ends)
		}
	}
}
