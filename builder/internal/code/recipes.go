package code

import (
	"context"
	"slices"

	"github.com/sheaf/sheaf/builder/internal/input"
	"github.com/sheaf/sheaf/builder/internal/plan"
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/blobenc"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
	"github.com/sheaf/sheaf/internal/encode/cost"
	"github.com/sheaf/sheaf/internal/encode/recipeenc"
	"github.com/sheaf/sheaf/internal/encode/streams"
)

// pageBundle is the size of a bundle of the recipes of pages, which is decoded whole to read one of them.
const pageBundle = 1 << 20

// recipeBatcher gathers recipes into bundles.
type recipeBatcher struct {
	*coder
	pipeline *pipeline
	open     input.OpenFiles
	writer   recipeenc.Writer
	bytes    []byte
	// lines has the line in which each page starts, for the files that have some pages plain and some as recipes.
	lines map[*input.File][]int

	kind   container.Type
	pieces []piece // whose data is a recipe
	// charsets are those of the bundle's character tables, in order.
	charsets []string
	size     int
	// work is that of following the recipes in the bundle, which ends when it has its share.
	work, share cost.Work
}

// recipePass adds the recipes of one kind that a file has.
type recipePass struct {
	kind container.Type
	add  func(*recipeBatcher, *input.File, plan.Recipes) error
}

// codeRecipes codes the pieces that the plan has made recipes, after all others. For a reader, the pages are there already.
func (c *coder) codeRecipes(ctx context.Context) error {
	p := newPipeline(ctx, c.content.add)
	if !c.ForReader {
		if err := c.codeNearPages(p); err != nil {
			return err
		}
	}
	return c.codePasses(p, recipePass{container.TypeCopyRecipes, (*recipeBatcher).addNearSegments},
		recipePass{container.TypeStreamRecipes, (*recipeBatcher).addOpened}, recipePass{container.TypeAnyStreamRecipes, (*recipeBatcher).addOpened})
}

// codeNearPages follows all the plain pages, which may still be in the pipeline.
func (c *coder) codeNearPages(p *pipeline) error {
	isText := func(f *input.File) bool { return f.Kind == container.Text }
	if !slices.ContainsFunc(c.madeByRecipes(), isText) {
		return nil
	}
	return c.codePasses(p, recipePass{container.TypeCopyRecipes, (*recipeBatcher).addNearPages})
}

func (c *coder) codePasses(p *pipeline, passes ...recipePass) error {
	r := &recipeBatcher{coder: c, pipeline: p, lines: map[*input.File][]int{}}
	defer r.open.Close()
	for _, pass := range passes {
		r.kind, r.share = pass.kind, c.shareOfWork(pass.kind)
		for _, f := range c.madeByRecipes() {
			if err := pass.add(r, f, c.plan.Recipes[f.Name]); err != nil {
				return err
			}
		}
		if err := r.flush(); err != nil {
			return err
		}
	}
	err := p.drain()
	for f, lines := range r.lines {
		orderPages(c.content.pieces[f], lines)
	}
	return err
}

func (c *coder) madeByRecipes() (files []*input.File) {
	for i := range c.plan.Files {
		if _, isMade := c.plan.Recipes[c.plan.Files[i].Name]; isMade {
			files = append(files, &c.plan.Files[i])
		}
	}
	slices.SortStableFunc(files, func(a, b *input.File) int { return c.plan.Recipes[a.Name].Turn - c.plan.Recipes[b.Name].Turn })
	return files
}

// shareOfWork returns how much work a bundle of recipes gets. A bundle goes to one thread, so each thread must have one.
// But each also decodes the sources for itself, so the bundles are few.
func (c *coder) shareOfWork(kind container.Type) cost.Work {
	const least, most cost.Work = 10e6, 500e6
	var total cost.Work
	for _, recipes := range c.plan.Recipes {
		for i := 0; i < len(recipes.NearCopies) && kind == container.TypeCopyRecipes; i++ {
			total += cost.Copies(recipes.NearCopies[i].Size)
		}
		for i := 0; i < len(recipes.Opened) && kind != container.TypeCopyRecipes; i++ {
			total += recipes.Opened[i].Work
		}
	}
	return max(least, total/(cost.Cores*(1+total/(cost.Cores*most))))
}

