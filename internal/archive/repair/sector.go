package repair

import (
	"context"
	"crypto/subtle"
	"io"
	"slices"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/crc"
	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
	"github.com/sheaf/sheaf/internal/wrap/sections"
)

// The guarded bytes run from the header to the end of the parity. They are cut into blocks, which are dealt into lanes,
// and the parity makes the exclusive or of each lane zero. So whatever a lane adds up to later is its damage.
// A checksum for each block, after the parity, tells where that lies.
//
// The parity is one of the guarded bytes, and at least a sector long. So a sector that takes the end of the content
// and the start of the record is damage like any other, and one that reaches the checksums has taken no content.
const (
	sectorSignature = "sheaf\x1aSW"
	// After the checksums come the record's offset in the container, a checksum of both, and the signature.
	sectorTail = int64(8 + container.ChecksumSize + len(sectorSignature))

	// minGuarded keeps a small archive from swelling: the record is under a hundredth of any that has one.
	minGuarded = 550_000
	// A lane costs a thousandth of the bytes that it is added for, and the checksums another.
	bytesPerLane, maxLanes = 4 << 20, 64
	// maxSectorBlocks bounds the checksums of a huge container, whose blocks grow instead.
	maxSectorBlocks = 1 << 20
)

// stripes is the layout of sector parity, which follows from the size of the container before it.
type stripes struct {
	offset       int64 // of the record
	block, lanes int
}

func stripesFor(offset int64) stripes {
	s := stripes{offset: offset, block: sector, lanes: int(min(max(offset/bytesPerLane, 1), maxLanes))}
	for offset/int64(s.block) > maxSectorBlocks {
		s.block *= 2
		s.lanes = max(s.lanes/2, 2)
	}
	return s
}

func (s stripes) paritySize() int { return s.lanes * s.block }

// sumsSize has room for the blocks that the record's type, length and parity add. A sum that is left over is zero.
func (s stripes) sumsSize() int64 {
	return (s.offset/int64(s.block) + int64(s.lanes) + 2) * container.ChecksumSize
}

func (s stripes) bodySize() int64 { return int64(s.paritySize()) + s.sumsSize() + sectorTail }

func (s stripes) guardedSize() int64 {
	return s.offset + recordHead(s.bodySize()) + int64(s.paritySize())
}

// lane returns the part of the totals that a block belongs to.
func (s stripes) lane(totals []byte, block int) []byte {
	return totals[block%s.lanes*s.block:][:s.block]
}

// addUp returns the exclusive or of each lane, end to end, and the checksum of each block.
func (s stripes) addUp(ctx context.Context, r io.Reader) (totals []byte, sums []uint32, err error) {
	totals = make([]byte, s.paritySize())
	err = eachBlock(r, s.block, func(i int, block []byte) error {
		lane := s.lane(totals, i)
		subtle.XORBytes(lane, lane, block)
		sums = append(sums, crc.Sum(block))
		return ctx.Err()
	})
	return totals, sums, err
}

// SectorParity returns the record that guards all of a container, to be added at its end. A small one gets none.
func SectorParity(ctx context.Context, body *io.SectionReader) ([]byte, error) {
	s := stripesFor(body.Size())
	if body.Size() < minGuarded || s.bodySize() > container.MaxRecord-container.ChecksumSize {
		return nil, nil
	}
	head := wire.AppendUint([]byte{byte(container.TypeSectorParity)}, s.bodySize()+container.ChecksumSize)
	before := sections.Join(body, sections.Of(head))
	totals, sums, err := s.addUp(ctx, before)
	if err != nil {
		return nil, err
	}
	// The parity starts wherever in the lanes the bytes before it end.
	turn := before.Size() % int64(len(totals))
	fields := slices.Concat(totals[turn:], totals[:turn])

	wholeBlocks := before.Size() / int64(s.block)
	guarded, from := sections.Join(before, sections.Of(fields)), wholeBlocks*int64(s.block)
	_, lastSums, err := s.addUp(ctx, io.NewSectionReader(guarded, from, guarded.Size()-from))
	if err != nil {
		return nil, err
	}
	table := make([]byte, 0, s.sumsSize())
	for _, sum := range append(sums[:wholeBlocks], lastSums...) {
		table = wire.AppendUint32(table, sum)
	}
	table = wire.AppendUint64(table[:s.sumsSize()], uint64(s.offset))
	table = wire.AppendUint32(table, crc.Sum(table))
	return containerenc.AppendRecord(nil, container.TypeSectorParity, slices.Concat(fields, table, []byte(sectorSignature))), nil
}

