package code

import (
	"context"
	"io"

	"github.com/sheaf/sheaf/builder/internal/input"
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/blobenc"
	"github.com/sheaf/sheaf/internal/encode/paging"
	"github.com/sheaf/sheaf/internal/encode/phraseenc"
)

const (
	// compressedBundle is small, because one image should open without all its neighbours, which gain it little.
	compressedBundle = 512 << 10
)

// piece is a page or a chunk that waits to be coded.
type piece struct {
	container.Piece
	file  *input.File
	flags byte
	page  paging.Page // of a Text file
	data  []byte      // of a Binary one
	// bundledNeeds are those of its records, if they lie inside a bundle, whose own type does not show them.
	bundledNeeds container.Needs
}

// batcher gathers pieces into batches, each of which is coded on its own.
type batcher struct {
	*coder
	pipeline *pipeline
	meter    *meter
	class    input.Class
	pieces   []piece
	size     int64
}

// codePlain reads and codes every piece that is neither copied nor a recipe, class by class.
func (c *coder) codePlain(ctx context.Context) (err error) {
	c.pictures, err = c.findPictures(ctx)
	if err != nil {
		return err
	}
	var members [input.Classes][]*input.File
	var totals [input.Classes]int64
	var total int64
	for i := range c.plan.Files {
		if f := &c.plan.Files[i]; c.plan.NeedsCoding(f) {
			members[f.Class] = append(members[f.Class], f)
			totals[f.Class] += f.Size
			total += f.Size
		}
	}
	c.pictures.longestFirst(members[input.Compressed])
	m := &meter{report: c.Progress, total: total}
	defer m.stop()
	p := newPipeline(ctx, c.content.add)
	for class := range input.Classes {
		// A reader that gets the file from its start can search once the text has come, so no picture stands among that.
		if class == input.Binary && c.ForReader {
			if err := c.codeNearPages(p); err != nil {
				return err
			}
		}
		if err := (&batcher{coder: c, pipeline: p, meter: m, class: class}).addFiles(members[class], totals[class]); err != nil {
			return err
		}
	}
	return p.drain()
}

// limit returns the most that a batch may hold.
func (b *batcher) limit() int64 {
	switch b.class {
	case input.Binary, input.Program:
		return int64(b.class.ChunkSize(b.Level))
	case input.Compressed:
		if b.ForReader && b.pictures.room > 0 {
			return readerBundle
		}
		return compressedBundle
	}
	return int64(phraseenc.RunSize(b.Level))
}

// evenShare returns the size of the fewest equal parts of total that are within limit.
func evenShare(total, limit int64) int64 {
	parts := max(1, (total+limit-1)/limit)
	return (total + parts - 1) / parts
}

func (b *batcher) addFiles(files []*input.File, total int64) error {
	// Equal batches leave no small one at the end, with a poor dictionary.
	share := evenShare(total, b.limit())
	for _, f := range files {
		hasItsShare := share < total && b.size >= share
		wouldOverflow := b.size+f.Size > b.limit()
		needsOwnModel := b.class == input.List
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

func (b *batcher) addPages(f *input.File) error {
	share := b.limit()
	if f.Size > share {
		share = evenShare(f.Size, share)
	}
	flags, line := byte(container.FlagFirst), 1
	recipes := b.plan.Recipes[f.Name]
	return b.pages(f, func(p input.Page) error {
		if recipes.NearPage(p.Number) != nil {
			return nil
		}
		if b.size >= share {
			if err := b.flush(); err != nil {
				return err
			}
		}
		b.add(piece{Piece: container.Piece{Size: p.Size, Number: p.Number, Line: line}, file: f, flags: flags, page: p.Page})
		flags = 0
		line += p.Lines
		return b.pipeline.ctx.Err()
	})
}

// chunkEnds returns where each chunk of a binary file ends.
func (b *batcher) chunkEnds(f *input.File) ([]int64, error) {
	limit := b.chunkSize(f)
	if b.class == input.Program && f.Size > codec.MaxChunk {
		return programEnds(f, limit)
	}
	return chunkEnds(f.Size, alignedShare(f.Size, limit), b.pictures.places[f]), nil
}

func (b *batcher) addChunks(f *input.File) error {
	ends, err := b.chunkEnds(f)
	if err != nil {
		return err
	}
	return f.Bytes.Read(func(r io.Reader) error {
		var at int64
		for _, end := range ends {
			var flags byte
			if at == 0 {
				flags = container.FlagFirst
			} else if err := b.flush(); err != nil {
				return err
			}
			data := make([]byte, end-at)
			at = end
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
		if b.class.IsBinary() {
			return verified(b.codeChunks(pieces, b.pictures.room))
		}
		return verified(b.codeText(pieces, b.class, watch))
	})
}

// workersFor returns how many batches like this one may be coded at a time.
func (b *batcher) workersFor(pieces []piece) int {
	ofLongFile := pieces[0].file.Size > blobenc.LongFile
	hasLargeChunks := b.class.ChunkSize(b.Level) == codec.MaxChunk
	if !b.class.IsBinary() || ofLongFile || hasLargeChunks {
		return input.HeavyWorkers
	}
	return input.MaxWorkers
}
