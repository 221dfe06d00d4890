package repair

import (
	"context"
	"hash/crc32"
	"io"

	"github.com/sheaf/sheaf/internal/decode/crc"
)

// roller moves the checksum of a window on by one byte.
type roller struct {
	entering *crc32.Table
	leaving  [256]uint32
}

func newRoller(window int) *roller {
	r := &roller{entering: crc32.MakeTable(crc32.Castagnoli)}
	// A checksum is linear, so a first byte changes it by the same whatever follows.
	text := make([]byte, 1+window)
	without := crc.Sum(text[1:])
	for b := range r.leaving {
		text[0] = byte(b)
		r.leaving[b] = crc.Sum(text) ^ without
	}
	return r
}

func (r *roller) roll(sum uint32, leaving, entering byte) uint32 {
	return ^(r.entering[^byte(sum)^entering] ^ ^sum>>8) ^ r.leaving[leaving]
}

// findPairs returns an offset in the file for each wanted pair of checksums that two blocks in a row have.
// It goes a block at a time through what matches, and a byte at a time through the rest.
func findPairs(ctx context.Context, file *io.SectionReader, block int, wanted map[uint64]bool) (map[uint64]int64, error) {
	// Most places are ruled out here, at a fraction of the cost of asking the map.
	const filterSize, step = 1 << 18, 1 << 20
	mayBeWanted := new([filterSize]bool)
	for pair := range wanted {
		mayBeWanted[pair%filterSize] = true
	}
	found, r := map[uint64]int64{}, newRoller(block)
	buffer := make([]byte, step+2*block)
	for base := int64(0); base+int64(2*block) <= file.Size(); {
		window := buffer[:min(int64(len(buffer)), file.Size()-base)]
		if _, err := (forgiving{file}).ReadAt(window, base); err != nil {
			return nil, err
		}
		at, last := 0, len(window)-2*block
		for at <= last {
			first, second := crc.Sum(window[at:][:block]), crc.Sum(window[at+block:][:block])
			isWanted := func() bool { return mayBeWanted[second%filterSize] && wanted[uint64(first)<<32|uint64(second)] }
			for ; at < last && !isWanted(); at++ {
				first, second = r.roll(first, window[at], window[at+block]), r.roll(second, window[at+block], window[at+2*block])
			}
			if isWanted() {
				found[uint64(first)<<32|uint64(second)] = base + int64(at)
				at += block
			} else {
				at++
			}
		}
		base += int64(at)
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return found, nil
}
