package zstdenc

import (
	"encoding/binary"
	"errors"
	"slices"

	"github.com/klauspost/compress/huff0"

	"github.com/sheaf/sheaf/internal/decode/zstd"
)

// Types of block (3.1.1.2.2), and of literals section (3.1.1.3.1.1).
const (
	typeRaw = iota
	typeRun
	typeCompressed
	typeSameTable
)

// blockWriter knows the tables that a later block may use again.
type blockWriter struct {
	huffman huff0.Scratch
	tables  [zstd.Fields]fseTable
}

func (w *blockWriter) forgetTables() {
	w.huffman.Reuse = huff0.ReusePolicyNone
	for field := range w.tables {
		w.tables[field].shares = nil
	}
}

func appendLittle(dst []byte, value uint64, width int) []byte {
	return binary.LittleEndian.AppendUint64(dst, value)[:len(dst)+width]
}

func appendBlockHeader(dst []byte, kind, size int, isLast bool) []byte {
	header := size<<3 | kind<<1
	if isLast {
		header |= 1
	}
	return appendLittle(dst, uint64(header), 3)
}

// appendBlocks writes a stretch as one block, or as several if their own tables save more than they cost.
func (w *blockWriter) appendBlocks(dst []byte, s stretch, isLast bool) []byte {
	whole, at := bestCut(s)
	if at > 0 {
		first, second := s.cut(at)
		return w.appendBlocks(w.appendBlocks(dst, first, false), second, isLast)
	}
	start := len(dst)
	dst = w.appendLiterals(appendBlockHeader(dst, typeCompressed, 0, isLast), s.literals)
	dst = w.appendSequences(dst, s.sequences, whole)
	copy(dst[start:], appendBlockHeader(nil, typeCompressed, len(dst)-start-3, isLast))
	return dst
}

// bestCut returns the counts of a stretch, and after how many sequences it is best cut, or 0.
func bestCut(s stretch) (whole *counts, at int) {
	const parts, leastPart = 8, 32
	whole = new(counts)
	whole.add(s)
	step, least := len(s.sequences)/parts, whole.price()
	var before counts
	for i := 1; i < parts && step >= leastPart; i++ {
		var part stretch
		part, s = s.cut(step)
		before.add(part)
		after := *whole
		for b, n := range before.literals {
			after.literals[b] -= n
		}
		for field := range before.fields {
			for symbol, n := range before.fields[field] {
				after.fields[field][symbol] -= n
			}
		}
		if price := before.price() + after.price(); price < least {
			least, at = price, i*step
		}
	}
	return whole, at
}

// appendLiterals follows 3.1.1.3.1.
func (w *blockWriter) appendLiterals(dst, literals []byte) []byte {
	count := uint64(len(literals))
	compress, format, width := huff0.Compress4X, uint64(3), 18
	switch {
	case count < 1<<10:
		compress, format, width = huff0.Compress1X, 0, 10
	case count < 1<<14:
		format, width = 2, 14
	}
	coded, isSameTable, err := compress(literals, &w.huffman)
	if err == nil {
		w.huffman.Reuse = huff0.ReusePolicyAllow
		kind := uint64(typeCompressed)
		if isSameTable {
			kind = typeSameTable
		}
		return append(appendLittle(dst, kind|format<<2|count<<4|uint64(len(coded))<<(4+width), (width+2)/4), coded...)
	}
	kind := uint64(typeRaw)
	if errors.Is(err, huff0.ErrUseRLE) {
		kind, literals = typeRun, literals[:1]
	}
	switch {
	case count < 1<<5:
		dst = appendLittle(dst, kind|count<<3, 1)
	case count < 1<<12:
		dst = appendLittle(dst, kind|1<<2|count<<4, 2)
	default:
		dst = appendLittle(dst, kind|3<<2|count<<4, 3)
	}
	return append(dst, literals...)
}

// appendSequences follows 3.1.1.3.2.
func (w *blockWriter) appendSequences(dst []byte, sequences []sequence, c *counts) []byte {
	const manySequences = 0x7F00
	switch n := len(sequences); {
	case n == 0:
		return append(dst, 0)
	case n < 128:
		dst = append(dst, byte(n))
	case n < manySequences:
		dst = append(dst, byte(128+n>>8), byte(n))
	default:
		dst = appendLittle(append(dst, 255), uint64(n-manySequences), 2)
	}
	modes := len(dst)
	dst = append(dst, 0)
	for field := range w.tables {
		var mode byte
		dst, mode = w.tables[field].choose(dst, &zstd.Alphabets[field], c.fields[field][:])
		dst[modes] |= mode << (6 - 2*field)
	}

	// A decoder reads backward, so all of this is in the reverse of the RFC's order.
	out := bitWriter{out: dst}
	var states [zstd.Fields]uint32
	for i, q := range slices.Backward(sequences) {
		var symbols [zstd.Fields]int
		for _, field := range [...]int{zstd.OffsetValue, zstd.MatchLength, zstd.LiteralLength} {
			symbols[field] = symbolOf(field, q[field])
			if i == len(sequences)-1 {
				states[field] = w.tables[field].anyState(symbols[field])
			} else {
				states[field] = w.tables[field].stateBefore(&out, states[field], symbols[field])
			}
		}
		for _, field := range [...]int{zstd.LiteralLength, zstd.MatchLength, zstd.OffsetValue} {
			out.put(q[field]-baselines[field][symbols[field]], int(zstd.Alphabets[field].ExtraBits[symbols[field]]))
		}
	}
	for field, state := range slices.Backward(states[:]) {
		out.put(state, w.tables[field].log)
	}
	out.put(1, 1)
	return out.finish()
}
