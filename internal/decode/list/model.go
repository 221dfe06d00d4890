// Package list decodes sorted lists, one entry a line, after Morris and Thompson's "Webster's Second on the
// Head of a Pin": an entry is the length of the start that it shares with the one before, its new letters,
// and its case. docs/format-list.md has the format, and package listenc writes it.
// A quoted title in a comment is a section of that page.
package list

import (
	"math/bits"

	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// The questions that code an entry. Each has its own clues, and each clue its own table of weights.
const (
	Branch = iota // does the shared start end here?
	Letter        // which byte comes next?
	Case          // which letters are capitals?
	Questions
)

// Limits and units of a model.
const (
	Clues      = 8       // to a question
	MaxSlots   = 1 << 18 // of a table, before its margin
	MaxLetters = 127     // in the alphabet. Any other byte is escaped.
	Leaf       = 128     // a child from here up is a place in the alphabet, and the place past its end is the escape
	Margin     = Leaf    // slots after a table's last, because a node's number is added to the slot
	MaxOdds    = 44      // bounds a sum of weights, which counts quarters of a natural logarithm
	One        = 1 << 16 // the probability of what is certain
)

// Table is where a clue's weights lie.
type Table struct{ Start, Slots uint32 }

// Slot returns the index of the weight that a clue's value has at node 0.
func (t Table) Slot(clue uint32) uint32 { return t.Start + uint32(uint64(clue)*uint64(t.Slots)>>32) }

// Model is a list's dictionary: what was learned about the letters and endings of its entries.
type Model struct {
	Alphabet []byte
	Tree     []byte // the two children of each node, the root first
	Tables   [Questions][Clues]Table
	Weights  []int8
	Chances  Chances
}

// Locate finds the weights that a question's clues have at node 0.
func (m *Model) Locate(slots *[Clues]uint32, question int, clues *[Clues]uint32) {
	for i, table := range &m.Tables[question] {
		slots[i] = table.Slot(clues[i])
	}
}

// Chances holds the probability of a yes for each sum of weights from -MaxOdds up.
type Chances [2*MaxOdds + 1]uint32

// Fill computes the logistic curve in whole numbers, so that all machines agree on it: "Answers".
func (c *Chances) Fill() {
	const quarterStep = 51039 // One * exp(-1/4)
	against := uint64(1 << 32)
	for i := range MaxOdds + 1 {
		no := uint32(against * One / (1<<32 + against))
		c[MaxOdds-i] = no
		c[MaxOdds+i] = One - no
		against = against * quarterStep / One
	}
}

// Of returns the probability of a yes, which is neither 0 nor One.
func (c *Chances) Of(odds int) uint32 { return c[min(max(odds, -MaxOdds), MaxOdds)+MaxOdds] }

func damaged() error { return fault.New(fault.Damaged, "bad word list") }

// Parse replaces the model with the one in a dictionary record's body, into which it keeps pointing: "The model".
func (m *Model) Parse(body []byte) error {
	c := wire.Cursor{Rest: body}
	m.Alphabet = c.Take(c.Count(MaxLetters))
	m.Tree = c.Take(2 * len(m.Alphabet))
	total := uint32(0)
	for i := range Questions * Clues {
		slots := uint32(c.Count(MaxSlots))
		m.Tables[i/Clues][i%Clues] = Table{total, slots}
		total += slots + Margin
	}
	m.Weights = wire.Resize(m.Weights, int(total))
	clear(m.Weights)
	ok := m.treeIsSound()
	for i := range Questions * Clues {
		t := m.Tables[i/Clues][i%Clues]
		ok = ok && readWeights(m.Weights[t.Start:][:t.Slots+Margin], &c)
	}
	if !ok || c.Bad || len(c.Rest) > 0 {
		m.Tree = nil
		return damaged()
	}
	m.Chances.Fill()
	return nil
}

// treeIsSound reports whether every walk from the root ends at a letter or the escape.
func (m *Model) treeIsSound() bool {
	letters := len(m.Alphabet) // and so many nodes
	for i, b := range m.Tree {
		parent, child := i/2, int(b)
		isLeaf := Leaf <= child && child <= Leaf+letters
		isLaterNode := parent < child && child < letters
		if !isLeaf && !isLaterNode {
			return false
		}
	}
	return len(m.Tree) > 0
}

// readWeights fills in the weights of one table that are not zero. Each is a gap and a value: "The model", steps 1 and 2.
func readWeights(table []int8, c *wire.Cursor) bool {
	count := c.Count(len(table))
	if count == 0 {
		return true
	}
	widths := c.Byte()
	gapWidth, valueWidth := uint(widths&15), uint(widths>>4)
	r := riceReader{input: c, maxZeros: len(table)}
	at := 0
	for range count {
		gap := r.number(gapWidth)
		value := r.number(valueWidth)
		if c.Bad || gap >= int64(len(table)-at) {
			return false
		}
		at += int(gap)
		table[at] = int8(wire.Unzigzag(value + 1))
		at++
	}
	return true
}

// riceReader reads Rice codes, from the lowest bit of each byte up. A bad one sets input.Bad.
type riceReader struct {
	input    *wire.Cursor
	maxZeros int
	buffer   uint64
	held     uint // the bits in buffer
}

// number reads a run of zeros, which counts the high part, a one, and then width low bits.
func (r *riceReader) number(width uint) int64 {
	high := 0
	for r.buffer == 0 {
		high += int(r.held)
		r.buffer = uint64(r.input.Byte())
		r.held = 8
		if r.input.Bad || high > r.maxZeros {
			r.input.Bad = true
			return 0
		}
	}
	zeros := uint(bits.TrailingZeros64(r.buffer))
	high += int(zeros)
	r.skip(zeros + 1)
	for r.held < width {
		r.buffer |= uint64(r.input.Byte()) << r.held
		r.held += 8
	}
	low := r.buffer & (1<<width - 1)
	r.skip(width)
	return int64(high)<<width | int64(low)
}

func (r *riceReader) skip(bits uint) {
	r.buffer >>= bits
	r.held -= bits
}
