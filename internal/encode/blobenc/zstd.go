package blobenc

import (
	"sync"

	"github.com/klauspost/compress/zstd"

	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/encode/matchtree"
	"github.com/sheaf/sheaf/internal/encode/zstdenc"
)

var zstdEfforts = [...]zstdenc.Effort{
	codec.Default: {Effort: matchtree.Effort{Depth: 12, GoodLength: 48}, Passes: 1},
	codec.Best:    {Effort: matchtree.Effort{Depth: 128, GoodLength: 255}, Passes: 3},
}

func encodeZstd(data []byte, level codec.Level) []byte {
	return withDeepEncoders(data, func(e *deepEncoders) []byte { return e.zstd.Append(nil, data, &e.finder, zstdEfforts[level]) })
}

var lazyEncoders = sync.Pool{New: func() any { return new(zstdenc.LazyEncoder) }}

func encodeLazily(data []byte) []byte {
	encoder := lazyEncoders.Get().(*zstdenc.LazyEncoder)
	defer lazyEncoders.Put(encoder)
	return encoder.Append(make([]byte, 0, len(data)/2), data)
}

// quickEncoders keeps idle encoders by level, since their tables take longer to make than a small chunk to code.
var quickEncoders [codec.Best + 1]sync.Pool

func encodeQuick(data []byte, level codec.Level) []byte {
	encoder, _ := quickEncoders[level].Get().(*zstd.Encoder)
	if encoder == nil {
		speed := zstd.SpeedBetterCompression
		if level == codec.Fast {
			speed = zstd.SpeedDefault
		}
		var err error
		encoder, err = zstd.NewWriter(nil, zstd.WithEncoderLevel(speed), zstd.WithWindowSize(ChunkSize(level)),
			zstd.WithEncoderConcurrency(1), zstd.WithEncoderCRC(false), zstd.WithLowerEncoderMem(true),
			zstd.WithAllLitEntropyCompression(true))
		if err != nil {
			panic("blobenc: bad settings: " + err.Error())
		}
	}
	defer quickEncoders[level].Put(encoder)
	return encoder.EncodeAll(data, nil)
}
