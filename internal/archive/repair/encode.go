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
	"github.com/sheaf/sheaf/internal/wrap/exe"
	"github.com/sheaf/sheaf/internal/wrap/sections"
)

// File is an archive that is to get recovery data.
type File struct {
	Wrapping Wrapping
	// Head is all of an executable before its container, or the head of an HTML page.
	Head []byte
	// Body is the container without its trailer.
	Body *io.SectionReader
}

// Write writes the whole file, with recovery data of about so many percent of it before the trailer.
// Large recovery data waits in the temporary folder. It returns the size of the container.
func (f File) Write(ctx context.Context, w io.Writer, percent float64, tempDir string) (int64, error) {
	if len(f.Head) > maxHead {
		return 0, fmt.Errorf("recovery data covers an extractor of at most %d MiB", maxHead>>20)
	}
	head := slices.Clone(f.Head)
	exe.Blank(systems[f.Wrapping], head)
	message := sections.Join(sections.Of(head), f.Body)
	l := newLayout(description{wrapping: f.Wrapping, headSize: int64(len(head)), size: message.Size()})
	l.setParity(percent)
	sums, hash, err := l.digest(ctx, message)
	if err != nil {
		return 0, err
	}
	l.hash = hash
	c, err := l.newCoder()
	if err != nil {
		return 0, err
	}
	return l.writeFile(ctx, w, c, message, sums, tempDir)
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

// writeFile makes the recovery data of an intact message, and wraps the two.
func (l *layout) writeFile(ctx context.Context, w io.Writer, c *coder, message io.ReaderAt, sums []byte, tempDir string) (_ int64, err error) {
	records, err := newStore(l.length(), tempDir)
	if err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, records.Close()) }()
	head := make([]byte, l.headSize)
	if _, err := (forgiving{message}).ReadAt(head, 0); err != nil {
		return 0, err
	}
	if err := errors.Join(l.writeSums(records, sums), l.writeParity(ctx, records, c, message)); err != nil {
		return 0, err
	}
	body := sections.Join(io.NewSectionReader(message, l.headSize, l.size-l.headSize), io.NewSectionReader(records, 0, l.length()), sections.Of(l.padding()))
	whole := sections.Join(body, sections.Of(containerenc.AppendTrailer(nil, l.containerStart(), body.Size())))
	return whole.Size(), l.wrapping.write(w, head, whole)
}

func (l *layout) writeRecord(records store, t container.Type, offset int64, data []byte) error {
	body := append(l.label(offset, labelSize+int64(len(data))), data...)
	_, err := records.WriteAt(containerenc.AppendRecord(nil, t, body), offset)
	return err
}

func (l *layout) writeSums(records store, sums []byte) error {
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

func (l *layout) writeParity(ctx context.Context, records store, c *coder, message io.ReaderAt) error {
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
