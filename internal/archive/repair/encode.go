package repair

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/crc"
	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
	"github.com/sheaf/sheaf/internal/wrap/sections"
)

// File is an archive that is to get recovery data.
type File struct {
	Wrapping Wrapping
	// Head is all of an executable before its container, as exe.Blank leaves it, or the head of an HTML page.
	Head []byte
	// Body is the container without its trailer.
	Body *io.SectionReader
}

// WriteRecovery writes the records that go between the body and the trailer. They are about so many percent of the file.
func (f File) WriteRecovery(ctx context.Context, records io.WriterAt, percent float64) error {
	if len(f.Head) > maxHead {
		return fmt.Errorf("recovery data covers an extractor of at most %d MiB", maxHead>>20)
	}
	message := sections.Join(sections.Of(f.Head), f.Body)
	l := newLayout(description{wrapping: f.Wrapping, headSize: int64(len(f.Head)), size: message.Size()})
	l.setParity(percent)
	sums, hash, err := l.digest(ctx, message)
	if err != nil {
		return err
	}
	l.hash = hash
	c, err := l.newCoder()
	if err != nil {
		return err
	}
	return l.writeRecords(ctx, records, c, message, sums)
}

// digest returns the checksums of the message's blocks, and the hash of all of it.
func (l *layout) digest(ctx context.Context, message io.ReaderAt) (sums []byte, hash [hashSize]byte, err error) {
	whole := sha256.New()
	err = eachBlock(io.NewSectionReader(message, 0, l.size), l.blockSize, func(_ int, block []byte) error {
		sums = wire.AppendUint32(sums, crc.Sum(block))
		whole.Write(block)
		return ctx.Err()
	})
	if err == nil && len(sums) != l.blocks*container.ChecksumSize {
		err = io.ErrUnexpectedEOF
	}
	return sums, [hashSize]byte(whole.Sum(nil)), err
}

// writeRecords makes the recovery data of an intact message.
func (l *layout) writeRecords(ctx context.Context, records io.WriterAt, c *coder, message io.ReaderAt, sums []byte) error {
	if err := errors.Join(l.writeSums(records, sums), l.writeParity(ctx, records, c, message)); err != nil {
		return err
	}
	_, err := records.WriteAt(l.padding(), l.length())
	return err
}

func (l *layout) writeRecord(records io.WriterAt, t container.Type, offset int64, data []byte) error {
	body := append(l.label(offset, labelSize+int64(len(data))), data...)
	_, err := records.WriteAt(containerenc.AppendRecord(nil, t, body), offset)
	return err
}

func (l *layout) writeSums(records io.WriterAt, sums []byte) error {
	nth := 0
	for some := range slices.Chunk(sums, sumsPerRecord*container.ChecksumSize) {
		for copy := range sumCopies {
			if err := l.writeRecord(records, container.TypeBlockSums, l.sumsOffset(copy, nth), some); err != nil {
				return err
			}
		}
		nth++
	}
	return nil
}

func (l *layout) writeParity(ctx context.Context, records io.WriterAt, c *coder, message io.ReaderAt) error {
	blocks := c.blocks
	for group := range l.groups {
		if err := l.readGroup(ctx, blocks, message, group); err != nil {
			return err
		}
		if err := c.Encode(blocks); err != nil {
			return err
		}
		for nth, block := range blocks[l.perGroup:] {
			if err := l.writeRecord(records, container.TypeParityBlock, l.parityOffset(l.slot(group, nth)), block); err != nil {
				return err
			}
		}
	}
	return nil
}

// readGroup fills in a group's blocks of the message, which counts as padded with zeros.
func (l *layout) readGroup(ctx context.Context, blocks [][]byte, message io.ReaderAt, group int) error {
	for nth := range l.perGroup {
		offset := int64(nth*l.groups+group) * int64(l.blockSize)
		block := blocks[nth]
		present := block[:min(max(l.size-offset, 0), int64(l.blockSize))]
		clear(block[len(present):])
		if n, err := message.ReadAt(present, offset); n < len(present) {
			return err
		}
	}
	return ctx.Err()
}
