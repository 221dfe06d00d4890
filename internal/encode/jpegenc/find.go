package jpegenc

import (
	"bytes"
	"iter"
	"sync"

	"github.com/sheaf/sheaf/internal/decode/jpeg"
)

// Signature starts every JPEG file.
const Signature = "\xff\xd8\xff"

// HasSignature reports whether data starts as a JPEG file does.
func HasSignature(data []byte) bool { return bytes.HasPrefix(data, []byte(Signature)) }

// MaxPicture is the length of the longest picture that is coded. A picture is decoded whole, by each of two threads.
const MaxPicture = 24 << 20

// byMarkers implements jpeg.ScanFinder for a picture that has its scans, each of which lasts until a marker.
type byMarkers struct{}

func (byMarkers) ScanLength(rest []byte) int {
	for at := 0; ; at += 2 {
		skip := bytes.IndexByte(rest[at:], jpeg.Marker)
		at += skip
		if skip < 0 || at+1 == len(rest) {
			return len(rest)
		}
		if next := rest[at+1]; next != 0 && (next < jpeg.FirstRestart || next > jpeg.LastRestart) {
			return at
		}
	}
}

var parsers = sync.Pool{New: func() any { return new(jpeg.Picture) }}

// Length returns that of the picture which data starts with, or 0 if its markers show that it cannot be coded.
func Length(data []byte) int {
	p := parsers.Get().(*jpeg.Picture)
	defer parsers.Put(p)
	if !p.Parse(data[:min(len(data), MaxPicture)], byMarkers{}) {
		return 0
	}
	return p.Length
}

// Pictures yields the start and the end of each picture in data for which Length is not 0.
func Pictures(data []byte) iter.Seq2[int, int] {
	// A false start may cost a pass over the data, so their number is bounded.
	const maxFalseStarts = 256
	return func(yield func(start, end int) bool) {
		for at, falseStarts := 0, 0; falseStarts < maxFalseStarts; {
			skip := bytes.Index(data[at:], []byte(Signature))
			if skip < 0 {
				return
			}
			at += skip
			length := Length(data[at:])
			if length == 0 {
				at += len(Signature)
				falseStarts++
				continue
			}
			if !yield(at, at+length) {
				return
			}
			at += length
		}
	}
}