// sectorParity is a record whose checksums have been read. Its parity is not known to be intact.
type sectorParity struct {
	stripes
	start int64 // of the container in the file
	sums  []byte
}

// MendSectors returns the file with what its sector parity can restore put back, and the size of the restored blocks.
// For an HTML file, it takes the embedded bytes. A file with no such record comes back as it is.
func MendSectors(ctx context.Context, file *io.SectionReader) (mended *io.SectionReader, restored int, err error) {
	var p sectorParity
	found, err := findLast(ctx, file, 0, sectorSignature, func(at int64) bool { return p.read(file, at) })
	if err != nil {
		return nil, 0, err
	}
	// Parity that starts after a header is that of an archive which is stored in this one.
	if _, isStored := archive.FindHeader(file, p.start); !found || isStored {
		return mendVital(ctx, file)
	}
	guarded := io.NewSectionReader(file, p.start, p.guardedSize())
	totals, sums, err := p.addUp(ctx, guarded)
	if err != nil {
		return nil, 0, err
	}
	lost := make([][]int, p.lanes)
	for i, sum := range sums {
		if sum != p.sum(i) {
			lost[i%p.lanes] = append(lost[i%p.lanes], i)
		}
	}
	for lane, blocks := range lost {
		for i, block := range p.restore(guarded, blocks, p.lane(totals, lane)) {
			file = overlay(file, p.start+int64(blocks[i])*int64(p.block), block)
			restored += len(block)
		}
	}
	return file, restored, nil
}

func (p *sectorParity) sum(block int) uint32 {
	return wire.Uint32(p.sums[block*container.ChecksumSize:])
}

// restore returns the lost blocks of one lane, given what the lane adds up to, or nil if they cannot be had.
func (p *sectorParity) restore(guarded *io.SectionReader, lost []int, damage []byte) [][]byte {
	isSplitSector := len(lost) == 2 && p.lanes == 1
	if len(lost) != 1 && !isSplitSector {
		return nil
	}
	blocks := make([][]byte, len(lost))
	for i, block := range lost {
		blocks[i] = make([]byte, p.block)
		n, _ := guarded.ReadAt(blocks[i], int64(block)*int64(p.block)) // The checksum judges what was read.
		blocks[i] = blocks[i][:n]
	}
	fits := func(i int) bool { return crc.Sum(blocks[i]) == p.sum(lost[i]) }
	subtle.XORBytes(blocks[0], blocks[0], damage)
	if !isSplitSector {
		if fits(0) {
			return blocks
		}
		return nil
	}
	// The sector took the end of one block and the start of the next. Only the checksums can tell where it began.
	for at := range min(len(blocks[0]), len(blocks[1])) {
		blocks[0][at] ^= damage[at]
		blocks[1][at] ^= damage[at]
		if fits(0) && fits(1) {
			return blocks
		}
	}
	return nil
}

// read takes the record whose signature is at a place, and reports whether its checksums are intact.
func (p *sectorParity) read(file *io.SectionReader, signatureAt int64) bool {
	tail := make([]byte, 8+container.ChecksumSize)
	tailAt := signatureAt - int64(len(tail))
	if _, err := file.ReadAt(tail, tailAt); err != nil {
		return false
	}
	offset := int64(wire.Uint64(tail))
	if offset <= 0 || offset > tailAt {
		return false
	}
	s := stripesFor(offset)
	sumsAt := tailAt - s.sumsSize()
	if sumsAt < s.guardedSize() {
		return false
	}
	table := make([]byte, s.sumsSize()+8)
	if _, err := file.ReadAt(table, sumsAt); err != nil || crc.Sum(table) != wire.Uint32(tail[8:]) {
		return false
	}
	*p = sectorParity{stripes: s, start: sumsAt - s.guardedSize(), sums: table}
	return true
}

// overlay returns the file with other bytes at an offset.
func overlay(file *io.SectionReader, offset int64, data []byte) *io.SectionReader {
	end := offset + int64(len(data))
	return sections.Join(io.NewSectionReader(file, 0, offset), sections.Of(data), io.NewSectionReader(file, end, file.Size()-end))
}
