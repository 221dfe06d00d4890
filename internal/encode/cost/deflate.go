package cost

import "github.com/sheaf/sheaf/internal/decode/deflate"

// Deflate returns the work of making a stream again from a content of some size.
func Deflate(size int64, e deflate.Effort) Work {
	return Work(6*size) + 8*Work(e.Candidates) + 50*Work(e.Tokens) + 25_000*Work(e.Blocks)
}

// Corrected is as [Deflate], for a stream that is made from corrections.
func Corrected(size int64, e deflate.Effort) Work { return Deflate(size, e) + 200*Work(e.Tokens) }

// Copies returns the work of making so many bytes as near copies, whose sources are decoded once more.
func Copies(size int64) Work { return Work(4 * size) }
