package repair

import (
	"bytes"
	"context"
	"io"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/crc"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// Bytes that were dropped or inserted move all that follows. Records are then found by their labels, and blocks by
// their checksums.
//
// The records of an archive that is stored in this one are out of place too. The file's trailer tells the two apart,
// and if that is lost its first records do.

// isOwn reports whether the recovery data is in its place, or else the trailer does not say that it is another's.
func (r *recovery) isOwn() bool {
	if r.shift == 0 {
		return true
	}
	tail := make([]byte, min(r.source.Size(), container.RecoveryReach))
	_, _ = r.source.ReadAt(tail, r.source.Size()-int64(len(tail))) // What cannot be read holds no trailer.
	const afterMagic = container.ChecksumSize
	end := bytes.LastIndex(tail, []byte(container.Magic)) + len(container.Magic) + afterMagic
	if end < container.TrailerSize || end > len(tail) {
		return true
	}
	trailer, _, err := container.Split(tail[end-container.TrailerSize:end], 0)
	isTrailer := err == nil && trailer.Type == container.TypeTrailer && len(trailer.Body) >= 16
	return !isTrailer || int64(wire.Uint64(trailer.Body[8:])) == r.end()
}

// hasOtherFront reports whether the source's header or the record after it is intact, and not that of the message.
func (m *Mended) hasOtherFront(ctx context.Context) bool {
	start, found := archive.FindHeader(m.source, m.source.Size())
	if !found {
		return false
	}
	front := container.Archive{Source: m.source, End: m.source.Size()}
	end := start
	for range 2 {
		if _, next, err := front.ReadRecord(new([]byte), end); err == nil {
			end = next
		}
	}
	// The header may itself be that of a stored archive, if the file has lost its own. It is in the message then too.
	seen := make([]byte, end-start)
	_, _ = m.source.ReadAt(seen, start) // These have just been read.
	near := io.NewSectionReader(m, 0, min(m.size, start+m.headSize+maxGroup))
	isInMessage, _ := findLast(ctx, near, 0, string(seen), func(int64) bool { return true })
	return !isInMessage
}

// gather makes the message of the blocks that are intact, wherever they now lie, and returns those that are not.
func (r *recovery) gather(ctx context.Context) (damaged []int, err error) {
	if err := r.findMovedRecords(ctx); err != nil {
		return nil, err
	}
	sums := r.readSums(r.blocks)
	misplaced, err := r.damagedBlocks(ctx, sums, r.size)
	if err != nil || len(misplaced) == 0 {
		return nil, err
	}
	pairs, err := findPairs(ctx, r.remains, r.blockSize, sums.pairs(r.blocks))
	if err != nil {
		return nil, err
	}
	found := &gathered{message: r.message, remains: r.remains, blockSize: int64(r.blockSize), places: map[int64]int64{}}
	buffer := make([]byte, r.blockSize)
	for _, i := range misplaced {
		sum, _ := sums.of(i)
		block := buffer[:min(found.blockSize, r.size-int64(i)*found.blockSize)]
		var candidates []int64
		if at, ok := pairs[sums.pair(i, r.blocks)]; ok {
			candidates = append(candidates, at)
		}
		if previous, ok := found.places[int64(i)-1]; ok {
			candidates = append(candidates, previous+found.blockSize)
		}
		for _, at := range candidates {
			if n, _ := r.remains.ReadAt(block, at); n == len(block) && crc.Sum(block) == sum {
				found.places[int64(i)] = at
			}
		}
		if _, ok := found.places[int64(i)]; !ok {
			damaged = append(damaged, i)
		}
	}
	r.message = io.NewSectionReader(found, 0, r.size)
	return damaged, nil
}

// findMovedRecords notes where each record of this recovery data now lies.
func (r *recovery) findMovedRecords(ctx context.Context) error {
	r.moved = map[int64]int64{}
	_, err := findLast(ctx, r.source, 0, container.RecoverySignature, func(at int64) bool {
		// A damaged label could name the place of another record, so the whole record must be intact.
		other := &recovery{source: r.source}
		if other.readLabel(at) && other.description == r.description {
			r.moved[at-other.shift] = other.shift
		}
		return false
	})
	return err
}

// pair returns the checksums of a block and the next, or zero. One checksum would match by chance in a large file.
func (s blockSums) pair(block, blocks int) uint64 {
	if block+1 >= blocks {
		return 0
	}
	first, _ := s.of(block)
	second, _ := s.of(block + 1)
	return uint64(first)<<32 | uint64(second)
}

func (s blockSums) pairs(blocks int) map[uint64]bool {
	pairs := make(map[uint64]bool, blocks)
	for i := range blocks - 1 {
		pairs[s.pair(i, blocks)] = true
	}
	return pairs
}

// gathered reads the message, taking the blocks that have moved from where they are.
type gathered struct {
	message, remains io.ReaderAt
	blockSize        int64
	places           map[int64]int64 // in remains, by block
}

func (g *gathered) ReadAt(p []byte, offset int64) (done int, err error) {
	for done < len(p) {
		at := offset + int64(done)
		part := p[done:][:min(int64(len(p)-done), g.blockSize-at%g.blockSize)]
		from := g.message
		if place, hasMoved := g.places[at/g.blockSize]; hasMoved {
			from, at = g.remains, place+at%g.blockSize
		}
		n, err := from.ReadAt(part, at)
		done += n
		if n < len(part) {
			return done, err
		}
	}
	return done, nil
}
