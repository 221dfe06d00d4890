package lzhuffenc

import (
	"slices"

	"github.com/sheaf/sheaf/internal/decode/lzhuff"
)

// Store returns the stream for a Header that says Stored. It leaves out only the blocks of zeros.
func Store(data []byte) (stream []byte) {
	for part := range slices.Chunk(data, lzhuff.StoredBlock) {
		var block, zeros [lzhuff.StoredBlock]byte
		copy(block[:], part)
		if block == zeros {
			stream = append(stream, 0)
		} else {
			stream = append(append(stream, 1), block[:]...)
		}
	}
	return append(stream, 1) // the loader tells by the last byte that the file is whole
}
