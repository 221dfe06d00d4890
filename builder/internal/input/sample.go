package input

import (
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/encode/blobenc"
	"github.com/sheaf/sheaf/internal/encode/jpegenc"
)

// sampleSize is enough for the quick codec to find repeats in.
const sampleSize = 2 * headSize

// visitSamples reads a sample of a file at first, and at each stride after it, for as long as visit returns true.
// A file that cannot seek has no samples. Nor has one that cannot be read, which coding will report.
func (f *File) visitSamples(first, stride int64, visit func(sample []byte) bool) {
	if first >= f.Size {
		return
	}
	r, err := f.Bytes.open()
	if err != nil {
		return
	}
	defer r.close()
	sample := make([]byte, min(sampleSize, f.Size))
	for at := first; at < f.Size; at += stride {
		if n, _ := r.ReadAt(sample, min(at, f.Size-int64(len(sample)))); n < len(sample) || !visit(sample) {
			return
		}
	}
}

// LeastSize returns a size that the coded files are sure to have, so that a target can be refused before the work.
// It is exact enough only to compare with limit. Stored says that no blob will be compressed.
//
// It samples the binary files as if they were laid end to end, so that many small ones count as one large one does.
func (files Files) LeastSize(limit int64, stored bool) int64 {
	// With this many samples the guess is seldom off by more than one part in doubt.
	const samples, doubt = 1024, 32
	var blobs []*File
	var total int64
	for i := range files {
		if f := &files[i]; f.NeedsCoding() && f.Class.IsBinary() {
			blobs = append(blobs, f)
			total += f.Size
		}
	}
	if stored {
		return total
	}
	if total <= limit {
		return 0
	}
	stride := total / samples
	least, next := int64(0), stride/2
	for _, f := range blobs {
		if least > limit {
			break
		}
		f.visitSamples(next, stride, func(sample []byte) bool {
			if looksCompressed(sample) && !shrinks(sample) {
				least += f.leastOf(stride - stride/doubt)
			}
			return least <= limit
		})
		next = (next - f.Size%stride + stride) % stride
	}
	return least
}

// leastOf returns what is sure to be left of so many bytes of the file, which look random. A JPEG file may still lose a third.
func (f *File) leastOf(size int64) int64 {
	if head, _ := f.Head(int64(len(jpegenc.Signature))); jpegenc.HasSignature(head) {
		return size - size/3
	}
	return size
}

// shrinks reports whether the quickest blob codec gains anything on data.
func shrinks(data []byte) bool {
	return blobenc.Encode(data, blobenc.Zstd, codec.Fast).Method != blobenc.Store
}
