// Package jpegenc codes the JPEG pictures in a chunk by their coefficients, for package jpeg.
//
// It takes a picture only if that package writes its scans again bit for bit. Any other stays with the rest of the chunk.
package jpegenc

import (
	"bytes"
	"sync"

	"github.com/sheaf/sheaf/internal/decode/branch"
	"github.com/sheaf/sheaf/internal/decode/jpeg"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// Split is a chunk with the coded data of its scans taken out.
type Split struct {
	// Rest is what is left, for another codec.
	Rest []byte

	holes, starts, stream []byte
}

// Payload returns the whole payload, given the Rest as it is coded by one of the methods of package jpeg.
func (s *Split) Payload(method byte, filter branch.Filter, rest []byte) []byte {
	payload := wire.AppendString(wire.AppendString(nil, string(s.holes)), string(s.starts))
	payload = wire.AppendUint(append(payload, method<<4|byte(filter)), int64(len(rest)))
	return append(append(payload, rest...), s.stream...)
}

type encoder struct {
	picture jpeg.Picture
	model   jpeg.Model
	writer  jpeg.Writer
	readers []scanReader
	stream  stream
	again   []byte
}

var encoders = sync.Pool{New: func() any { return new(encoder) }}

// Encode codes the pictures in data, up to room bytes of them. It returns nil if there are none. It is safe for concurrent use.
func Encode(data []byte, room int) *Split {
	e := encoders.Get().(*encoder)
	defer encoders.Put(e)
	var split *Split
	pictureEnd, scanEnd := 0, 0
	for start, end := range Pictures(data) {
		picture := data[start:end]
		if len(picture) > room {
			continue
		}
		padding, ok := e.prove(picture)
		if !ok {
			continue
		}
		if split == nil {
			split = new(Split)
			e.model.Reset(nil, &e.stream)
		}
		room -= len(picture)
		e.model.Start(&e.picture)
		e.readBands(picture, e.model.Band)

		split.starts = append(wire.AppendUint(split.starts, int64(start-pictureEnd)), padding)
		pictureEnd = end
		for _, scan := range e.picture.Scans {
			before := data[scanEnd : start+scan.Start]
			split.Rest = append(split.Rest, before...)
			split.holes = wire.AppendUint(wire.AppendUint(split.holes, int64(len(before))), int64(scan.End-scan.Start))
			scanEnd = start + scan.End
		}
	}
	if split != nil {
		e.stream.Cut()
		split.Rest = append(split.Rest, data[scanEnd:]...)
		split.stream, e.stream.out = e.stream.out, nil
	}
	return split
}

// prove parses a picture, and returns the padding with which its scans come out as they are, if there is one.
func (e *encoder) prove(picture []byte) (padding byte, ok bool) {
	if !e.picture.Parse(picture, byMarkers{}) {
		return 0, false
	}
	e.picture.MakeBand()
	e.again = append(e.again[:0], picture...)
	// The standard asks for ones, and some cameras write zeros.
	for _, padding := range []byte{0xFF, 0} {
		e.writer.Start(&e.picture, e.again, padding)
		if e.readBands(picture, e.writer.Band) && bytes.Equal(e.again, picture) {
			return padding, true
		}
	}
	return 0, false
}

// readBands fills each band in turn from all the scans, until one cannot be read or use returns false.
func (e *encoder) readBands(picture []byte, use func(p *jpeg.Picture, band int) bool) bool {
	p := &e.picture
	e.readers = wire.Resize(e.readers, len(p.Scans))
	for i := range e.readers {
		e.readers[i].start(p, &p.Scans[i], picture)
	}
	for band := range p.Bands {
		for i := range p.Components {
			clear(p.Components[i].Band)
		}
		for i := range e.readers {
			p.Visit(&p.Scans[i], band, &e.readers[i])
			if e.readers[i].bad {
				return false
			}
		}
		if !use(p, band) {
			return false
		}
	}
	return true
}
