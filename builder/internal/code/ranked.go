package code

import (
	"context"

	"github.com/sheaf/sheaf/builder/internal/input"
)

// codeRanked codes what the start page needs, in batches of its own.
func (c *coder) codeRanked(ctx context.Context) error {
	p := newPipeline(ctx, c.content.add)
	for _, rank := range []input.Rank{input.OfStartPage, input.StartFont} {
		for class := range input.Classes {
			var members []*input.File
			var total int64
			for i := range c.plan.Files {
				if f := &c.plan.Files[i]; f.Rank == rank && f.Class == class {
					members, total = append(members, f), total+f.Size
				}
			}
			// These are too few to count as progress.
			if err := (&batcher{coder: c, pipeline: p, meter: new(meter), class: class}).addFiles(members, total); err != nil {
				return err
			}
		}
	}
	return p.drain()
}

// chunkSize is small for a film, which a player starts on, and seeks in, a chunk at a time.
// So it is for the parts of many opened pictures, of which a reader on a host wants only those of one page.
func (b *batcher) chunkSize(f *input.File) int64 {
	// More chunks would swell the directory, which every visitor needs whole.
	const smallChunk, mostChunks = 256 << 10, 1024
	usual := int64(b.class.ChunkSize(b.Level))
	isForFewPictures := b.ForReader && f.IsParts() && f.Size > usual
	if f.IsLongFilm() || isForFewPictures {
		return min(max(smallChunk, f.Size/mostChunks), usual)
	}
	if f.IsParts() && f.Class == input.Binary {
		// Each thread that follows recipes decodes the chunks that it needs for itself, and keeps several.
		const partsChunk = 3 << 20
		return min(partsChunk, usual)
	}
	return usual
}
