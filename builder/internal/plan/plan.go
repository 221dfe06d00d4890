// Package plan is the builder's second stage. It decides which pieces are not coded themselves but become recipes:
// those of files whose deflate streams are opened, and near copies.
package plan

import (
	"context"
	"errors"
	"slices"

	"github.com/sheaf/sheaf/builder/internal/input"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/recipe"
	"github.com/sheaf/sheaf/internal/encode/cost"
	"github.com/sheaf/sheaf/internal/encode/nearcopy"
	"github.com/sheaf/sheaf/internal/encode/recipeenc"
	"github.com/sheaf/sheaf/internal/encode/streams"
	"github.com/sheaf/sheaf/internal/scratch"
)

// Options say what a plan may use, and what it has to pay for.
type Options struct {
	Level codec.Level
	// Plain asks for no recipes but those that an update needs.
	Plain bool
	// ExtractorSize, unless nil, returns that of the extractor or the reader for an archive with some needs.
	ExtractorSize func(container.Needs) int64
	// Base is the archive that an update copies from, or nil.
	Base    *archive.Archive
	TempDir string
}

// Plan says how each file is to be stored.
type Plan struct {
	// Files are those of the input, and the parts: hidden files that hold what was in the opened streams.
	Files input.Files
	// Recipes has those files, by name, that are made by any.
	Recipes map[string]Recipes

	parts []*scratch.Buffer
}

// Recipes are those of one file, which has only one of the two kinds.
type Recipes struct {
	// Opened make all of a file whose streams are opened.
	Opened []streams.Piece
	// NearCopies make some pages of a text file, or all of a binary one. They are in order.
	NearCopies []NearCopy
	// Turn orders the files of an update as their sources lie in the base, so that each part of that is decoded once.
	Turn int
}

// NearCopy is a piece that is told as copies from other content, with its own bytes between them.
type NearCopy struct {
	Start, Size int64
	Number      int // of a page
	Copies      []Copy
}

// Copy puts Size bytes of a source, from Start on, at a place in its piece.
type Copy struct {
	At          int
	Source      recipe.Source
	Start, Size int64
}

// Write gives a recipe the steps that make the piece, which has these bytes.
func (n NearCopy) Write(w *recipeenc.Writer, piece []byte) {
	at := 0
	for _, c := range n.Copies {
		w.Literal(piece[at:c.At])
		w.Copy(c.Source, c.Start, c.Size)
		at = c.At + int(c.Size)
	}
	w.Literal(piece[at:])
}

// NearPage returns the near copy that makes a page, or nil.
func (r Recipes) NearPage(number int) *NearCopy {
	if i, found := slices.BinarySearchFunc(r.NearCopies, number, func(n NearCopy, number int) int { return n.Number - number }); found {
		return &r.NearCopies[i]
	}
	return nil
}

// NeedsCoding reports whether any of a file is left to be coded plainly.
func (p *Plan) NeedsCoding(f *input.File) bool {
	recipes, hasAny := p.Recipes[f.Name]
	if !hasAny {
		return f.NeedsCoding()
	}
	left := f.Size
	for _, n := range recipes.NearCopies {
		left -= n.Size
	}
	return recipes.Opened == nil && left > 0
}

// StreamWork returns that of making all the opened streams again.
func (p *Plan) StreamWork() (total cost.Work) {
	for _, recipes := range p.Recipes {
		for _, piece := range recipes.Opened {
			total += piece.Work
		}
	}
	return total
}

// Close removes the temporary files of the parts.
func (p *Plan) Close() (err error) {
	for _, part := range p.parts {
		err = errors.Join(err, part.Close())
	}
	return err
}

// planner is a plan in the making.
type planner struct {
	Options
	*Plan
	// sources are the files that recipes may copy from, numbered as in index.
	sources []source
	index   nearcopy.Index
	// total is the size that the index is spaced for.
	total int64
	// needs are those that the archive is known to have.
	needs container.Needs
	// baseNames are those of the files in the base.
	baseNames map[string]bool
	// baseStreams is nil unless an update has opened those of its base.
	baseStreams *baseStreams
}

// Make plans the files. The plan must be closed.
func Make(ctx context.Context, files input.Files, options Options) (*Plan, error) {
	p := &planner{Options: options, Plan: &Plan{Files: files, Recipes: map[string]Recipes{}}}
	if err := p.findRecipes(ctx); err != nil {
		return nil, errors.Join(err, p.Close())
	}
	return p.Plan, nil
}

func (p *planner) findRecipes(ctx context.Context) error {
	isUncoded := func(f input.File) bool { return f.NeedsCoding() && f.HasBytes() }
	if p.Plain && p.Base == nil || !slices.ContainsFunc(p.Files, isUncoded) {
		return nil
	}
	if p.Base != nil {
		p.needs = container.TypeCopyRecipes.Needs()
	}
	if err := p.indexBase(ctx); err != nil {
		return err
	}
	if !p.Plain {
		if err := p.openStreams(ctx); err != nil {
			return err
		}
	}
	if err := p.openBase(ctx); err != nil {
		return err
	}
	if err := p.findNearCopies(ctx); err != nil {
		return err
	}
	p.addBaseParts()
	return nil
}

// priceOf returns the bytes that recipes with these needs add to the output, beyond what it has to carry anyway.
func (p *planner) priceOf(needs container.Needs) int64 {
	const forRecords = 512
	if p.ExtractorSize == nil {
		return forRecords
	}
	return forRecords + max(0, p.ExtractorSize(p.needs|needs)-p.ExtractorSize(p.needs))
}
