package repair

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/crc"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/locate"
	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/internal/wrap/htmlfile"
	"github.com/sheaf/sheaf/internal/wrap/sections"
)

// ErrNoRecovery says that a file was packed without recovery data, or has lost all of it.
var ErrNoRecovery = errors.New("it has no recovery data, or none of that is left")

// recovery is the recovery data of a file, and the message as the file has it now.
type recovery struct {
	*layout
	source  *io.SectionReader // of the records: the file, or the bytes that an HTML file embeds
	message *io.SectionReader
	// remains is the head and all of the source after it, in which a block that has moved can be looked for.
	remains *io.SectionReader
	// shift is how far the record that gave the layout has moved. moved has the same for others, by their labels' offsets.
	shift int64
	moved map[int64]int64
}

// findRecovery needs nothing but one intact record of recovery data, within reach of the file's end.
func findRecovery(ctx context.Context, file *io.SectionReader, reach int64) (*recovery, error) {
	r, err := findIn(ctx, file, file, reach, (*recovery).isOwn)
	if !errors.Is(err, ErrNoRecovery) {
		return r, err
	}
	for _, body := range htmlfile.Remains(file, file.Size()) {
		// Only the right way to read a page has its records in their places.
		r, err := findIn(ctx, file, body, reach, func(r *recovery) bool { return r.shift == 0 })
		if !errors.Is(err, ErrNoRecovery) {
			return r, err
		}
	}
	return nil, ErrNoRecovery
}

// findIn takes the last intact record in a source that it can accept.
func findIn(ctx context.Context, file, source *io.SectionReader, reach int64, accept func(*recovery) bool) (*recovery, error) {
	r := &recovery{source: source}
	found, err := findLast(ctx, source, source.Size()-reach, container.RecoverySignature, func(at int64) bool {
		return r.readLabel(at) && (r.wrapping == HTML) == (source != file) && accept(r)
	})
	if err != nil {
		return nil, err
	}
	if !found {
		return nil, ErrNoRecovery
	}
	head, err := r.wrapping.readHead(file, r.headSize)
	start := r.containerStart()
	r.message = sections.Join(sections.Of(head), io.NewSectionReader(forgiving{source}, start, r.size-r.headSize))
	r.remains = sections.Join(sections.Of(head), io.NewSectionReader(source, start, max(source.Size()-start, 0)))
	if r.wrapping == HTML { // Its head may have grown, and is no part of the source.
		r.remains = sections.Join(io.NewSectionReader(file, 0, min(2*r.headSize, file.Size())), source)
	}
	return r, err
}

// readLabel takes the layout from the label at a place, and reports whether that is in an intact record.
func (r *recovery) readLabel(at int64) bool {
	label := make([]byte, labelSize)
	if n, _ := r.source.ReadAt(label, at); n < len(label) {
		return false
	}
	l, claimed := parseLabel(label, at)
	if l == nil {
		return false
	}
	r.layout, r.shift = l, at-claimed
	isIntact := func(t container.Type, body int64) bool {
		return r.readData(t, claimed-recordHead(body)-r.start(), body) != nil
	}
	return isIntact(container.TypeParityBlock, r.parityBody()) ||
		isIntact(container.TypeBlockSums, r.sumsBody(0)) || isIntact(container.TypeBlockSums, r.sumsBody(r.sumRecords()-1))
}

// readData returns what follows the label of a record, or nil if the record is not as the layout has it.
func (r *recovery) readData(t container.Type, offset, length int64) []byte {
	at := r.start() + offset
	shift, hasMoved := r.moved[at+recordHead(length)]
	if !hasMoved {
		shift = r.shift
	}
	body, ok := readRecord(r.source, at+shift, length, t)
	if !ok || !bytes.HasPrefix(body, r.label(offset, length)) {
		return nil
	}
	return body[labelSize:]
}

func (r *recovery) readParity(group, nth int) []byte {
	return r.readData(container.TypeParityBlock, r.parityOffset(r.slot(group, nth)), r.parityBody())
}

// blockSums has the checksums of the message's blocks, in the pieces that the records hold. A lost piece is nil.
type blockSums [][]byte

// readSums returns the checksums of the first blocks.
func (r *recovery) readSums(blocks int) blockSums {
	sums := make(blockSums, ceilDiv(blocks, sumsPerRecord))
	for nth := range sums {
		for copy := 0; copy < sumCopies && sums[nth] == nil; copy++ {
			sums[nth] = r.readData(container.TypeBlockSums, r.sumsOffset(copy, nth), r.sumsBody(nth))
		}
	}
	return sums
}

func (s blockSums) of(block int) (sum uint32, isKnown bool) {
	some := s[block/sumsPerRecord]
	if some == nil {
		return 0, false
	}
	return wire.Uint32(some[block%sumsPerRecord*container.ChecksumSize:]), true
}

// damagedBlocks returns those of the message's first size bytes that fail their checksums. A block that has lost
// all copies of its checksum is given the benefit of the doubt: the hash has the last word.
func (r *recovery) damagedBlocks(ctx context.Context, sums blockSums, size int64) (damaged []int, err error) {
	err = eachBlock(io.NewSectionReader(r.message, 0, size), r.blockSize, func(i int, block []byte) error {
		if sum, isKnown := sums.of(i); isKnown && crc.Sum(block) != sum {
			damaged = append(damaged, i)
		}
		return ctx.Err()
	})
	return damaged, err
}

// CheckExtractor verifies the part of an executable before its container, which no checksum of the container covers.
// Only recovery data can tell, so a file without any passes.
func CheckExtractor(ctx context.Context, file *io.SectionReader) error {
	end, err := locate.End(file, file.Size())
	if err != nil {
		return err
	}
	r, err := findRecovery(ctx, file, file.Size()-end+container.RecoveryReach)
	if errors.Is(err, ErrNoRecovery) || err == nil && (r.wrapping == HTML || r.shift != 0) {
		// An HTML file has a checksum of its own. In an intact file, records that are out of place belong to one stored inside.
		return nil
	} else if err != nil {
		return err
	}
	blockSize := int64(r.blockSize)
	blocks := ceilDiv(r.headSize, blockSize)
	damaged, err := r.damagedBlocks(ctx, r.readSums(int(blocks)), blocks*blockSize)
	if err == nil && len(damaged) > 0 {
		return fault.New(fault.Damaged, fmt.Sprintf("its extractor has changed, in the %d bytes from byte %d", blockSize, int64(damaged[0])*blockSize))
	}
	return err
}
