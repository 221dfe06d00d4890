package blobenc

import (
	"github.com/sheaf/sheaf/internal/decode/branch"
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/encode/lzmaenc"
	"github.com/sheaf/sheaf/internal/encode/matchtree"
)

var lzmaEfforts = [...]matchtree.Effort{
	codec.Fast:    {Depth: 4, GoodLength: 24},
	codec.Default: {Depth: 32, GoodLength: 128},
	codec.Best:    {Depth: 256, GoodLength: 273},
}

// Contexts for data made of single bytes, of x86 code, and of units of two, of four and of eight bytes.
var (
	forBytes  = lzmaenc.Properties{PreviousBits: 3}
	forX86    = lzmaenc.Properties{PreviousBits: 3, PositionBits: 2}
	forTwos   = lzmaenc.Properties{PreviousBits: 3, LiteralPositionBits: 1, PositionBits: 1}
	forFours  = lzmaenc.Properties{PreviousBits: 1, LiteralPositionBits: 2, PositionBits: 2}
	forEights = lzmaenc.Properties{LiteralPositionBits: 3, PositionBits: 3}
)

func encodeLZMA(data []byte, filter branch.Filter, level codec.Level) []byte {
	return withDeepEncoders(data, func(e *deepEncoders) []byte {
		return e.lzma.Append(nil, data, e.chooseProperties(data, filter), &e.finder, lzmaEfforts[level])
	})
}

// chooseProperties tries the likely contexts on a sample, unless the kind of data is known.
func (e *deepEncoders) chooseProperties(data []byte, filter branch.Filter) (best lzmaenc.Properties) {
	switch {
	case filter == branch.X86:
		return forX86
	case filter == branch.ARM64:
		return forFours
	case len(data) < 2*sampleSize:
		return lzmaenc.Properties{} // too little to learn any context from
	}
	var sample, payload []byte
	for at := 0; at+sampleSize <= len(data); at += sampleSize * min(len(data)/sampleStep+1, 64) {
		sample = append(sample, data[at:at+sampleSize]...)
	}
	smallest := 2 * len(sample)
	for _, p := range [...]lzmaenc.Properties{forBytes, forX86, forTwos, forFours, forEights} {
		payload = e.lzma.Append(payload[:0], sample, p, &e.finder, lzmaEfforts[codec.Fast])
		if len(payload) < smallest {
			best, smallest = p, len(payload)
		}
	}
	return best
}
