package listenc

import (
	"github.com/sheaf/sheaf/internal/decode/list"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// appendModel writes "The model". It is the inverse of Model.Parse.
func appendModel(dst []byte, m *list.Model) []byte {
	dst = append(wire.AppendString(dst, string(m.Alphabet)), m.Tree...)
	var weights []byte
	for _, tables := range m.Tables {
		for _, t := range tables {
			dst = wire.AppendUint(dst, int64(t.Slots))
			weights = appendWeights(weights, m.Weights[t.Start:][:t.Slots+list.Margin])
		}
	}
	return append(dst, weights...)
}

func appendWeights(dst []byte, table []int8) []byte {
	var gaps, values []int
	last := -1
	for i, weight := range table {
		if weight != 0 {
			gaps = append(gaps, i-last-1)
			last = i
			values = append(values, int(wire.Zigzag(int64(weight))-1))
		}
	}
	dst = wire.AppendUint(dst, int64(len(gaps)))
	if len(gaps) == 0 {
		return dst
	}
	gapWidth, valueWidth := riceWidth(gaps), riceWidth(values)
	w := bitWriter{out: append(dst, byte(valueWidth<<4|gapWidth))}
	for i := range gaps {
		w.rice(gaps[i], gapWidth)
		w.rice(values[i], valueWidth)
	}
	return w.out
}

// maxRiceWidth is the most that a nibble can state.
const maxRiceWidth = 15

// riceWidth returns the number of low bits with which a Rice code is shortest for these numbers.
func riceWidth(numbers []int) int {
	for width := range maxRiceWidth {
		saved := 0
		for _, n := range numbers {
			saved += n>>width - n>>(width+1)
		}
		if saved <= len(numbers) {
			return width
		}
	}
	return maxRiceWidth
}

// bitWriter fills each byte from its lowest bit.
type bitWriter struct {
	out  []byte
	used uint
}

func (w *bitWriter) bit(b int) {
	if w.used%8 == 0 {
		w.out = append(w.out, 0)
	}
	w.out[len(w.out)-1] |= byte(b) << (w.used % 8)
	w.used++
}

func (w *bitWriter) rice(n, width int) {
	for range n >> width {
		w.bit(0)
	}
	w.bit(1)
	for i := range width {
		w.bit(n >> i & 1)
	}
}
