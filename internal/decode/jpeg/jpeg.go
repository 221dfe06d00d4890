// Package jpeg decodes a chunk whose JPEG pictures are coded by their coefficients, and gives back its exact bytes.
// docs/format-jpeg.md is the specification, and package jpegenc the encoder. Section numbers are those of ITU-T T.81.
package jpeg

import (
	"github.com/sheaf/sheaf/internal/decode/branch"
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// The ways to code the rest of a chunk, which is all but the coded data of its scans.
const (
	RestStored = iota
	RestZstd
	RestLZMA
)

// Decoder implements codec.Blob.
type Decoder struct {
	// Zstd and LZMA decode the rest.
	Zstd, LZMA codec.Blob
	state      *state
}

type state struct {
	picture Picture
	model   Model
	writer  Writer
	holes   holes
}

// holes reads the list of the places that the scans fill: for each, the bytes before it and its length.
type holes struct{ wire.Cursor }

func (h *holes) next() (before, length int) { return h.Count(codec.MaxChunk), h.Count(codec.MaxChunk) }

// ScanLength implements ScanFinder. The markers say where a scan starts, so only its length is taken from the list.
func (h *holes) ScanLength([]byte) int {
	_, length := h.next()
	return length
}

// Decode fills dst from all of payload.
func (d *Decoder) Decode(dst, payload []byte) error {
	if d.state == nil {
		d.state = new(state)
	}
	in := wire.Cursor{Rest: payload}
	list, starts := in.Bytes(), in.Bytes()
	if !d.placeRest(dst, list, &in) || !d.state.fillScans(dst, list, starts, in.Rest) {
		return fault.New(fault.Damaged, "bad JPEG coefficients")
	}
	return nil
}

// placeRest decodes the rest to the end of dst, and then moves it forward around the holes, which it leaves zero.
func (d *Decoder) placeRest(dst, list []byte, in *wire.Cursor) bool {
	from := 0
	for h := (holes{wire.Cursor{Rest: list}}); len(h.Rest) > 0; {
		from += h.ScanLength(nil)
	}
	method, filter := nibbles(in)
	coded := in.Bytes()
	if in.Bad || from > len(dst) || filter > int(branch.ARM64) {
		return false
	}
	rest := dst[from:]
	switch {
	case method == RestStored && len(coded) == len(rest):
		copy(rest, coded)
	case method == RestZstd && d.Zstd.Decode(rest, coded) == nil:
	case method == RestLZMA && d.LZMA.Decode(rest, coded) == nil:
	default:
		return false
	}
	branch.Undo(branch.Filter(filter), rest)
	for h := (holes{wire.Cursor{Rest: list}}); len(h.Rest) > 0; {
		before, length := h.next()
		if h.Bad || before > len(rest) {
			return false
		}
		copy(dst, rest[:before])
		clear(dst[before:][:length])
		dst, rest = dst[before+length:], rest[before:]
	}
	return true
}

func (s *state) fillScans(dst, list, starts, stream []byte) bool {
	p := &s.picture
	s.holes.Cursor = wire.Cursor{Rest: list}
	s.model.Reset(stream, nil)
	for in := (wire.Cursor{Rest: starts}); len(in.Rest) > 0; {
		dst = dst[in.Count(len(dst)):]
		padding := in.Byte()
		if in.Bad || !p.Parse(dst, &s.holes) {
			return false
		}
		p.MakeBand()
		s.model.Start(p)
		s.writer.Start(p, dst, padding)
		for band := range p.Bands {
			if !s.model.Band(p, band) || !s.writer.Band(p, band) {
				return false
			}
		}
		dst = dst[p.Length:]
	}
	return !s.holes.Bad && len(s.holes.Rest) == 0 && len(s.model.in) == 0 && s.model.state == LeastState
}
