package builder

import (
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/recipe"
	"github.com/sheaf/sheaf/internal/encode/nearcopy"
	"github.com/sheaf/sheaf/internal/encode/recipeenc"
)

// source is a file that recipes can copy from.
type source struct {
	*file
	name   recipe.Source
	inBase bool
}

// nearCopy is a piece that is told as copies from other content, with its own bytes between them.
type nearCopy struct {
	nearcopy.Stretch
	number int // of a page
	copies []nearcopy.Copy
}

func (n *nearCopy) copied() (size int64) {
	for _, c := range n.copies {
		size += c.From.Size()
	}
	return size
}

// addToIndex sketches files on all cores, and adds them in their order.
func (p *planner) addToIndex(ctx context.Context, sources []source) error {
	sketches, readable := make([]nearcopy.Sketch, len(sources)), make([]bool, len(sources))
	err := inParallel(ctx, maxWorkers, len(sources), func() func(int) error {
		sketcher := nearcopy.NewSketcher(p.total)
		return func(i int) error {
			return sources[i].withAccess(func(r io.ReaderAt) (err error) {
				readable[i] = true
				sketches[i], err = sketcher.Sketch(stoppable{ctx, io.NewSectionReader(r, 0, sources[i].size)})
				return err
			})
		}
	})
	for i, s := range sources {
		if readable[i] {
			p.index.Add(s.size, sketches[i])
			p.sources = append(p.sources, s)
		}
	}
	return err
}

// stoppable ends a long read when its context does.
type stoppable struct {
	ctx context.Context
	r   io.Reader
}

func (s stoppable) Read(p []byte) (int, error) {
	if err := s.ctx.Err(); err != nil {
		return 0, err
	}
	return s.r.Read(p)
}

// ownSources returns the files of the archive that have content of their own, with their size together.
func (p *planner) ownSources() (sources []source, total int64) {
	for i, f := range p.files {
		name := recipeenc.Source(recipe.InArchive, len(p.files)-1-i)
		if f.IsParts() {
			name = recipeenc.Source(recipe.InParts, int(f.Name[len(container.PartsPrefix)]-'0'))
		}
		if f.hasBytes() && f.twin == nil && f.opened == nil && (!f.IsView() || f.IsParts()) {
			sources = append(sources, source{file: f, name: name})
			total += f.size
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
	c := &comparer{planner: p, ctx: ctx, baseFiles: map[string]int{}}
	defer c.open.close()
	for _, s := range own {
		c.classSizes[s.class] += s.size
	}
	var gain, size float64
	for number, s := range p.sources {
		if s.inBase {
			c.baseFiles[s.Name] = number
			continue
		}
		size += s.class.usualRatio() * float64(s.size)
		if s.class == done || p.Base == nil && !p.index.Repeats(number) {
			continue
		}
		find := c.nearPages
		if s.Kind == container.Binary {
			find = c.nearSegments
		}
		if err := find(number); err != nil {
			return err
		}
		for i := range s.nearCopies {
			gain += s.class.usualRatio() * float64(s.nearCopies[i].copied())
		}
	}
	// Our codecs find a good part of what recipes would, and plain pages are quicker to read and search.
	const foundAnyway, leastShare = 0.5, 1.0 / 50
	gain *= 1 - foundAnyway
	worthIt := p.Base != nil || p.pays(gain) && gain > leastShare*size
	for _, s := range own {
		if !worthIt {
			s.nearCopies = nil
		}
		s.leaveNearCopies()
	}
	return nil
}

// usualRatio is about the share of their size that files of a class are coded in.
func (c class) usualRatio() float64 {
	switch {
	case c == compressed:
		return 1
	case c.isBinary():
		return 0.4
	}
	return 0.15
}

// leaveNearCopies takes a file's near copies out of what is coded plainly.
func (f *file) leaveNearCopies() {
	if len(f.nearCopies) == 0 {
		return
	}
	left, all := f.size, f.pages
	for i := range f.nearCopies {
		left -= f.nearCopies[i].Size()
	}
	f.allPages = all
	f.pages = func(visit func(page) error) error {
		return all(func(p page) error {
			if f.nearPage(p.number) != nil {
				return nil
			}
			return visit(p)
		})
	}
	if left == 0 {
		f.class = done
	}
}

func (f *file) nearPage(number int) *nearCopy {
	if i, found := slices.BinarySearchFunc(f.nearCopies, number, func(n nearCopy, number int) int { return n.number - number }); found {
		return &f.nearCopies[i]
	}
	return nil
}
