package jpeg

import (
	"math/bits"

	"github.com/sheaf/sheaf/internal/decode/wire"
)

// MaxValue bounds the magnitude of a coefficient that can be coded.
const MaxValue = 2047

// sectionBlocks is how many blocks a section of the stream has. It bounds the memory of an encoder, which works backward.
const sectionBlocks = 1 << 14

// places has the row of each coefficient in its high four bits, and the column in its low four.
const places = "\x00\x01\x10\x20\x11\x02\x03\x12\x21\x30\x40\x31\x22\x13\x04\x05\x14\x23\x32\x41\x50\x60\x51\x42\x33\x24\x15\x06\x07\x16\x25\x34" +
	"\x43\x52\x61\x70\x71\x62\x53\x44\x35\x26\x17\x27\x36\x45\x54\x63\x72\x73\x64\x55\x46\x37\x47\x56\x65\x74\x75\x66\x57\x67\x76\x77"

// reach is what each frequency adds to the pixels at the edge of a block, where the lowest adds 64.
var reach = [8]uint8{64, 90, 86, 74, 58, 40, 24, 10}

// maxReach keeps the sums of a line within 32 bits, whatever the quantizer.
const maxReach = 1 << 13

// The zone of a coefficient, by the sum of its row and its column.
const (
	edgeZones  = "\x00\x00\x01\x02\x02\x03\x03\x03"
	innerZones = "\x00\x00\x00\x00\x01\x01\x02\x02\x03\x03\x04\x04\x05\x05\x05"
)

// Sizes of the contexts.
const (
	grades   = 16 // of a magnitude
	zones    = 8  // of the coefficients. The last is that of a block's last one, wherever it is.
	maxLevel = 127
	// Lines 0 to 7 are the columns of a block, and the others its rows.
	lines, firstRow = 16, 8
)

// tallies are those of the first component, or of the others.
type tallies struct {
	lastHigh [32][4]tally
	lastLow  [8][8]tally
	inner    [zones][grades][grades]tally
	edge     [zones][grades][grades]tally
	dc       [grades][grades]tally
}

// trace is what a block leaves for the one below it and for the one to its right.
type trace struct {
	// levels has a fading mean of the magnitudes of each coefficient, in 64ths, four to a word.
	levels [Coefficients / 4]uint64
	// far has the pixels at the far end of each line, in 64ths of the step of the line's first coefficient.
	far [lines]int32
	// last and miss are fading means of the last coefficient's index and of the error in the DC guess, in sixteenths.
	last, miss int32
}

// spot is what the model knows of one coefficient of a component.
type spot struct {
	// down and across are what it adds to its column and to its row: to the near end, plus to the far end shifted up by 32.
	down, across int64
	place, zone  uint8
	column, row  uint8 // as lines
	// line is the one that it starts, if it is on an edge.
	line uint8
	// inner and edge are the nearest coefficients of those kinds at or before it, or 0.
	inner, edge uint8
}

type plane struct {
	spots  [Coefficients]spot
	traces []trace // of the last block in each column
	counts *tallies
}

// Model codes the coefficients of pictures, and learns from each for the next.
type Model struct {
	coder
	counts *[2]tallies
	planes [MaxComponents]plane
	traces []trace
	blocks int
	grade  [2048]uint8
}

// Reset forgets all pictures. The Model will read a stream, or else, if it is given a recorder, describe one.
func (m *Model) Reset(stream []byte, recorder Recorder) {
	if m.counts == nil {
		m.counts = new([2]tallies)
		grade := uint8(0)
		for n := range m.grade {
			if grade < grades-1 && n == int(gradeEnds[grade]) {
				grade++
			}
			m.grade[n] = grade
		}
	}
	clear(m.counts[:])
	m.coder, m.blocks = coder{recorder: recorder, state: LeastState, in: stream}, 0
}

// gradeEnds has the least number that is past each grade.
var gradeEnds = [grades - 1]uint16{1, 2, 3, 5, 7, 10, 14, 20, 29, 42, 62, 94, 148, 240, 420}

func (m *Model) gradeOf(n int) uint8 { return m.grade[min(uint(n), uint(len(m.grade)-1))] % grades }

