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
	parts   [16]part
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
	const leastPart = 64
	parts := w.parts[:min(len(s.sequences)/leastPart+1, len(w.parts))]
	step := len(s.sequences) / len(parts)
	for i := range parts {
		parts[i] = part{stretch: s}
		if i < len(parts)-1 {
			parts[i].stretch, s = s.cut(step)
		}
		parts[i].counts.add(parts[i].stretch)
	}
	return w.appendParts(dst, parts, isLast)
}

// part is the least that may become a block.
type part struct {
	stretch
	counts counts
}

// appendParts cuts a run of parts where that saves most, and then each half likewise.
func (w *blockWriter) appendParts(dst []byte, parts []part, isLast bool) []byte {
	var whole, before counts
	sequences, literals := 0, 0
	for i := range parts {
		whole.merge(&parts[i].counts, 1)
		sequences += len(parts[i].sequences)
		literals += len(parts[i].literals)
	}
	after, least, cut := whole, whole.price(), 0
	for i := range len(parts) - 1 {
		before.merge(&parts[i].counts, 1)
		after.merge(&parts[i].counts, -1)
		if price := before.price() + after.price(); price < least {
			least, cut = price, i+1
		}
	}
	if cut > 0 {
		return w.appendParts(w.appendParts(dst, parts[:cut], false), parts[cut:], isLast)
	}
	// The parts lie end to end, so the first reaches over the others.
	start := len(dst)
	dst = w.appendLiterals(appendBlockHeader(dst, typeCompressed, 0, isLast), parts[0].literals[:literals])
	dst = w.appendSequences(dst, parts[0].sequences[:sequences], &whole)
	copy(dst[start:], appendBlockHeader(nil, typeCompressed, len(dst)-start-3, isLast))
	return dst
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
	const ll, of, ml = zstd.LiteralLength, zstd.OffsetValue, zstd.MatchLength
	var states [zstd.Fields]uint32
	for i := len(sequences) - 1; i >= 0; i-- {
		q := &sequences[i]
		literals, offset, length := q.symbols()
		if i == len(sequences)-1 {
			states = [...]uint32{ll: w.tables[ll].anyState(literals), of: w.tables[of].anyState(offset), ml: w.tables[ml].anyState(length)}
		} else {
			states[of] = w.tables[of].stateBefore(&out, states[of], offset)
			states[ml] = w.tables[ml].stateBefore(&out, states[ml], length)
			states[ll] = w.tables[ll].stateBefore(&out, states[ll], literals)
		}
		out.hold(q[ll]-baselines[ll][literals], int(zstd.Alphabets[ll].ExtraBits[literals]))
		out.flush()
		out.hold(q[ml]-baselines[ml][length], int(zstd.Alphabets[ml].ExtraBits[length]))
		out.put(q[of], offset)
	}
	for field, state := range slices.Backward(states[:]) {
		out.put(state, w.tables[field].log)
	}
	out.put(1, 1)
	return out.finish()
}
