package code

import (
	"io"

	"github.com/sheaf/sheaf/builder/internal/input"
	"github.com/sheaf/sheaf/internal/encode/blobenc"
)

// chunkAlignment keeps instructions aligned in each chunk of a program, for the branch filters.
const chunkAlignment = 16

// alignedShare returns the size of the fewest equal chunks of at most limit bytes.
func alignedShare(size, limit int64) int64 {
	return (evenShare(size, limit) + chunkAlignment - 1) / chunkAlignment * chunkAlignment
}

// programEnds cuts a program that is too long for one chunk. It cuts first between machine code and data, which share few
// repeats and do best by different filters, contexts and codecs.
func programEnds(f *input.File, limit int64) (ends []int64, err error) {
	const stride, sampleSize, shortest = 256 << 10, 32 << 10, 4 << 20
	// The kind changes once it has been the other for a stretch that is worth a chunk.
	var borders []int64
	var border, since int64
	wasCode := false
	err = f.InAnyOrder(func(r io.ReaderAt) error {
		sample := make([]byte, sampleSize)
		for at := int64(0); at+stride <= f.Size; at += stride {
			n, _ := r.ReadAt(sample, at) // coding reports what cannot be read
			if blobenc.IsMachineCode(sample[:n]) == wasCode {
				since = at + stride
			} else if at-since >= shortest/2 {
				if since-border >= shortest && f.Size-since >= shortest {
					borders, border = append(borders, since), since
				}
				wasCode, since = !wasCode, at+stride
			}
		}
		return nil
	})
	var start int64
	for _, end := range append(borders, f.Size) {
		for _, length := range chunkEnds(end-start, alignedShare(end-start, limit), nil) {
			ends = append(ends, start+length)
		}
		start = end
	}
	return ends, err
}
