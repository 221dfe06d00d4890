package plan

import (
	"bytes"
	"cmp"
	"context"
	"slices"

	"github.com/sheaf/sheaf/builder/internal/input"
	"github.com/sheaf/sheaf/internal/decode/charset"
	"github.com/sheaf/sheaf/internal/decode/recipe"
	"github.com/sheaf/sheaf/internal/encode/nearcopy"
	"github.com/sheaf/sheaf/internal/encode/paging"
)

const (
	// SegmentSize is that of the pieces of a binary file that is a near copy.
	SegmentSize = 256 << 10
	// copyChain leaves one link of the format's limit to the files whose opened streams are near copies.
	copyChain = recipe.MaxChain - 1
	// The sources of a binary piece are large chunks, of which a reader keeps few.
	pageWindows, segmentWindows = 6, 3
	// Shares of the anchors of a page.
	mostly, nearlyAll = 0.6, 0.9
)

// comparer compares the pieces of files with what they may be copies of.
type comparer struct {
	*planner
	ctx       context.Context
	open      input.OpenFiles
	matcher   nearcopy.Matcher
	baseFiles map[string]int
	// classSizes has the bytes of each class together.
	classSizes [input.Classes]int64
	// found has the near copies of each file, by its name.
	found map[string][]NearCopy
	turns map[string]int
	// sorts has the pages among them.
	sorts  [pageSorts][]match
	target []byte
	text   charset.Reader
}

func (c *comparer) read(s nearcopy.Stretch, into []byte) error {
	return cmp.Or(c.ctx.Err(), c.open.ReadAt(c.sources[s.File].File, into, s.Start))
}

func (c *comparer) lead(s nearcopy.Stretch, reach nearcopy.Reach) nearcopy.Lead {
	lead := c.index.Lead(s, reach)
	// A file may be too short to have anchors. Its earlier edition is still a good guess.
	if older, has := c.baseFiles[c.sources[s.File].Name]; has && len(lead.Windows) == 0 && s.Start == 0 {
		lead.Windows = []nearcopy.Stretch{{File: older, End: min(c.sources[older].Size, 2*s.Size())}}
	}
	return lead
}

// match is a stretch of a source, with what it copies from others.
type match struct {
	nearcopy.Stretch
	number int // of a page
	copies []nearcopy.Copy
}

func (c *comparer) compare(m *match, windows []nearcopy.Stretch) (err error) {
	c.target = slices.Grow(c.target[:0], int(m.Size()))[:m.Size()]
	if err = c.read(m.Stretch, c.target); err == nil {
		m.copies, err = c.matcher.Match(c.target, windows, c.read)
	}
	return err
}

// nearCopy gives a match the names that its sources have in a recipe.
func (c *comparer) nearCopy(m *match) NearCopy {
	n := NearCopy{Start: m.Start, Size: m.Size(), Number: m.number, Copies: make([]Copy, len(m.copies))}
	for i, copied := range m.copies {
		n.Copies[i] = Copy{At: copied.At, Source: c.sources[copied.From.File].name, Start: copied.From.Start, Size: copied.From.Size()}
	}
	return n
}

func (c *comparer) chainBehind(m *match) (chain int) {
	for _, copied := range m.copies {
		chain = max(chain, c.index.Chain(copied.From))
	}
	return chain
}

// accept adds a near copy to its file.
func (c *comparer) accept(m *match) {
	c.index.Settle(m.Stretch, c.chainBehind(m)+1)
	name := c.sources[m.File].Name
	if c.Base != nil && len(c.found[name]) == 0 && len(m.copies) > 0 {
		longest := slices.MaxFunc(m.copies, func(a, b nearcopy.Copy) int { return cmp.Compare(a.From.Size(), b.From.Size()) })
		c.turns[name] = longest.From.File
	}
	c.found[name] = append(c.found[name], c.nearCopy(m))
}

func (c *comparer) nearPages(number int) error {
	// A long file whose pages only look like copies, as those of a log do, is tried ever more rarely.
	var start int64
	var misses, skip int
	return c.sources[number].Text.Pages(func(p input.Page) error {
		n := match{Stretch: nearcopy.Stretch{File: number, Start: start, End: start + int64(p.Size)}, number: p.Number}
		start = n.End
		lead := c.lead(n.Stretch, nearcopy.Reach{Windows: pageWindows, MaxChain: copyChain - 1})
		if len(lead.Windows) == 0 || len(p.Styles) > 0 || c.Base == nil && lead.Covered < mostly {
			return nil
		}
		if skip > 0 && lead.CoveredRare < nearlyAll {
			skip--
			return nil
		}
		if err := c.compare(&n, lead.Windows); err != nil {
			return err
		}
		sort, isNear := c.sortPage(&n, lead)
		if isNear && c.readsBack(&p.Page) {
			c.accept(&n)
			c.sorts[sort] = append(c.sorts[sort], n)
			misses, skip = 0, 0
		} else if c.Base == nil {
			misses++
			skip = misses / 2
		}
		return nil
	})
}

// readsBack reports whether a reader gets the page's text from its bytes, which are in c.target.
func (c *comparer) readsBack(p *paging.Page) bool {
	var table []byte
	if p.Form.UsesTable() {
		table = paging.Table(p.Charset, [][]byte{p.Text})
	}
	text, ok := c.text.AppendText(nil, c.target, p.Form, table)
	return ok && bytes.Equal(text, p.Text)
}

// nearSegments makes all of a binary file recipes, or none of it, since a plain chunk cannot have holes.
func (c *comparer) nearSegments(number int) error {
	f := c.sources[number]
	// The blob codecs find what repeats within a chunk.
	reach := nearcopy.Reach{Windows: segmentWindows, MaxChain: copyChain - 1, Apart: int64(f.Class.ChunkSize(c.Level)) / 2}
	segment := func(start int64) nearcopy.Stretch {
		return nearcopy.Stretch{File: number, Start: start, End: min(f.Size, start+SegmentSize)}
	}
	var covered float64
	for start := int64(0); start < f.Size; start += SegmentSize {
		covered += c.lead(segment(start), reach).Covered * float64(segment(start).Size())
	}
	if covered < c.leastCopied(f.File)*float64(f.Size) {
		return nil
	}
	for start := int64(0); start < f.Size; start += SegmentSize {
		n := match{Stretch: segment(start)}
		if lead := c.lead(n.Stretch, reach); len(lead.Windows) > 0 {
			if err := c.compare(&n, lead.Windows); err != nil {
				return err
			}
		}
		c.accept(&n)
	}
	return nil
}

// leastCopied returns the share of a binary file that must seem to be copies, for recipes to beat the blob codecs. Those do
// better on whatever repeats within one chunk, most of all in programs, whose branches they filter.
func (c *comparer) leastCopied(f *input.File) float64 {
	const anyShare, little, some, never = 0, 0.05, 0.25, 2
	chunk := int64(f.Class.ChunkSize(c.Level))
	switch _, wasInBase := c.baseFiles[f.Name]; {
	case wasInBase:
		return anyShare
	case c.Base != nil || f.Class == input.Compressed:
		return little
	case c.classSizes[f.Class] <= chunk:
		return never
	case f.Size <= chunk/2:
		// It may well share a chunk with its sources.
		return nearlyAll
	}
	return some
}