// Start readies the Model for a picture.
func (m *Model) Start(p *Picture) {
	columns := 0
	for i := range p.Components {
		columns += p.unitsAcross * p.Components[i].across
	}
	m.traces = wire.Resize(m.traces, columns)
	clear(m.traces)
	rest := m.traces
	for i := range p.Components {
		c, plane := &p.Components[i], &m.planes[i]
		width := p.unitsAcross * c.across
		plane.traces, rest, plane.counts = rest[:width], rest[width:], &m.counts[min(i, 1)]
		plane.fillSpots(&p.quantizers[c.quantizerIndex&3])
	}
}

func (p *plane) fillSpots(quantizer *[Coefficients]uint16) {
	var steps [256]int64
	for k, step := range quantizer {
		steps[places[k]] = max(int64(step), 1)
	}
	// An odd frequency has the opposite sign at the far end.
	bothEnds := func(frequency uint8, step, firstStep int64) int64 {
		near := min(int64(reach[frequency&7])*step/firstStep, maxReach)
		return near + near*(1-2*int64(frequency&1))<<32
	}
	var s spot
	for k := range p.spots {
		s.place = places[k]
		row, column := s.place>>4, s.place&7
		s.column, s.row = column, firstRow+row
		s.down, s.across = bothEnds(row, steps[s.place], steps[column]), bothEnds(column, steps[s.place], steps[row<<4])
		switch {
		case row == 0:
			s.edge, s.line, s.zone = uint8(k), s.column, edgeZones[column]
		case column == 0:
			s.edge, s.line, s.zone = uint8(k), s.row, edgeZones[row]
		default:
			s.inner, s.zone = uint8(k), innerZones[row+column]
		}
		p.spots[k] = s
	}
}

// Band codes the current band of the picture, and reports whether the stream has been sound so far.
func (m *Model) Band(p *Picture, band int) bool {
	for i := range p.Components {
		c, plane := &p.Components[i], &m.planes[i]
		width := len(plane.traces)
		for y := range c.down {
			row := c.Band[y*width:][:width]
			for x := range row {
				if m.blocks%sectionBlocks == 0 {
					m.startSection()
				}
				m.blocks++
				m.block(&row[x], plane, x, band+y == 0)
			}
		}
	}
	return !m.bad
}

func magnitudeOf(n int) int { return n ^ n>>63 - n>>63 }

// progress is what is known of the block that is being coded.
type progress struct {
	// near is the mean of the neighbours' levels, and levels has the block's own magnitudes, both in zigzag order.
	near, levels [2 * Coefficients]byte
	// sums are those of the lines. The near end of each starts at minus the neighbour's far end.
	sums [lines]int64
	// magnitudes go by place, with room for those past the last row and column.
	magnitudes [0xA0]uint8
	nonZero    uint64
}

// inside weighs the five nearest coefficients of higher frequencies.
func (p *progress) inside(s *spot) int {
	at := int(s.place & 0x7F)
	return 2*(int(p.magnitudes[at+0x01])+int(p.magnitudes[at+0x10])) +
		int(p.magnitudes[at+0x11]) + int(p.magnitudes[at+0x02]) + int(p.magnitudes[at+0x20])
}

func (p *progress) outside(k uint8) int { return int(p.near[2*k&127]) | int(p.near[2*k&127+1])<<8 }

func (p *progress) note(k uint8, s *spot, value int) {
	magnitude := uint8(min(max(value, -value), maxLevel))
	p.magnitudes[s.place&0x7F], p.levels[2*k&127] = magnitude, magnitude
	p.nonZero |= -uint64(magnitude) >> 63 << (k & 63)
	p.sums[s.column%lines] += int64(value) * s.down
	p.sums[s.row%lines] += int64(value) * s.across
}

