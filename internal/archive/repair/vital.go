package repair

import (
	"context"
	"crypto/subtle"
	"io"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/crc"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// The first form of sector parity, which is read and no longer written, guards only the vital bytes: some spans of the
// container, end to end. They are cut into blocks, each with a checksum, and the blocks are dealt into lanes.
const (
	vitalBlock = 1024
	vitalLanes = sector/vitalBlock + 1

	vitalSignature = "sheaf\x1aSP"
	// The record ends with its offset in the container, its body's length, and the signature.
	vitalTail = 8 + 4 + len(vitalSignature)
)

func addToLane(parity []byte, block int, data []byte) {
	lane := parity[block%vitalLanes*vitalBlock:]
	subtle.XORBytes(lane, lane, data)
}

// spansOf returns a reader of the spans end to end.
func spansOf(body io.ReaderAt, spans []container.Span) io.Reader {
	readers := make([]io.Reader, len(spans))
	for i, s := range spans {
		readers[i] = io.NewSectionReader(body, s.Offset, int64(s.Length))
	}
	return io.MultiReader(readers...)
}

// vitalParity is a record that has been read.
type vitalParity struct {
	vital        []container.Span // in the file
	sums, parity []byte
}

// mendVital is MendSectors for the first form.
func mendVital(ctx context.Context, file *io.SectionReader) (mended *io.SectionReader, restored int, err error) {
	var p vitalParity
	found, err := findLast(ctx, file, 0, vitalSignature, func(at int64) bool { return p.read(file, at) })
	if !found {
		return file, 0, err
	}
	// Taking the intact blocks out of a lane's parity leaves the lost one, if there is only one.
	var lost [vitalLanes]struct{ block, length int }
	err = eachBlock(spansOf(file, p.vital), vitalBlock, func(i int, block []byte) error {
		if p.fits(i, block) {
			addToLane(p.parity, i, block)
		} else {
			lost[i%vitalLanes].block, lost[i%vitalLanes].length = i, len(block)
		}
		return ctx.Err()
	})
	for lane, l := range lost {
		if l.length == 0 {
			continue
		}
		if block := p.parity[lane*vitalBlock:][:l.length]; p.fits(l.block, block) {
			file, restored = p.patch(file, l.block, block), restored+len(block)
		}
	}
	return file, restored, err
}

func (p *vitalParity) fits(i int, block []byte) bool {
	return crc.Sum(block) == wire.Uint32(p.sums[i*container.ChecksumSize:])
}

// patch lays a block over the places in the file that it is from.
func (p *vitalParity) patch(file *io.SectionReader, i int, block []byte) *io.SectionReader {
	skip := i * vitalBlock
	for _, s := range p.vital {
		if n := min(s.Length-skip, len(block)); n > 0 {
			file = overlay(file, s.Offset+int64(skip), block[:n])
			block = block[n:]
		}
		skip = max(skip-s.Length, 0)
	}
	return file
}

// read takes the record whose signature is at a place, and reports whether it is sound.
func (p *vitalParity) read(file *io.SectionReader, signatureAt int64) bool {
	var tail [vitalTail]byte
	bodyEnd := signatureAt + int64(len(vitalSignature))
	if _, err := file.ReadAt(tail[:], bodyEnd-int64(vitalTail)); err != nil {
		return false
	}
	offset, length := int64(wire.Uint64(tail[:])), int64(wire.Uint32(tail[8:]))
	recordAt := bodyEnd - length - recordHead(length)
	if length < int64(vitalTail) || offset < 0 || offset > recordAt {
		return false
	}
	body, ok := readRecord(file, recordAt, length, container.TypeSectorParity)
	if !ok {
		return false
	}
	c := wire.Cursor{Rest: body[:len(body)-vitalTail]}
	p.vital = p.vital[:0]
	end, size := recordAt-offset, 0
	for range c.Count(len(c.Rest)) {
		gap, length := c.Uint(), c.Uint()
		if gap > recordAt-end || length > recordAt-end-gap {
			return false
		}
		p.vital = append(p.vital, container.Span{Offset: end + gap, Length: int(length)})
		end, size = end+gap+length, size+int(length)
	}
	p.sums, p.parity = c.Take(ceilDiv(size, vitalBlock)*container.ChecksumSize), c.Take(min(size, vitalLanes*vitalBlock))
	return !c.Bad
}
