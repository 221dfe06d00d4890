package plan

import (
	"context"
	"io"

	"github.com/sheaf/sheaf/builder/internal/input"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/recipe"
	"github.com/sheaf/sheaf/internal/encode/nearcopy"
	"github.com/sheaf/sheaf/internal/encode/recipeenc"
)

// indexBase makes the base's files the first sources.
func (p *planner) indexBase(ctx context.Context) error {
	if p.Base == nil {
		return nil
	}
	entries, err := p.Base.Entries()
	if err != nil {
		return err
	}
	_, p.total = p.ownSources()
	p.baseNames = map[string]bool{}
	var sources []source
	for _, i := range container.ContentOrder(entries) {
		f := input.Archived(p.Base, &entries[i])
		if f.Bytes == nil {
			continue
		}
		sources = append(sources, source{File: &f, name: recipeenc.Source(recipe.InBase, len(entries)-1-int(i)), inBase: true})
		p.total += f.Size
		p.baseNames[f.Name] = true
	}
	return p.addToIndex(ctx, sources)
}

// isInBase reports whether nearly all of some bytes can be copied from the base, so that opening them could gain nothing.
func (p *planner) isInBase(sketcher *nearcopy.Sketcher, r io.Reader) bool {
	const almostAll = 0.98
	if p.Base == nil {
		return false
	}
	// What cannot be read is reported when it is coded.
	sketch, _ := sketcher.Sketch(r)
	return len(sketch) == 0 || p.index.Known(sketch) > almostAll
}