// block codes the index of the last coefficient that is not zero, and from there backward the inner coefficients, those of
// the first row and column, and the DC. In that order, all else that bears on a line is known when its first coefficient comes.
func (m *Model) block(b *Block, p *plane, x int, isTop bool) {
	own := &p.traces[x]
	above, left := own, &p.traces[max(x-1, 0)]
	if isTop {
		above = left
	}
	if m.recorder == nil {
		*b = Block{}
	}
	var known progress
	for i := range own.levels {
		putUint64(known.near[8*i:], (above.levels[i]+left.levels[i])>>1&levelLanes)
	}
	for i := range firstRow {
		known.sums[i], known.sums[firstRow+i] = -int64(above.far[i]), -int64(left.far[firstRow+i])
	}

	nearLast := int(above.last+left.last) / 2
	last := bits.Len64(b.NonZero|1) - 1
	size, spread := int(m.gradeOf(nearLast/4))+nearLast/64, m.gradeOf(magnitudeOf(int(above.last-left.last))/8)/4
	high := m.number(&p.counts.lastHigh[size&31][spread], &digit, nearLast/8, last>>3) & 7
	last = high<<3 | m.number(&p.counts.lastLow[high][size>>2&7], &digit, 64, last&7)&7

	if last > 0 {
		m.inner(b, p, &known, uint8(last))
		m.edges(b, p, &known, uint8(last))
	}
	b.NonZero = known.nonZero

	fromAbove, fromLeft := -int(int32(known.sums[0])), -int(int32(known.sums[firstRow]))
	if isTop {
		fromAbove = fromLeft
	} else if x == 0 {
		fromLeft = fromAbove
	}
	guess := min(max((fromAbove+fromLeft+64)>>7, -MaxValue), MaxValue)
	nearMiss := int(above.miss+left.miss) / 2
	// Turned so that the guess was rounded down, the error leans one way.
	turn := (fromAbove + fromLeft) << 57 >> 63
	t := &p.counts.dc[m.gradeOf(magnitudeOf(fromAbove-fromLeft)>>5)][m.gradeOf(nearMiss/2+last/2)]
	miss := m.number(t, &leaning, nearMiss, (int(b.Values[0])-guess)^turn-turn)
	dc := guess + (miss ^ turn - turn)
	b.Values[0] = int16(dc)
	known.sums[0] += int64(dc) << 38
	known.sums[firstRow] += int64(dc) << 38

	for i, sum := range &known.sums {
		own.far[i] = int32((sum + 1<<31) >> 32)
	}
	for i := range own.levels {
		near := wire.Uint64(known.near[8*i:])
		own.levels[i] = 3*near>>2&levelLanes + wire.Uint64(known.levels[8*i:])<<4
	}
	own.last, own.miss = int32(nearLast/2+8*last), int32(nearMiss*3/4+4*magnitudeOf(miss))
}

// levelLanes has the bits that four levels can have.
const levelLanes = 0x3FFF3FFF3FFF3FFF

func putUint64(b []byte, n uint64) {
	_ = b[7]
	b[0], b[1], b[2], b[3] = byte(n), byte(n>>8), byte(n>>16), byte(n>>24)
	b[4], b[5], b[6], b[7] = byte(n>>32), byte(n>>40), byte(n>>48), byte(n>>56)
}

// zoneOf has no branch, since the processor could not foresee it.
func zoneOf(s *spot, k, last uint8) uint8 { return (s.zone | uint8((int(k^last)-1)>>63)) % zones }

func (m *Model) inner(b *Block, p *plane, known *progress, last uint8) {
	for k := p.spots[last&63].inner; k > 0; k = p.spots[(k-1)&63].inner {
		s := &p.spots[k&63]
		inside, outside := known.inside(s), known.outside(k)>>3
		t := &p.counts.inner[zoneOf(s, k, last)][m.grade[inside]%grades][m.grade[outside&2047]%grades]
		value := m.number(t, &even, inside+outside, int(b.Values[k&63]))
		b.Values[k&63] = int16(value)
		known.note(k, s, value)
	}
}

// edges codes the first row and column. The guess for each is the value that would join its line to the neighbour's.
func (m *Model) edges(b *Block, p *plane, known *progress, last uint8) {
	for k := p.spots[last&63].edge; k > 0; k = p.spots[(k-1)&63].edge {
		s := &p.spots[k&63]
		expected := known.inside(s) + known.outside(k)>>3
		gap := int(int32(known.sums[s.line%lines]))
		turn, size := ^gap>>63, magnitudeOf(gap)
		guess := min(size*int(trust[s.zone&3])>>10, MaxValue)
		t := &p.counts.edge[zoneOf(s, k, last)][m.gradeOf(size>>5)][m.grade[expected&2047]%grades]
		miss := m.number(t, &leaning, expected+size>>4, int(b.Values[k&63])^turn-turn-guess)
		value := (guess + miss) ^ turn - turn
		b.Values[k&63] = int16(value)
		known.note(k, s, value)
	}
}

// trust is how much of the guess for an edge is taken, in sixteenths, by zone.
var trust = [4]uint8{9, 6, 4, 2}
