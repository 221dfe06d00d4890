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
	source  io.ReaderAt // of the records: the file, or the bytes that an HTML file embeds
	message *io.SectionReader
}

// findRecovery needs nothing but one intact record of recovery data, within reach of the file's end.
func findRecovery(ctx context.Context, file *io.SectionReader, reach int64) (*recovery, error) {
	for _, source := range append([]*io.SectionReader{file}, htmlfile.Remains(file, file.Size())...) {
		r := &recovery{source: source}
		found, err := findLast(ctx, source, source.Size()-reach, container.RecoverySignature, func(at int64) bool {
			return r.readLabel(at) && (r.wrapping == HTML) == (source != file)
		})
		if err != nil {
			return nil, err
		}
		if found {
			head, err := r.wrapping.readHead(file, r.headSize)
			r.message = sections.Join(sections.Of(head), io.NewSectionReader(forgiving{source}, r.containerStart(), r.size-r.headSize))
			return r, err
		}
	}
	return nil, ErrNoRecovery
}

// readLabel takes the layout from the label at a place, and reports whether that is in an intact record.
func (r *recovery) readLabel(at int64) bool {
	label := make([]byte, labelSize)
	if n, _ := r.source.ReadAt(label, at); n < len(label) {
		return false
	}
	if r.layout = parseLabel(label, at); r.layout == nil {
		return false
	}
	isIntact := func(t container.Type, body int64) bool {
		return r.readData(t, at-recordHead(body)-r.start(), body) != nil
	}
	return isIntact(container.TypeParityBlock, r.parityBody()) ||
		isIntact(container.TypeBlockSums, r.sumsBody(0)) || isIntact(container.TypeBlockSums, r.sumsBody(r.sumRecords()-1))
}

// readData returns what follows the label of a record, or nil if the record is not as the layout has it.
func (r *recovery) readData(t container.Type, offset, length int64) []byte {
	body, ok := readRecord(r.source, r.start()+offset, length, t)
	if !ok || !bytes.HasPrefix(body, r.label(offset, length)) {
		return nil
	}
	return body[labelSize:]
}

func (r *recovery) readParity(group, nth int) []byte {
	return r.readData(container.TypeParityBlock, r.parityOffset(r.slot(group, nth)), r.parityBody())
}

// damagedBlocks returns those of the message's first size bytes that fail their checksums. A block that has lost
// all copies of its checksum is given the benefit of the doubt: the hash has the last word.
func (r *recovery) damagedBlocks(ctx context.Context, size int64) (damaged []int, err error) {
	var sums []byte
	err = eachBlock(io.NewSectionReader(r.message, 0, size), r.blockSize, func(i int, block []byte) error {
		if nth := i / sumsPerRecord; i%sumsPerRecord == 0 {
			sums = nil
			for copy := 0; copy < sumCopies && sums == nil; copy++ {
				sums = r.readData(container.TypeBlockSums, r.sumsOffset(copy, nth), r.sumsBody(nth))
			}
		}
		if sums != nil && crc.Sum(block) != wire.Uint32(sums[i%sumsPerRecord*container.ChecksumSize:]) {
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
	if errors.Is(err, ErrNoRecovery) || err == nil && r.wrapping == HTML { // An HTML file has a checksum of its own.
		return nil
	} else if err != nil {
		return err
	}
	blockSize := int64(r.blockSize)
	damaged, err := r.damagedBlocks(ctx, ceilDiv(r.headSize, blockSize)*blockSize)
	if err == nil && len(damaged) > 0 {
		return fault.New(fault.Damaged, fmt.Sprintf("its extractor has changed, in the %d bytes from byte %d", blockSize, int64(damaged[0])*blockSize))
	}
	return err
}
