package plan

import (
	"cmp"
	"context"
	"io"

	"github.com/sheaf/sheaf/builder/internal/input"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/recipe"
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
	var gain, size float64
	for number, s := range p.sources {
		if s.inBase {
			c.baseFiles[s.Name] = number
			continue
		}
		size += usualRatio(s.Class) * float64(s.Size)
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
		for _, n := range c.found[s.Name] {
			gain += usualRatio(s.Class) * float64(n.copied())
		}
	}
	// Our codecs find a good part of what recipes would, and plain pages are quicker to read and search.
	const foundAnyway, leastShare = 0.5, 1.0 / 50
	gain *= 1 - foundAnyway
	if worthIt := p.Base != nil || gain > float64(p.priceOf(container.TypeCopyRecipes.Needs())) && gain > leastShare*size; worthIt {
		for name, found := range c.found {
			p.Recipes[name] = Recipes{NearCopies: found, Turn: c.turns[name]}
		}
	}
	return nil
}

func (n NearCopy) copied() (size int64) {
	for _, c := range n.Copies {
		size += c.Size
	}
	return size
}

// usualRatio is about the share of their size that files of a class are coded in.
func usualRatio(c input.Class) float64 {
	switch {
	case c == input.Compressed:
		return 1
	case c.IsBinary():
		return 0.4
	}
	return 0.15
}
