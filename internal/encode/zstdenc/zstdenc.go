// Package zstdenc writes Zstandard frames (RFC 8878) for package zstd. It takes the cheapest way through all the matches of
// each block, as the zstd program does at its highest levels and no library in Go does. Section numbers are the RFC's.
package zstdenc

import (
	"encoding/binary"

	"github.com/sheaf/sheaf/internal/encode/matchtree"
)

const (
	magic    = 0xFD2FB528
	maxBlock = 128 << 10
	// oneSegment is a frame header descriptor that is followed by the content's size in four bytes.
	oneSegment = 0xA0
)

// Effort bounds the work.
type Effort struct {
	matchtree.Effort
	// Passes is how often a block is parsed, each time at the prices that the pass before would give.
	Passes int
}

// Encoder keeps its tables from call to call. Its zero value is ready.
type Encoder struct {
	parser parser
	writer blockWriter
}

// Append appends the frame for data, which may not be empty. It uses the tables of finder.
func (e *Encoder) Append(dst, data []byte, finder *matchtree.Finder, effort Effort) []byte {
	finder.Reset(data, effort.Effort)
	defer finder.Release()
	p := &e.parser
	var seen counts
	return e.writer.appendFrame(dst, data, func(start, end int, recent recentOffsets) (parsed stretch, after recentOffsets) {
		p.findMatches(finder, data, start, end)
		passes := effort.Passes
		if start == 0 {
			seen.guess(data[:end])
			passes++
		}
		for range passes {
			p.prices.set(&seen)
			parsed, after = p.parse(data, start, end, recent)
			seen = counts{}
			seen.add(parsed)
		}
		return parsed, after
	})
}

// blockParser returns the sequences of a block, given the recent offsets before it, and those after it.
type blockParser func(start, end int, recent recentOffsets) (stretch, recentOffsets)

func (w *blockWriter) appendFrame(dst, data []byte, parse blockParser) []byte {
	dst = append(binary.LittleEndian.AppendUint32(dst, magic), oneSegment)
	dst = binary.LittleEndian.AppendUint32(dst, uint32(len(data)))
	w.forgetTables()
	recent := recentOffsets{1, 4, 8}
	for start := 0; start < len(data); start += maxBlock {
		end := min(start+maxBlock, len(data))
		block, isLast := data[start:end], end == len(data)
		parsed, after := parse(start, end, recent)
		before := len(dst)
		dst = w.appendBlocks(dst, parsed, isLast)
		if len(dst)-before < len(block) {
			recent = after
			continue
		}
		dst = append(appendBlockHeader(dst[:before], typeRaw, len(block), isLast), block...)
		w.forgetTables()
	}
	return dst
}