func (r *recipeBatcher) addOpened(f *input.File, recipes plan.Recipes) error {
	needsAny := slices.ContainsFunc(recipes.Opened, func(p streams.Piece) bool { return p.AnyDeflate })
	if needsAny != (r.kind == container.TypeAnyStreamRecipes) {
		return nil
	}
	// The threads share the pieces of a long file, if those are not in one bundle.
	limit := pageBundle
	if len(recipes.Opened) > 1 && f.Size >= pageBundle {
		limit = 0
	}
	for _, opened := range recipes.Opened {
		r.work += opened.Work
		if err := r.add(piece{Piece: container.Piece{Size: opened.Size}, file: f, data: opened.Recipe}, limit); err != nil {
			return err
		}
	}
	return nil
}

func (r *recipeBatcher) addNearSegments(f *input.File, recipes plan.Recipes) error {
	if f.Kind != container.Binary {
		return nil
	}
	// A bundle passes its limit by one recipe, which is less than twice its segment, and must still be a chunk.
	limit := min(blobenc.ChunkSize(r.Level), codec.MaxChunk-2*plan.SegmentSize)
	for i := range recipes.NearCopies {
		n := &recipes.NearCopies[i]
		if err := r.writeSteps(f, n); err != nil {
			return err
		}
		p := piece{Piece: container.Piece{Size: int(n.Size)}, file: f, data: r.writer.Finish(0, 0)}
		if err := r.add(p, limit); err != nil {
			return err
		}
	}
	return nil
}

func (r *recipeBatcher) addNearPages(f *input.File, recipes plan.Recipes) error {
	if f.Kind != container.Text || len(recipes.NearCopies) == 0 {
		return nil
	}
	line := 1
	return r.pages(f, func(p input.Page) error {
		r.lines[f] = append(r.lines[f], line)
		line += p.Lines
		n := recipes.NearPage(p.Number)
		if n == nil {
			return nil
		}
		if err := r.writeSteps(f, n); err != nil {
			return err
		}
		made := piece{Piece: container.Piece{Size: int(n.Size), Number: p.Number}, file: f}
		// Only a character table needs the text.
		if p.Form.UsesTable() {
			made.page = p.Page
			if !slices.Contains(r.charsets, p.Charset) {
				r.charsets = append(r.charsets, p.Charset)
			}
		}
		made.data = r.writer.Finish(p.Form, slices.Index(r.charsets, p.Charset))
		return r.add(made, pageBundle)
	})
}

// orderPages puts a file's plain pages and its recipes, which were coded apart, back in order.
func orderPages(pieces []container.Piece, lines []int) {
	if len(lines) != len(pieces) {
		return // the file has changed, which the proof will find
	}
	slices.SortFunc(pieces, func(a, b container.Piece) int { return a.Number - b.Number })
	for i := range pieces {
		pieces[i].Line = lines[i]
	}
}

func (r *recipeBatcher) writeSteps(f *input.File, n *plan.NearCopy) error {
	r.bytes = slices.Grow(r.bytes[:0], int(n.Size))[:n.Size]
	if err := r.open.ReadAt(f, r.bytes, n.Start); err != nil {
		return err
	}
	r.work += cost.Copies(n.Size)
	n.Write(&r.writer, r.bytes)
	return nil
}

func (r *recipeBatcher) add(p piece, limit int) error {
	// The texts that wait for their character table take memory, but no room in the bundle.
	const textPerBundleByte = 16
	r.pieces = append(r.pieces, p)
	r.size += len(p.data) + len(p.page.Text)/textPerBundleByte
	if r.size >= limit || r.work >= r.share {
		return r.flush()
	}
	return nil
}

func (r *recipeBatcher) flush() error {
	if len(r.pieces) == 0 {
		return nil
	}
	pieces, kind := r.pieces, r.kind
	r.pieces, r.charsets, r.size, r.work = nil, nil, 0, 0
	return r.pipeline.submit(input.HeavyWorkers, func() (*codedBatch, error) { return r.bundleRecipes(kind, pieces), nil })
}

func (o Options) bundleRecipes(kind container.Type, pieces []piece) *codedBatch {
	c := &codedBatch{pieces: pieces}
	tables := c.addDictionary(0, nil, newTables(pieces).bodies)
	var recipes []byte
	for i := range pieces {
		p := &pieces[i]
		p.Dictionary, p.Skip, p.Inner = tables, len(recipes), len(p.data)
		recipes = append(recipes, p.data...)
	}
	chunk, start := blobenc.Encode(recipes, blobenc.ForFile(o.Method, o.Level, pieces[0].file.Size), o.Level), len(c.records)
	part := container.Part{Flags: byte(chunk.Filter), Size: len(recipes), Payload: chunk.Payload}
	c.records = containerenc.AppendRecipes(c.records, kind, blobTypes[chunk.Method], part)
	for i := range pieces {
		pieces[i].Span = c.since(start)
	}
	return c
}
