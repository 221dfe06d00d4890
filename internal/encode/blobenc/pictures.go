package blobenc

import (
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/jpeg"
	"github.com/sheaf/sheaf/internal/encode/cost"
	"github.com/sheaf/sheaf/internal/encode/jpegenc"
)

var restMethods = [...]byte{Store: jpeg.RestStored, Zstd: jpeg.RestZstd, LZMA: jpeg.RestLZMA}

// EncodeWithPictures is Encode, but also codes up to room bytes of the JPEG pictures in data by their coefficients, if that pays.
func EncodeWithPictures(data []byte, m Method, level codec.Level, room int) Chunk {
	if room == 0 {
		return Encode(data, m, level)
	}
	split := jpegenc.Encode(data, room)
	if split == nil {
		return Encode(data, m, level)
	}
	rest := Encode(split.Rest, m, level)
	payload := split.Payload(restMethods[rest.Method], rest.Filter, rest.Payload)

	// Pictures that are much alike, or nearly blank, may do better as plain bytes. If so, even a quick codec sees something.
	scans, plainSize := len(data)-len(split.Rest), len(data)-len(split.Rest)+len(rest.Payload)
	var plain Chunk
	if quick := Encode(data, Quick, level); len(quick.Payload) < plainSize-scans/16 {
		plain = Encode(data, m, level)
		plainSize = len(plain.Payload)
	}
	switch {
	case cost.Pays(level, int64(plainSize-len(payload)), cost.JPEG(int64(scans))):
		return Chunk{Method: JPEG, Payload: payload}
	case plain.Payload != nil:
		return plain
	}
	return Encode(data, m, level)
}
