package repair

import (
	"context"
	"crypto/subtle"
	"io"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/crc"
	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
	"github.com/sheaf/sheaf/internal/wrap/sections"
)

// The vital bytes are those that many files depend on: the front of the container and the dictionaries, end to end.
// They are cut into blocks, each with a checksum, and the blocks are dealt into lanes. The parity of a lane is the
// exclusive or of its blocks. A sector touches no lane twice, wherever it starts, so each lost block can be had again.
const (
	vitalBlock = 1024
	lanes      = sector/vitalBlock + 1

	sectorSignature = "sheaf\x1aSP"
	// The record ends with its offset in the container, its body's length, and the signature.
	sectorTail = 8 + 4 + len(sectorSignature)
	// These keep a small archive from swelling: the record is at most a hundredth of it, and the smallest have none.
	containerPerParity, minGuarded = 100, 64 << 10
)

// SectorParity returns the record that guards the vital spans of a container, to be added at its end.
// The spans are in order, and count from its start. If the record would cost too much, the result is nil.
func SectorParity(body *io.SectionReader, vital []container.Span) ([]byte, error) {
	fields := wire.AppendUint(nil, int64(len(vital)))
	var end, size int64
	for _, s := range vital {
		fields = wire.AppendUint(wire.AppendUint(fields, s.Offset-end), int64(s.Length))
		end, size = s.Offset+int64(s.Length), size+int64(s.Length)
	}
	const framing = 1 + 4 + container.ChecksumSize
	parity := make([]byte, min(size, lanes*vitalBlock))
	length := int64(len(fields)+len(parity)+sectorTail) + ceilDiv(size, vitalBlock)*container.ChecksumSize
	if body.Size() < minGuarded || length+framing > min(body.Size()/containerPerParity, container.MaxRecord) {
		return nil, nil
	}
	err := eachBlock(spansOf(body, vital), vitalBlock, func(i int, block []byte) error {
		fields = wire.AppendUint32(fields, crc.Sum(block))
		addToLane(parity, i, block)
		return nil
	})
	fields = wire.AppendUint32(wire.AppendUint64(append(fields, parity...), uint64(body.Size())), uint32(length))
	return containerenc.AppendRecord(nil, container.TypeSectorParity, append(fields, sectorSignature...)), err
}

func addToLane(parity []byte, block int, data []byte) {
	lane := parity[block%lanes*vitalBlock:]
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

// eachBlock cuts all of r into blocks. The last may be short.
func eachBlock(r io.Reader, size int, use func(i int, block []byte) error) error {
	buffer := make([]byte, 64*size)
	for i := 0; ; {
		n, err := io.ReadFull(r, buffer)
		for from := 0; from < n; from, i = from+size, i+1 {
			if err := use(i, buffer[from:min(from+size, n)]); err != nil {
				return err
			}
		}
		if err == io.EOF || err == io.ErrUnexpectedEOF {
			return nil
		} else if err != nil {
			return err
		}
	}
}

// sectorParity is a record that has been read.
type sectorParity struct {
	vital        []container.Span // in the file
	sums, parity []byte
}

// MendVital returns the file with what its sector parity can restore put back, and how many bytes were restored.
// For an HTML file, it takes the embedded bytes. A file with no such record comes back as it is.
func MendVital(ctx context.Context, file *io.SectionReader) (mended *io.SectionReader, restored int, err error) {
	var p sectorParity
	found, err := findLast(ctx, file, 0, sectorSignature, func(at int64) bool { return p.read(file, at) })
	if !found {
		return file, 0, err
	}
	// Taking the intact blocks out of a lane's parity leaves the lost one, if there is only one.
	var lost [lanes]struct{ block, length int }
	err = eachBlock(spansOf(file, p.vital), vitalBlock, func(i int, block []byte) error {
		if p.fits(i, block) {
			addToLane(p.parity, i, block)
		} else {
			lost[i%lanes].block, lost[i%lanes].length = i, len(block)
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

func (p *sectorParity) fits(i int, block []byte) bool {
	return crc.Sum(block) == wire.Uint32(p.sums[i*container.ChecksumSize:])
}

// patch lays a block over the places in the file that it is from.
func (p *sectorParity) patch(file *io.SectionReader, i int, block []byte) *io.SectionReader {
	skip := i * vitalBlock
	for _, s := range p.vital {
		if n := min(s.Length-skip, len(block)); n > 0 {
			start := s.Offset + int64(skip)
			end := start + int64(n)
			file = sections.Join(io.NewSectionReader(file, 0, start), sections.Of(block[:n]), io.NewSectionReader(file, end, file.Size()-end))
			block = block[n:]
		}
		skip = max(skip-s.Length, 0)
	}
	return file
}

// read takes the record whose signature is at a place, and reports whether it is sound.
func (p *sectorParity) read(file *io.SectionReader, signatureAt int64) bool {
	var tail [sectorTail]byte
	bodyEnd := signatureAt + int64(len(sectorSignature))
	if _, err := file.ReadAt(tail[:], bodyEnd-int64(sectorTail)); err != nil {
		return false
	}
	offset, length := int64(wire.Uint64(tail[:])), int64(wire.Uint32(tail[8:]))
	recordAt := bodyEnd - length - recordHead(length)
	if length < int64(sectorTail) || offset < 0 || offset > recordAt {
		return false
	}
	body, ok := readRecord(file, recordAt, length, container.TypeSectorParity)
	if !ok {
		return false
	}
	c := wire.Cursor{Rest: body[:len(body)-sectorTail]}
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
	p.sums, p.parity = c.Take(ceilDiv(size, vitalBlock)*container.ChecksumSize), c.Take(min(size, lanes*vitalBlock))
	return !c.Bad
}

// recordHead returns the bytes that come before a record's body of this length.
func recordHead(body int64) int64 {
	return 1 + int64(len(wire.AppendUint(nil, body+container.ChecksumSize)))
}

// recordSize returns the whole length of a record with a body of this length.
func recordSize(body int64) int64 { return recordHead(body) + body + container.ChecksumSize }

// readRecord returns the body of the record at an offset, if that is intact and has this length and type.
func readRecord(file io.ReaderAt, offset, length int64, t container.Type) (body []byte, ok bool) {
	if length > container.MaxRecord || offset < 0 {
		return nil, false
	}
	b := make([]byte, recordSize(length))
	if n, _ := file.ReadAt(b, offset); n < len(b) {
		return nil, false
	}
	record, _, err := container.Split(b, offset)
	return record.Body, err == nil && record.Type == t && int64(len(record.Body)) == length
}
