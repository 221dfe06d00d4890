package jpeg

import "github.com/sheaf/sheaf/internal/decode/wire"

// Markers, from table B.1 of ITU-T T.81.
const (
	Marker       = 0xFF
	FirstRestart = 0xD0
	LastRestart  = 0xD7

	baselineFrame    = 0xC0
	progressiveFrame = 0xC2
	huffmanTables    = 0xC4
	startOfImage     = 0xD8
	endOfImage       = 0xD9
	startOfScan      = 0xDA
	quantizers       = 0xDB
	restartInterval  = 0xDD
	firstApplication = 0xE0
)

// Limits, which bound the memory and the work that a picture can ask for.
const (
	MaxComponents = 4
	maxScans      = 64
	maxSampling   = 4
	maxBandBlocks = 1 << 15
	// A picture spends at least a bit on each block, but for some that only pad it.
	maxBlocksPerByte = 16
	// maxLowBit is the most bits that a progressive scan may leave to later ones.
	maxLowBit = 13
)

// Coefficients is how many a block has. LongestCode is the length of the longest Huffman code.
const (
	Coefficients = 64
	LongestCode  = 16
)

// Block has its coefficients in zigzag order.
type Block struct {
	Values [Coefficients]int16
	// NonZero has bit k set if Values[k] is not 0, for k from 1 on.
	NonZero uint64
}

// Component is one plane of a picture.
type Component struct {
	id             byte
	across, down   int // blocks in each unit of an interleaved scan
	columns, rows  int // blocks that have pixels of the picture
	quantizerIndex byte
	// Band has the blocks of the current band, row by row, each row padded to whole units.
	Band []Block
}

// Member is a component as a scan codes it. Its tables are as the file has them: 16 counts, and then the symbols.
type Member struct {
	component *Component
	DC, AC    []byte
}

// Scan is one pass over some components and coefficients.
type Scan struct {
	// Start and End are the place of its coded data in the picture.
	Start, End int
	Members    [MaxComponents]Member
	Count      int // of Members
	// It has the coefficients from First to Last, without their LowBit lowest bits. If it Refines, it has only one more bit.
	First, Last, LowBit int
	Refines             bool
	interval            int
}

// Picture is what the markers of a JPEG file say. A band is one row of the units of an interleaved scan.
type Picture struct {
	Components  []Component
	Scans       []Scan
	Progressive bool
	Bands       int
	Length      int // up to the end of its last marker

	unitsAcross int
	bandBlocks  int
	interval    int
	components  [MaxComponents]Component
	scans       [maxScans]Scan
	quantizers  [4][Coefficients]uint16
	tables      [2][4][]byte
	blocks      []Block
}

// ScanFinder knows how long the coded data of a scan is.
type ScanFinder interface {
	// ScanLength is given the picture from the start of that data on.
	ScanLength(rest []byte) int
}

// Parse reads the picture that data starts with, and reports whether it is of a kind that can be coded.
// The picture points into data.
func (p *Picture) Parse(data []byte, finder ScanFinder) bool {
	p.Components, p.Scans, p.interval = nil, p.scans[:0], 0
	p.tables, p.quantizers = [2][4][]byte{}, [4][Coefficients]uint16{}
	in := wire.Cursor{Rest: data}
	ok := in.Byte() == Marker && in.Byte() == startOfImage
	coded := 0
	for ok && in.Byte() == Marker {
		kind := in.Byte()
		for kind == Marker {
			kind = in.Byte()
		}
		if kind == endOfImage {
			p.Length = len(data) - len(in.Rest)
			return len(p.Scans) > 0 && p.Bands*p.bandBlocks <= maxBlocksPerByte*coded
		}
		body := wire.Cursor{Rest: in.Take(bigEndian(&in) - 2)}
		ok = p.readSegment(kind, &body) && !body.Bad && !in.Bad
		if ok && kind == startOfScan {
			s := &p.Scans[len(p.Scans)-1]
			s.Start = len(data) - len(in.Rest)
			s.End = s.Start + len(in.Take(finder.ScanLength(in.Rest)))
			coded += s.End - s.Start
		}
	}
	return false
}

//go:noinline
func bigEndian(in *wire.Cursor) int { return int(in.Byte())<<8 | int(in.Byte()) }

//go:noinline
func nibbles(in *wire.Cursor) (high, low int) {
	b := int(in.Byte())
	return b >> 4, b & 15
}

func (p *Picture) readSegment(kind byte, in *wire.Cursor) bool {
	switch {
	case baselineFrame <= kind && kind <= progressiveFrame:
		p.Progressive = kind == progressiveFrame
		return p.Components == nil && p.readFrame(in)
	case kind == startOfScan:
		return len(p.Scans) < maxScans && p.readScan(in)
	case kind == restartInterval:
		p.interval = bigEndian(in)
	case kind == huffmanTables:
		for len(in.Rest) > 0 {
			class, index := nibbles(in)
			length := LongestCode
			for _, count := range in.Rest[:min(LongestCode, len(in.Rest))] {
				length += int(count)
			}
			if length > LongestCode+len(codes{}) {
				return false
			}
			p.tables[class&1][index&3] = in.Take(length)
		}
	case kind == quantizers:
		for len(in.Rest) > 0 {
			isWide, index := nibbles(in)
			for k := range Coefficients {
				step := uint16(in.Byte())
				if isWide != 0 {
					step = step<<8 | uint16(in.Byte())
				}
				p.quantizers[index&3][k] = step
			}
		}
	default:
		return kind >= firstApplication
	}
	return true
}

