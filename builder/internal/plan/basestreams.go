package plan

import (
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/sheaf/sheaf/builder/internal/input"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/recipe"
	"github.com/sheaf/sheaf/internal/encode/cost"
	"github.com/sheaf/sheaf/internal/encode/nearcopy"
	"github.com/sheaf/sheaf/internal/encode/recipeenc"
	"github.com/sheaf/sheaf/internal/encode/streams"
	"github.com/sheaf/sheaf/internal/scratch"
	"github.com/sheaf/sheaf/internal/wrap/sections"
)

// baseParts is the number of the hidden entry that has the content of the base's streams, for the update's own parts to
// copy from. It holds no bytes: its recipes inflate those streams.
const baseParts = int(streams.Kinds)

// baseStream is a stream of the base, whose content starts at some place in that entry.
type baseStream struct {
	streams.Older
	file  recipe.Source
	start int64
	// used says that something copies from it, and kept where it starts once the others are left out.
	used bool
	kept int64
}

type baseStreams struct {
	all      []baseStream
	contents *scratch.Buffer
}

func (b *baseStreams) file(contents *io.SectionReader) input.File {
	entry := container.Entry{Name: recipe.PartsName(baseParts), Size: contents.Size()}
	return input.File{Entry: entry, Bytes: input.Held(contents)}.As(input.Binary)
}

// openBase makes the content of the base's streams a source, if any file of the update has been opened.
func (p *planner) openBase(ctx context.Context) error {
	if p.Base == nil || len(p.Recipes) == 0 {
		return nil
	}
	b := &baseStreams{contents: &scratch.Buffer{Folder: p.TempDir}}
	p.parts = append(p.parts, b.contents)
	var opener streams.Opener
	for _, s := range p.sources {
		// A file whose new edition has stayed closed is copied from as it is.
		isClosed := p.Files.Find(s.Name) != nil && p.Recipes[s.Name].Opened == nil
		if isClosed || s.Kind != container.Binary {
			continue
		}
		err := s.InAnyOrder(func(r io.ReaderAt) error {
			if !mayHaveStreams(r, s.Size) {
				return nil
			}
			start := b.contents.Size()
			found, err := opener.Open(ctx, b.contents, io.NewSectionReader(r, 0, s.Size))
			for _, older := range found {
				b.all = append(b.all, baseStream{Older: older, file: s.name, start: start})
				start += older.Size
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	if b.contents.Size() == 0 {
		return nil
	}
	p.baseStreams = b
	f := b.file(b.contents.Reader())
	if err := p.addToIndex(ctx, []source{{File: &f, name: recipeenc.Source(recipe.InParts, baseParts), inBase: true}}); err != nil {
		return err
	}
	p.index.Settle(nearcopy.Stretch{File: len(p.sources) - 1, End: f.Size}, 1)
	return nil
}

// addBaseParts adds the hidden entry, with only the streams that are copied from, and moves the copies to match.
func (p *planner) addBaseParts() {
	b := p.baseStreams
	if b == nil {
		return
	}
	var copies []*Copy
	for _, recipes := range p.Recipes {
		for _, n := range recipes.NearCopies {
			for i := range n.Copies {
				if n.Copies[i].Source == recipeenc.Source(recipe.InParts, baseParts) {
					copies = append(copies, &n.Copies[i])
				}
			}
		}
	}
	if len(copies) == 0 {
		return
	}
	for _, c := range copies {
		for i := b.at(c.Start); i < len(b.all) && b.all[i].start < c.Start+c.Size; i++ {
			b.all[i].used = true
		}
	}
	contents, pieces := b.keepUsed()
	for _, c := range copies {
		s := &b.all[b.at(c.Start)]
		c.Start += s.kept - s.start
	}
	f := b.file(contents)
	p.Files, p.Recipes[f.Name] = p.Files.With(f), Recipes{Opened: pieces}
}

// at returns the stream whose content has a byte.
func (b *baseStreams) at(offset int64) int {
	i, _ := slices.BinarySearchFunc(b.all, offset+1, func(s baseStream, end int64) int { return cmp.Compare(s.start+s.Size, end) })
	return i
}

// keepUsed returns the content of the streams that are used, and the pieces that make it.
func (b *baseStreams) keepUsed() (_ *io.SectionReader, pieces []streams.Piece) {
	const pieceSize = 1 << 20
	var contents []*io.SectionReader
	var writer recipeenc.Writer
	var size, pieceStart int64
	var files []recipe.Source
	endPiece := func() {
		if size > pieceStart {
			made := size - pieceStart
			pieces = append(pieces, streams.Piece{Size: int(made), Recipe: writer.Finish(0, 0), Work: cost.Copies(made), AnyDeflate: true})
		}
		pieceStart, files = size, nil
	}
	for i := range b.all {
		s := &b.all[i]
		if !s.used || s.Size == 0 {
			continue
		}
		if size-pieceStart >= pieceSize || len(files) == recipe.MaxSources {
			endPiece()
		}
		s.Inflate(&writer, s.file)
		files = slices.Compact(append(files, s.file))
		contents = append(contents, io.NewSectionReader(b.contents.Reader(), s.start, s.Size))
		s.kept = size
		size += s.Size
	}
	endPiece()
	return sections.Join(contents...), pieces
}
