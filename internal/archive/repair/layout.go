package repair

import (
	"math"
	"slices"

	"github.com/klauspost/reedsolomon"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
)

// description is what every record of recovery data repeats, so that any one of them is enough to find the others.
// The message is what they guard: the file's head, and then the container up to the recovery data.
type description struct {
	wrapping Wrapping
	headSize int64
	size     int64 // of the message
	parity   int   // blocks in each group
	hash     [hashSize]byte
}

const (
	hashSize = 16 // the first bytes of the message's SHA-256
	// labelSize is the signature, the record's own offset, and the description.
	labelSize = int64(len(container.RecoverySignature) + 8 + 1 + 4 + 8 + 4 + hashSize)

	// Small blocks waste less on scattered damage. Large ones keep the checksums of a huge file few.
	minBlock, maxBlock = 2 << 10, 16 << 10
	enoughBlocks       = 1 << 15
	// maxGroup is the most of the message that is coded at once, which bounds the memory.
	maxGroup = 16 << 20
	// minParity mends a sector wherever it starts, however small the file.
	minParity = sector/minBlock + 2
	maxHead   = 64 << 20

	sumsPerRecord = 256
	sumCopies     = 3
)

// layout is where everything lies. It follows from the description.
//
// The blocks of the message, and then those of the parity, are dealt into groups like cards. So a run of damage is
// shared evenly between the groups, each of which is a Reed-Solomon code of its own.
type layout struct {
	description
	blockSize int
	blocks    int // of the message
	groups    int
	perGroup  int // blocks of the message in a group, some of which may be missing zeros at its end
}

func newLayout(d description) *layout {
	l := &layout{description: d, blockSize: minBlock}
	for l.blockSize < maxBlock && d.size > enoughBlocks*int64(l.blockSize) {
		l.blockSize *= 2
	}
	l.blocks = int(ceilDiv(d.size, int64(l.blockSize)))
	l.groups = int(ceilDiv(d.size, maxGroup))
	l.perGroup = ceilDiv(l.blocks, l.groups)
	return l
}

func (l *layout) setParity(percent float64) {
	l.parity = max(int(math.Ceil(float64(l.perGroup)*percent/100)), minParity)
}

// coder codes one group at a time. It is made once, because its memory is most of what a repair takes.
type coder struct {
	reedsolomon.Encoder
	blocks [][]byte // of the group: those of the message, then its parity
}

func (l *layout) newCoder() (*coder, error) {
	encoder, err := reedsolomon.New(l.perGroup, l.parity, reedsolomon.WithLeopardGF16(true))
	return &coder{encoder, slices.Collect(slices.Chunk(make([]byte, (l.perGroup+l.parity)*l.blockSize), l.blockSize))}, err
}

// containerStart returns the offset of the container among the bytes that its records are read from.
func (l *layout) containerStart() int64 {
	if l.wrapping == HTML {
		return 0
	}
	return l.headSize
}

// start returns the offset of the recovery data. The offsets below count from there.
func (l *layout) start() int64 { return l.containerStart() + l.size - l.headSize }

// The recovery data is three copies of the checksums, with half of the parity blocks between each two.

func (l *layout) slots() int { return l.groups * l.parity }

// slot returns the place among the parity blocks of a group's nth.
func (l *layout) slot(group, nth int) int {
	return nth*l.groups + (group+l.groups-l.blocks%l.groups)%l.groups
}

func (l *layout) parityBody() int64 { return labelSize + int64(l.blockSize) }

func (l *layout) parityOffset(slot int) int64 {
	copiesBefore := int64(1)
	if slot >= l.slots()/2 {
		copiesBefore++
	}
	return copiesBefore*l.sumsSize() + int64(slot)*recordSize(l.parityBody())
}

func (l *layout) sumRecords() int { return ceilDiv(l.blocks, sumsPerRecord) }

// sumsBody returns the length of the body of the nth record of checksums.
func (l *layout) sumsBody(nth int) int64 {
	return labelSize + int64(min(sumsPerRecord, l.blocks-nth*sumsPerRecord))*container.ChecksumSize
}

// sumsSize returns the length of one copy of the checksums.
func (l *layout) sumsSize() int64 {
	last := l.sumRecords() - 1
	return int64(last)*recordSize(l.sumsBody(0)) + recordSize(l.sumsBody(last))
}

func (l *layout) sumsOffset(copy, nth int) int64 {
	slotsBefore := l.slots() * copy / (sumCopies - 1)
	return int64(copy)*l.sumsSize() + int64(slotsBefore)*recordSize(l.parityBody()) + int64(nth)*recordSize(l.sumsBody(0))
}

func (l *layout) length() int64 { return l.sumsOffset(sumCopies-1, 0) + l.sumsSize() }

// padding makes the length of the recovery data even, so that it does not move the container in a Windows executable.
func (l *layout) padding() []byte {
	if l.length()%2 == 0 {
		return nil
	}
	return containerenc.AppendRecord(nil, container.TypePadding, []byte{0})
}

// label returns what the body of a record starts with, given the record's offset and the length of its body.
func (l *layout) label(offset, body int64) []byte {
	b := wire.AppendUint64([]byte(container.RecoverySignature), uint64(l.start()+offset+recordHead(body)))
	b = wire.AppendUint32(append(b, byte(l.wrapping)), uint32(l.headSize))
	b = wire.AppendUint32(wire.AppendUint64(b, uint64(l.size)), uint32(l.parity))
	return append(b, l.hash[:]...)
}

// end returns the offset after the trailer.
func (l *layout) end() int64 {
	return l.start() + l.length() + int64(len(l.padding())+container.TrailerSize)
}

// parseLabel returns the layout that a label describes, or nil if that cannot be, and the offset that it was written at.
func parseLabel(label []byte, at int64) (l *layout, claimed int64) {
	c := wire.Cursor{Rest: label[len(container.RecoverySignature):]}
	claimed = int64(wire.Uint64(c.Take(8)))
	d := description{wrapping: Wrapping(c.Byte()), headSize: int64(wire.Uint32(c.Take(4))), size: int64(wire.Uint64(c.Take(8)))}
	d.parity, d.hash = int(wire.Uint32(c.Take(4))), [hashSize]byte(c.Rest)
	// Most of the container must still lie before the label, so no allocation can be much larger than the file.
	if claimed < 0 || claimed > 4*at+maxGroup || d.wrapping > HTML || d.headSize > maxHead || d.size <= d.headSize || d.size-d.headSize > claimed {
		return nil, 0
	}
	l = newLayout(d)
	if l.start() > claimed || l.parity < minParity || l.parity > max(l.perGroup, minParity) {
		return nil, 0
	}
	return l, claimed
}
