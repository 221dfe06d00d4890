package builder

import (
	"context"
	"slices"

	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/encode/nearcopy"
)

// planner decides which pieces become recipes: those of files whose streams are opened, and near copies.
type planner struct {
	*build
	// index numbers its files as the build's sources are numbered.
	index nearcopy.Index
	// total is the size that the index is spaced for.
	total int64
	// hasRecipes says that the archive needs their code in its extractor already.
	hasRecipes bool
}

func (b *build) planRecipes(ctx context.Context) error {
	p := &planner{build: b, hasRecipes: b.Base != nil}
	// An app's first start must not wait for streams to be made again. The other options ask for a plain coding.
	wantsPlain := b.level == codec.Fast || len(b.header.App) > 0 || b.Codec == Classic || b.Blobs == Store
	isUncoded := func(f *file) bool { return f.class != done && f.hasBytes() }
	if wantsPlain && b.Base == nil || !slices.ContainsFunc(b.files, isUncoded) {
		return nil
	}
	if err := p.indexBase(ctx); err != nil {
		return err
	}
	if !wantsPlain {
		if err := p.openStreams(ctx); err != nil {
			return err
		}
	}
	return p.findNearCopies(ctx)
}

// pays reports whether saving about this many bytes is worth the larger extractor that recipes need.
func (p *planner) pays(gain float64) bool {
	const forRecords, forExtractor = 512, 32 << 10
	if p.hasRecipes || p.Target == Bare {
		return gain > forRecords
	}
	return gain > forExtractor
}
