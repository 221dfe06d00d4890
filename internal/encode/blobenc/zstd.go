package blobenc

import (
	"sync"

	"github.com/klauspost/compress/zstd"

	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/encode/matchtree"
	"github.com/sheaf/sheaf/internal/encode/zstdenc"
)

// zstdEffort is less where zstd is asked for by name, as for an app, which should pack in no more time than xz takes.
// Where zstd stands in for LZMA, it gets as long as that would.
func zstdEffort(asked Method, level codec.Level) zstdenc.Effort {
	switch {
	case level == codec.Best:
		return zstdenc.Effort{Effort: matchtree.Effort{Depth: 128, GoodLength: 255}, Passes: 3}
	case asked == Zstd:
		return zstdenc.Effort{Effort: matchtree.Effort{Depth: 10, GoodLength: 48}, Passes: 1}
	}
	return zstdenc.Effort{Effort: matchtree.Effort{Depth: 48, GoodLength: 192}, Passes: 2}
}

func encodeZstd(data []byte, effort zstdenc.Effort) []byte {
	return withDeepEncoders(data, func(e *deepEncoders) []byte { return e.zstd.Append(nil, data, &e.finder, effort) })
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
