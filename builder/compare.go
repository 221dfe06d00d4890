package builder

import (
	"bytes"
	"cmp"
	"context"
	"slices"

	"github.com/sheaf/sheaf/internal/decode/charset"
	"github.com/sheaf/sheaf/internal/decode/recipe"
	"github.com/sheaf/sheaf/internal/encode/nearcopy"
	"github.com/sheaf/sheaf/internal/encode/paging"
)

const (
	// segmentSize is that of the pieces of a binary file that is a near copy.
	segmentSize = 256 << 10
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
	open      openFiles
	matcher   nearcopy.Matcher
	baseFiles map[string]int
	// classSizes has the bytes of each class together.
	classSizes [classes]int64
	target     []byte
	text       charset.Reader
}

func (c *comparer) read(s nearcopy.Stretch, into []byte) error {
	return cmp.Or(c.ctx.Err(), c.open.readAt(c.sources[s.File].file, into, s.Start))
}

func (c *comparer) lead(s nearcopy.Stretch, reach nearcopy.Reach) nearcopy.Lead {
	lead := c.index.Lead(s, reach)
	// A file may be too short to have anchors. Its earlier edition is still a good guess.
	if older, has := c.baseFiles[c.sources[s.File].Name]; has && len(lead.Windows) == 0 && s.Start == 0 {
		lead.Windows = []nearcopy.Stretch{{File: older, End: min(c.sources[older].size, 2*s.Size())}}
	}
	return lead
}

func (c *comparer) compare(n *nearCopy, windows []nearcopy.Stretch) (err error) {
	c.target = slices.Grow(c.target[:0], int(n.Size()))[:n.Size()]
	if err = c.read(n.Stretch, c.target); err == nil {
		n.copies, err = c.matcher.Match(c.target, windows, c.read)
	}
	return err
}

// accept adds a near copy to its file.
func (c *comparer) accept(n nearCopy) {
	chain := 0
	for _, copied := range n.copies {
		chain = max(chain, c.index.Chain(copied.From))
	}
	c.index.Settle(n.Stretch, chain+1)
	f := c.sources[n.File].file
	f.nearCopies = append(f.nearCopies, n)
}

func (c *comparer) nearPages(number int) error {
	// A long file whose pages only look like copies, as those of a log do, is tried ever more rarely.
	var start int64
	var misses, skip int
	return c.sources[number].pages(func(p page) error {
		n := nearCopy{Stretch: nearcopy.Stretch{File: number, Start: start, End: start + int64(p.Size)}, number: p.number}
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
		if c.isNearPage(&n, lead) && c.readsBack(&p.Page) {
			c.accept(n)
			misses, skip = 0, 0
		} else if c.Base == nil {
			misses++
			skip = misses / 2
		}
		return nil
	})
}

// isNearPage decides between a recipe and the words of a dictionary.
func (c *comparer) isNearPage(n *nearCopy, lead nearcopy.Lead) bool {
	const (
		// A copy takes about as many bytes as this much text does.
		copyCost = 12
		// With more of its own than breakEven, a page costs less as phrases, which also draw on what it repeats.
		nearlySame, breakEven = 0.02, 0.1
		// An update has no dictionary of its base's words, so there nearly any copy helps.
		breakEvenInUpdate = 0.9
	)
	own := float64(n.Size()-n.copied()+copyCost*int64(len(n.copies)-1)) / float64(n.Size())
	if c.Base != nil {
		return own < breakEvenInUpdate
	}
	// Pages that share only a site's boilerplate are no near copies: the dictionary holds that once, and more cheaply.
	return own < nearlySame || own < breakEven && lead.CoveredRare > mostly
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
	reach := nearcopy.Reach{Windows: segmentWindows, MaxChain: copyChain - 1, Apart: int64(f.class.chunkSize(c.level)) / 2}
	segment := func(start int64) nearcopy.Stretch {
		return nearcopy.Stretch{File: number, Start: start, End: min(f.size, start+segmentSize)}
	}
	var covered float64
	for start := int64(0); start < f.size; start += segmentSize {
		covered += c.lead(segment(start), reach).Covered * float64(segment(start).Size())
	}
	if covered < c.leastCopied(f.file)*float64(f.size) {
		return nil
	}
	for start := int64(0); start < f.size; start += segmentSize {
		n := nearCopy{Stretch: segment(start)}
		if lead := c.lead(n.Stretch, reach); len(lead.Windows) > 0 {
			if err := c.compare(&n, lead.Windows); err != nil {
				return err
			}
		}
		c.accept(n)
	}
	return nil
}

// leastCopied returns the share of a binary file that must seem to be copies, for recipes to beat the blob codecs. Those do
// better on whatever repeats within one chunk, most of all in programs, whose branches they filter.
func (c *comparer) leastCopied(f *file) float64 {
	const anyShare, little, some, never = 0, 0.05, 0.25, 2
	chunk := int64(f.class.chunkSize(c.level))
	switch _, wasInBase := c.baseFiles[f.Name]; {
	case wasInBase:
		return anyShare
	case c.Base != nil || f.class == compressed:
		return little
	case c.classSizes[f.class] <= chunk:
		return never
	case f.size <= chunk/2:
		// It may well share a chunk with its sources.
		return nearlyAll
	}
	return some
}