func divideUp(n, by int) int { return (n + by - 1) / by }

// readFrame follows B.2.2.
func (p *Picture) readFrame(in *wire.Cursor) bool {
	precision, height, width, count := in.Byte(), bigEndian(in), bigEndian(in), int(in.Byte())
	if precision != 8 || height == 0 || width == 0 || count == 0 || count > MaxComponents {
		return false
	}
	p.Components = p.components[:count]
	mostAcross, mostDown, unitBlocks := 1, 1, 0
	for i := range p.Components {
		c := &p.Components[i]
		c.id = in.Byte()
		c.across, c.down = nibbles(in)
		c.quantizerIndex = in.Byte()
		if min(c.across, c.down) < 1 || max(c.across, c.down) > maxSampling {
			return false
		}
		if count == 1 {
			c.across, c.down = 1, 1
		}
		mostAcross, mostDown = max(mostAcross, c.across), max(mostDown, c.down)
		unitBlocks += c.across * c.down
	}
	p.unitsAcross, p.Bands = divideUp(width, 8*mostAcross), divideUp(height, 8*mostDown)
	for i := range p.Components {
		c := &p.Components[i]
		c.columns, c.rows = divideUp(width*c.across, 8*mostAcross), divideUp(height*c.down, 8*mostDown)
	}
	p.bandBlocks = p.unitsAcross * unitBlocks
	return p.bandBlocks <= maxBandBlocks
}

// readScan follows B.2.3.
func (p *Picture) readScan(in *wire.Cursor) bool {
	p.Scans = p.Scans[:len(p.Scans)+1]
	s := &p.Scans[len(p.Scans)-1]
	s.Count, s.interval = int(in.Byte()), p.interval
	if s.Count == 0 || s.Count > len(p.Components) {
		return false
	}
	next := 0 // a scan has its components in the order of the frame
	for i := range s.Count {
		id := in.Byte()
		for next < len(p.Components) && p.Components[next].id != id {
			next++
		}
		if next == len(p.Components) {
			return false
		}
		dc, ac := nibbles(in)
		s.Members[i] = Member{&p.Components[next], p.tables[0][dc&3], p.tables[1][ac&3]}
		next++
	}
	s.First, s.Last = int(in.Byte()), int(in.Byte())
	highBit, lowBit := nibbles(in)
	s.LowBit, s.Refines = lowBit, highBit != 0
	if !p.Progressive {
		s.First, s.Last, s.LowBit, s.Refines = 0, Coefficients-1, 0, false
		return true
	}
	isAC := 0 < s.First && s.First <= s.Last && s.Last < Coefficients && s.Count == 1
	return s.LowBit <= maxLowBit && (isAC || s.First == 0 && s.Last == 0)
}

// MakeBand gives each component its Band, whose contents are undefined.
func (p *Picture) MakeBand() {
	p.blocks = wire.Resize(p.blocks, p.bandBlocks)
	rest := p.blocks
	for i := range p.Components {
		c := &p.Components[i]
		count := p.unitsAcross * c.across * c.down
		c.Band, rest = rest[:count], rest[count:]
	}
}

// Visitor reads or writes the blocks of a scan.
type Visitor interface {
	Block(b *Block, member int)
	// Restart comes between two intervals, with the marker that parts them.
	Restart(marker byte)
}

// Visit goes through the blocks that a scan has of the current band, in the scan's order (A.2).
// Because each scan can be followed band by band, not even a progressive picture is ever whole in memory.
func (p *Picture) Visit(s *Scan, band int, v Visitor) {
	if s.Count == 1 {
		c := s.Members[0].component
		for y := range min(c.down, c.rows-band*c.down) {
			row := c.Band[y*p.unitsAcross*c.across:][:c.columns]
			for x := range row {
				s.startUnit((band*c.down+y)*c.columns+x, v)
				v.Block(&row[x], 0)
			}
		}
		return
	}
	for unit := range p.unitsAcross {
		s.startUnit(band*p.unitsAcross+unit, v)
		for i := range s.Count {
			c := s.Members[i].component
			for y := range c.down {
				for x := range c.across {
					v.Block(&c.Band[(y*p.unitsAcross+unit)*c.across+x], i)
				}
			}
		}
	}
}

func (s *Scan) startUnit(unit int, v Visitor) {
	if s.interval != 0 {
		s.restartIfDue(unit, v)
	}
}

//go:noinline
func (s *Scan) restartIfDue(unit int, v Visitor) {
	if unit > 0 && unit%s.interval == 0 {
		v.Restart(FirstRestart + byte(unit/s.interval-1)&7)
	}
}
