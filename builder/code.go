package builder

import (
	"context"
	"io"

	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/blobenc"
	"github.com/sheaf/sheaf/internal/encode/paging"
)

const (
	// compressedBundle is small, because one image should open without all its neighbours, which gain it little.
	compressedBundle = 512 << 10
	// chunkAlignment keeps instructions aligned in each chunk of a program, for the branch filters.
	chunkAlignment = 16
	// heavyWorkers is how many batches of text, or large chunks, are coded at a time. They take many times their own
	// memory, which this bounds on any machine.
	heavyWorkers = 2
)

// piece is a page or a chunk that waits to be coded.
type piece struct {
	container.Piece
	file  *file
	flags byte
	page  paging.Page // of a Text file
	data  []byte      // of a Binary one
	// bundledNeeds are those of its records, if they lie inside a bundle, whose own type does not show them.
	bundledNeeds container.Needs
}

// batcher gathers pieces into batches, each of which is coded on its own.
type batcher struct {
	*build
	pipeline *pipeline
	meter    *meter
	class    class
	pieces   []piece
	size     int64
}

// code reads and codes every file that needs it, class by class.
func (b *build) code(ctx context.Context) error {
	var members [classes][]*file
	var totals [classes]int64
	var total int64
	for _, f := range b.files {
		if f.class != done {
			members[f.class] = append(members[f.class], f)
			totals[f.class] += f.size
			total += f.size
		}
	}
	m := &meter{report: b.Progress, total: total}
	defer m.stop()
	p := newPipeline(ctx, b.content.add)
	for c := prose; c < classes; c++ {
		if err := (&batcher{build: b, pipeline: p, meter: m, class: c}).addFiles(members[c], totals[c]); err != nil {
			return err
		}
	}
	return p.drain()
}

// limit returns the most that a batch may hold.
func (b *batcher) limit() int64 {
	switch b.class {
	case binary, program:
		return int64(b.class.chunkSize(b.level))
	case compressed:
		return compressedBundle
	}
	return b.runSize()
}

// evenShare returns the size of the fewest equal parts of total that are within limit.
func evenShare(total, limit int64) int64 {
	parts := max(1, (total+limit-1)/limit)
	return (total + parts - 1) / parts
}

func (b *batcher) addFiles(files []*file, total int64) error {
	// Equal batches leave no small one at the end, with a poor dictionary.
	share := evenShare(total, b.limit())
	for _, f := range files {
		hasItsShare := share < total && b.size >= share
		wouldOverflow := b.size+f.size > b.limit()
		needsOwnModel := b.class == list
		if hasItsShare || wouldOverflow || needsOwnModel {
			if err := b.flush(); err != nil {
				return err
			}
		}
		add := b.addPages
		if f.Kind == container.Binary {
			add = b.addChunks
		}
		if err := add(f); err != nil {
			return err
		}
		// A batch is flushed only ahead of a piece, so the file's last one is still here.
		if last := len(b.pieces) - 1; last >= 0 && b.pieces[last].file == f {
			b.pieces[last].flags |= container.FlagLast
		}
	}
	return b.flush()
}

func (b *batcher) addPages(f *file) error {
	share := b.limit()
	if f.size > share {
		share = evenShare(f.size, share)
	}
	flags, line := byte(container.FlagFirst), 1
	return f.pages(func(p page) error {
		if b.size >= share {
			if err := b.flush(); err != nil {
				return err
			}
		}
		b.add(piece{Piece: container.Piece{Size: p.Size, Number: p.number, Line: line}, file: f, flags: flags, page: p.Page})
		flags = 0
		line += p.Lines
		return b.pipeline.ctx.Err()
	})
}

func (b *batcher) addChunks(f *file) error {
	share := evenShare(f.size, int64(b.class.chunkSize(b.level)))
	share = (share + chunkAlignment - 1) / chunkAlignment * chunkAlignment
	return f.read(func(r io.Reader) error {
		for at := int64(0); at < f.size; at += share {
			var flags byte
			if at == 0 {
				flags = container.FlagFirst
			} else if err := b.flush(); err != nil {
				return err
			}
			data := make([]byte, min(f.size-at, share))
			if _, err := io.ReadFull(r, data); err != nil {
				return err
			}
			b.add(piece{Piece: container.Piece{Size: len(data)}, file: f, flags: flags, data: data})
		}
		return b.pipeline.ctx.Err()
	})
}

func (b *batcher) add(p piece) {
	b.pieces = append(b.pieces, p)
	b.size += int64(p.Size)
}

// flush hands the pieces gathered so far to the pipeline, and starts a new batch.
func (b *batcher) flush() error {
	if len(b.pieces) == 0 {
		return nil
	}
	pieces := b.pieces
	watch := b.meter.watch(b.size)
	b.pieces = nil
	b.size = 0

	watch(0, 1)
	return b.pipeline.submit(b.workersFor(pieces), func() (*codedBatch, error) {
		defer watch(1, 1)
		if b.class.isBinary() {
			return verified(b.codeChunks(pieces))
		}
		return verified(b.codeText(pieces, b.class, watch))
	})
}

// workersFor returns how many batches like this one may be coded at a time.
func (b *batcher) workersFor(pieces []piece) int {
	ofLongFile := pieces[0].file.size > blobenc.LongFile
	hasLargeChunks := b.class.chunkSize(b.level) == codec.MaxChunk
	if !b.class.isBinary() || ofLongFile || hasLargeChunks {
		return heavyWorkers
	}
	return maxWorkers
}
