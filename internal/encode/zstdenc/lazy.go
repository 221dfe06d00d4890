package zstdenc

import (
	"encoding/binary"
	"math/bits"

	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/internal/decode/zstd"
	"github.com/sheaf/sheaf/internal/encode/matchtree"
)

const (
	// The tables about fit in a core's own cache.
	mostRowsLog = 15
	// A match this long is taken without a look at the next position.
	longEnough = 8
	// Of the positions inside a match, only so many at each end are remembered.
	keptInside            = 4
	rowSize               = 8
	farLog, anchorSpacing = 17, 32
	multiplier            = 0x9E3779B185EBCA87
	// margin is how much of a block's end is not searched, so that sixteen bytes can always be read.
	margin = 16
	// After each 1<<patienceLog literals, the search takes longer steps.
	patienceLog = 7
)

// LazyEncoder takes a good match as it comes, or the one a byte later. It is about ten times as quick as Encoder.
// It keeps its tables from call to call, and its zero value is ready.
type LazyEncoder struct {
	// Each hash has a row of the latest positions, in a ring. Its tags have eight more bits of the hash for each, the latest
	// lowest, so that few positions have to be compared. Their top byte says where in the ring the latest is.
	tags  []uint64
	rows  [][rowSize]uint32
	shift int
	// far remembers one position in anchorSpacing, chosen by its bytes, for repeats that the rows have long forgotten.
	far [1 << farLog]uint32

	data   []byte
	parsed stretch
	writer blockWriter
}

// Append appends the frame for data, which may not be empty.
func (e *LazyEncoder) Append(dst, data []byte) []byte {
	rowsLog := min(max(bits.Len(uint(len(data)))-3, 4), mostRowsLog)
	e.tags, e.rows = wire.Resize(e.tags, 1<<rowsLog), wire.Resize(e.rows, 1<<rowsLog)
	clear(e.tags)
	clear(e.rows)
	clear(e.far[:])
	e.data, e.shift = data, 64-8-rowsLog
	dst = e.writer.appendFrame(dst, data, e.parse)
	e.data = nil
	return dst
}

// hash returns, for four bytes, the number of a row and a tag in the low byte.
func (e *LazyEncoder) hash(pos int) uint64 {
	return uint64(binary.LittleEndian.Uint32(e.data[pos:pos+4])) * multiplier >> (e.shift & 63)
}

func (e *LazyEncoder) remember(hash uint64, pos int) {
	const top = 0xFF << 56
	tags := &e.tags[hash>>8]
	*tags = (*tags&top - 1<<56) | *tags<<8&^top | hash&0xFF
	e.rows[hash>>8][*tags>>56%rowSize] = uint32(pos)
}

// found is a match. Its worth is about the bits that it saves.
type found struct {
	length, worth int
	offset        uint32
}

const perByte = 5

// consider takes a match at a new offset, if that is worth more.
func (f *found) consider(offset, length int) {
	if worth := perByte*length - bits.Len32(uint32(offset)) - 3; worth > f.worth && length >= minMatch {
		*f = found{length, worth, uint32(offset)}
	}
}

// search remembers a position, and returns its best match if that is worth more than least.
func (e *LazyEncoder) search(pos, end int, recent *recentOffsets, least int) found {
	const lanes = 0x0001010101010101
	data, hash, best := e.data, e.hash(pos), found{worth: least}
	here := binary.LittleEndian.Uint32(data[pos:])
	for _, offset := range recent[:2] {
		if from := pos - int(offset); from >= 0 && (binary.LittleEndian.Uint32(data[from:])^here)<<8 == 0 {
			if n := matchtree.CommonLength(data, from, pos, minMatch, end-pos); perByte*n-2 > best.worth {
				best = found{n, perByte*n - 2, offset}
			}
		}
	}
	tags, row := e.tags[hash>>8], &e.rows[hash>>8]
	unlike := tags ^ hash&0xFF*lanes
	for alike := (unlike - lanes) &^ unlike & (0x80 * lanes); alike != 0; alike &= alike - 1 {
		from := int(row[(tags>>56+uint64(bits.TrailingZeros64(alike)/8))%rowSize])
		if from >= pos {
			break
		}
		best.consider(pos-from, matchtree.CommonLength(data, from, pos, 0, end-pos))
	}
	e.remember(hash, pos)
	if hash%anchorSpacing == 0 {
		if from := e.swapFar(pos); from < pos {
			best.consider(pos-from, matchtree.CommonLength(data, from, pos, 0, end-pos))
		}
	}
	return best
}

// swapFar remembers an anchor, and returns the last that may have had the same sixteen bytes.
func (e *LazyEncoder) swapFar(pos int) int {
	hash := (binary.LittleEndian.Uint64(e.data[pos:])*multiplier + binary.LittleEndian.Uint64(e.data[pos+8:])) * multiplier
	slot := &e.far[hash>>(64-farLog)]
	from := *slot
	*slot = uint32(pos)
	return int(from)
}

func (e *LazyEncoder) parse(start, end int, recent recentOffsets) (stretch, recentOffsets) {
	// A match must be worth more than a sequence costs, and one that comes a byte later must also pay for the literal.
	const leastWorth, perLiteral = 2, 3
	data, sequences, literals := e.data, e.parsed.sequences[:0], e.parsed.literals[:0]
	done, last := start, end-margin
	for pos := start; pos < last; {
		m := e.search(pos, end, &recent, leastWorth)
		if m.length == 0 {
			pos += 1 + (pos-done)>>patienceLog
			continue
		}
		searched := pos
		for m.length < longEnough && pos+1 < last {
			searched++
			later := e.search(searched, end, &recent, m.worth+perLiteral)
			if later.length == 0 {
				break
			}
			m, pos = later, searched
		}
		for pos > done && pos > int(m.offset) && data[pos-1] == data[pos-1-int(m.offset)] {
			pos--
			m.length++
		}
		count := uint32(pos - done)
		value := recent.valueOf(m.offset, count)
		sequences = append(sequences, sequence{zstd.LiteralLength: count, zstd.OffsetValue: value, zstd.MatchLength: uint32(m.length)})
		literals, recent = append(literals, data[done:pos]...), recent.after(count, value)
		done = pos + m.length
		for pos = searched + 1; pos < min(done, last); pos++ {
			if pos == searched+keptInside {
				pos = max(pos, min(done, last)-keptInside)
			}
			hash := e.hash(pos)
			e.remember(hash, pos)
			if hash%anchorSpacing == 0 {
				e.swapFar(pos)
			}
		}
		pos = done
	}
	e.parsed = stretch{sequences, append(literals, data[done:end]...)}
	return e.parsed, recent
}
