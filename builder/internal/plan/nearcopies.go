package plan

import (
	"cmp"
	"context"
	"io"

	"github.com/sheaf/sheaf/builder/internal/input"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/recipe"
	"github.com/sheaf/sheaf/internal/encode/cost"
	"github.com/sheaf/sheaf/internal/encode/nearcopy"
	"github.com/sheaf/sheaf/internal/encode/recipeenc"
	"github.com/sheaf/sheaf/internal/encode/streams"
	"github.com/sheaf/sheaf/internal/work"
)

// source is a file that recipes can copy from.
type source struct {
	*input.File
	name   recipe.Source
	inBase bool
}

// addToIndex sketches files on all cores, and adds them in their order.
func (p *planner) addToIndex(ctx context.Context, sources []source) error {
	sketches, readable := make([]nearcopy.Sketch, len(sources)), make([]bool, len(sources))
	err := work.EachWith(ctx, input.MaxWorkers, len(sources), func() func(int) error {
		sketcher := nearcopy.NewSketcher(p.total)
		return func(i int) error {
			return sources[i].InAnyOrder(func(r io.ReaderAt) (err error) {
				readable[i] = true
				sketches[i], err = sketcher.Sketch(work.Reader(ctx, io.NewSectionReader(r, 0, sources[i].Size)))
				return err
			})
		}
	})
	for i, s := range sources {
		if readable[i] {
			p.index.Add(s.Size, sketches[i])
			p.sources = append(p.sources, s)
		}
	}
	return err
}

// ownSources returns the files of the archive that have content of their own, with their size together.
// A recipe counts them from the end of the directory, which no later stage changes.
func (p *planner) ownSources() (sources []source, total int64) {
	parts := map[string]recipe.Source{}
	for kind := range int(streams.Kinds) {
		parts[recipe.PartsName(kind)] = recipeenc.Source(recipe.InParts, kind)
	}
	for i := range p.Files {
		f := &p.Files[i]
		name, isParts := parts[f.Name]
		if !isParts {
			name = recipeenc.Source(recipe.InArchive, len(p.Files)-1-i)
		}
		if f.HasBytes() && f.Twin == "" && p.Recipes[f.Name].Opened == nil && (!f.IsView() || isParts) {
			sources = append(sources, source{File: f, name: name})
			total += f.Size
		}
	}
	return sources, total
}

// findNearCopies gives the files their near copies, if together they gain enough.
func (p *planner) findNearCopies(ctx context.Context) error {
	own, total := p.ownSources()
	p.total = cmp.Or(p.total, total)
	if err := p.addToIndex(ctx, own); err != nil {
		return err
	}
	c := &comparer{planner: p, ctx: ctx, baseFiles: map[string]int{}, found: map[string][]NearCopy{}, turns: map[string]int{}}
	defer c.open.Close()
	for _, s := range own {
		c.classSizes[s.Class] += s.Size
	}
	for number, s := range p.sources {
		if s.inBase {
			c.baseFiles[s.Name] = number
			continue
		}
		if !s.NeedsCoding() || p.Base == nil && !p.index.Repeats(number) {
			continue
		}
		find := c.nearPages
		if s.Kind == container.Binary {
			find = c.nearSegments
		}
		if err := find(number); err != nil {
			return err
		}
	}
	// An update has its base and its extractor anyway.
	if p.Base == nil {
		gain, err := c.judgePages()
		if err != nil || gain+c.gainOfSegments() <= p.priceOf(container.TypeCopyRecipes.Needs()) {
			return err
		}
	}
	for name, found := range c.found {
		p.Recipes[name] = Recipes{NearCopies: found, Turn: c.turns[name]}
	}
	return nil
}

// gainOfSegments returns about what the near copies among binary files gain.
func (c *comparer) gainOfSegments() (gain int64) {
	// Other bytes are coded in about two fifths of their size, and the blob codecs find half of what repeats.
	const bytesPerSaved = 5
	for _, s := range c.sources {
		for i := 0; i < len(c.found[s.Name]) && s.Kind == container.Binary; i++ {
			copied := c.found[s.Name][i].copied()
			saved := copied
			if s.Class != input.Compressed {
				saved /= bytesPerSaved
			}
			gain += cost.Gain(c.Level, saved, cost.Copies(copied))
		}
	}
	return gain
}

func (n NearCopy) copied() (size int64) {
	for _, c := range n.Copies {
		size += c.Size
	}
	return size
}
