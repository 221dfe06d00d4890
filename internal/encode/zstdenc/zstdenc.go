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
	dst = append(binary.LittleEndian.AppendUint32(dst, magic), oneSegment)
	dst = binary.LittleEndian.AppendUint32(dst, uint32(len(data)))
	finder.Reset(data, effort.Effort)
	defer finder.Release()
	p, w := &e.parser, &e.writer
	w.forgetTables()
	recent := recentOffsets{1, 4, 8}
	var seen counts
	for start := 0; start < len(data); start += maxBlock {
		end := min(start+maxBlock, len(data))
		block, isLast := data[start:end], end == len(data)
		p.findMatches(finder, data, start, end)
		passes := effort.Passes
		if start == 0 {
			seen.guess(block)
			passes++
		}
		var parsed stretch
		var after recentOffsets
		for range passes {
			p.prices.set(&seen)
			parsed, after = p.parse(data, start, end, recent)
			seen = counts{}
			seen.add(parsed)
		}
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
