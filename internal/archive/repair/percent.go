package repair

import (
	"context"
	"io"
	"math"

	"github.com/sheaf/sheaf/internal/decode/container"
)

// Percent returns how much recovery data a container was given, or 0. The source ends with its trailer.
// The same share gives the same file as much again.
func Percent(ctx context.Context, source *io.SectionReader) (float64, error) {
	// The last record of recovery data has checksums, and only padding and the trailer follow it.
	const reach = 2 * sumsPerRecord * container.ChecksumSize
	r := &recovery{source: source}
	found, err := findLast(ctx, source, source.Size()-reach, container.RecoverySignature, func(at int64) bool {
		return r.readLabel(at) && r.shift == 0 // and so not that of an archive stored inside
	})
	if !found || err != nil {
		return 0, err
	}
	most := 100 * float64(r.parity) / float64(r.perGroup)
	if r.parity == minParity {
		// A small file gets this much whatever was asked for, and as a share that would be far too much for a large one.
		const ample = 10
		most = min(most, ample)
	}
	if whole := math.Floor(most); whole > 100*float64(r.parity-1)/float64(r.perGroup) {
		return whole, nil
	}
	// Just under, so that rounding up does not add a block.
	return most * (1 - 1e-9), nil
}
