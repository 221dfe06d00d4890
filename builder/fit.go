package builder

import (
	"fmt"
	"math"

	"github.com/sheaf/sheaf/internal/wrap/exe"
	"github.com/sheaf/sheaf/internal/wrap/htmlfile"
)

func maxSize(target Target) int64 {
	switch target {
	case Bare:
		return math.MaxInt64
	case HTML:
		return htmlfile.MaxSize
	}
	return exe.MaxSize(string(target))
}

// checkFit refuses a container that is sure to take at least size bytes, if its target cannot carry that.
func checkFit(target Target, size int64) error {
	if limit := maxSize(target); size > limit {
		return fmt.Errorf("an archive for %s holds at most %d MiB, and this one would be larger: a bare or Linux one has no such limit",
			target, limit>>20)
	}
	return nil
}

// foreseeFit refuses a target before the work, if more than it holds is bytes that no codec will shrink.
// It samples the binary files as if they were laid end to end, so that many small ones count as one large one does.
func (b *build) foreseeFit() error {
	// With this many samples the guess is seldom off by more than one part in doubt.
	const samples, doubt = 1024, 32
	var total int64
	for _, f := range b.files {
		if f.class.isBinary() {
			total += f.size
		}
	}
	limit := maxSize(b.Target)
	if b.Blobs == Store || total <= limit {
		return checkFit(b.Target, total)
	}
	stride := total / samples
	least, next := int64(0), stride/2
	for _, f := range b.files {
		if !f.class.isBinary() || least > limit {
			continue
		}
		f.visitSamples(next, stride, func(sample []byte) bool {
			if looksCompressed(sample) && !shrinks(sample) {
				least += stride - stride/doubt
			}
			return least <= limit
		})
		next = (next - f.size%stride + stride) % stride
	}
	return checkFit(b.Target, least)
}
