package builder

import (
	"context"
	"slices"

	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/blobenc"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
	"github.com/sheaf/sheaf/internal/encode/recipeenc"
)

// pageBundle is the size of a bundle of the recipes of pages, which is decoded whole to read one of them.
const pageBundle = 1 << 20

// recipeBatcher gathers recipes into bundles.
type recipeBatcher struct {
	*build
	pipeline *pipeline
	open     openFiles
	writer   recipeenc.Writer
	bytes    []byte

	kind   container.Type
	pieces []piece // whose data is a recipe
	// charsets are those of the bundle's character tables, in order.
	charsets []string
	size     int
}

// codeRecipes codes the pieces that the planner has made recipes, after all others.
func (b *build) codeRecipes(ctx context.Context) error {
	r := &recipeBatcher{build: b, pipeline: newPipeline(ctx, b.content.add)}
	defer r.open.close()
	for _, pass := range []struct {
		kind container.Type
		add  func(*file) error
	}{
		{container.TypeCopyRecipes, r.addNearPages}, {container.TypeCopyRecipes, r.addNearSegments}, {container.TypeStreamRecipes, r.addOpened},
	} {
		r.kind = pass.kind
		for _, f := range b.files {
			if err := pass.add(f); err != nil {
				return err
			}
		}
		if err := r.flush(); err != nil {
			return err
		}
	}
	err := r.pipeline.drain()
	for _, f := range b.files {
		f.orderPages()
	}
	return err
}

func (r *recipeBatcher) addOpened(f *file) error {
	for _, opened := range f.opened {
		if err := r.add(piece{Piece: container.Piece{Size: opened.Size}, file: f, data: opened.Recipe}, pageBundle); err != nil {
			return err
		}
	}
	return nil
}

func (r *recipeBatcher) addNearSegments(f *file) error {
	if f.Kind != container.Binary {
		return nil
	}
	// A bundle passes its limit by one recipe, which is less than twice its segment, and must still be a chunk.
	limit := min(blobenc.ChunkSize(r.level), codec.MaxChunk-2*segmentSize)
	for i := range f.nearCopies {
		n := &f.nearCopies[i]
		if err := r.writeSteps(f, n); err != nil {
			return err
		}
		p := piece{Piece: container.Piece{Size: int(n.Size())}, file: f, data: r.writer.Finish(0, 0)}
		if err := r.add(p, limit); err != nil {
			return err
		}
	}
	return nil
}

func (r *recipeBatcher) addNearPages(f *file) error {
	if f.Kind != container.Text || len(f.nearCopies) == 0 {
		return nil
	}
	line := 1
	return f.allPages(func(p page) error {
		f.lines = append(f.lines, line)
		line += p.Lines
		n := f.nearPage(p.number)
		if n == nil {
			return nil
		}
		if err := r.writeSteps(f, n); err != nil {
			return err
		}
		made := piece{Piece: container.Piece{Size: int(n.Size()), Number: p.number}, file: f}
		// Only a character table needs the text.
		if p.Form.UsesTable() {
			if made.page = p.Page; !slices.Contains(r.charsets, p.Charset) {
				r.charsets = append(r.charsets, p.Charset)
			}
		}
		made.data = r.writer.Finish(p.Form, slices.Index(r.charsets, p.Charset))
		return r.add(made, pageBundle)
	})
}

// orderPages puts a file's plain pages and its recipes, which were coded apart, back in order.
func (f *file) orderPages() {
	if len(f.lines) != len(f.Pieces) || f.lines == nil {
		return // it has no such pages, or it has changed, which the proof will find
	}
	slices.SortFunc(f.Pieces, func(a, b container.Piece) int { return a.Number - b.Number })
	for i := range f.Pieces {
		f.Pieces[i].Line = f.lines[i]
	}
}

func (r *recipeBatcher) writeSteps(f *file, n *nearCopy) error {
	r.bytes = slices.Grow(r.bytes[:0], int(n.Size()))[:n.Size()]
	if err := r.open.readAt(f, r.bytes, n.Start); err != nil {
		return err
	}
	at := 0
	for _, c := range n.copies {
		r.writer.Literal(r.bytes[at:c.At])
		r.writer.Copy(r.sources[c.From.File].name, c.From.Start, c.From.Size())
		at = c.At + int(c.From.Size())
	}
	r.writer.Literal(r.bytes[at:])
	return nil
}

func (r *recipeBatcher) add(p piece, limit int) error {
	// The texts that wait for their character table take memory, but no room in the bundle.
	const textPerBundleByte = 16
	r.pieces = append(r.pieces, p)
	if r.size += len(p.data) + len(p.page.Text)/textPerBundleByte; r.size >= limit {
		return r.flush()
	}
	return nil
}

func (r *recipeBatcher) flush() error {
	if len(r.pieces) == 0 {
		return nil
	}
	pieces, kind := r.pieces, r.kind
	r.pieces, r.charsets, r.size = nil, nil, 0
	return r.pipeline.submit(heavyWorkers, func() (*codedBatch, error) { return r.bundleRecipes(kind, pieces), nil })
}

func (b *build) bundleRecipes(kind container.Type, pieces []piece) *codedBatch {
	c := &codedBatch{pieces: pieces}
	tables := c.addDictionary(0, nil, newTables(pieces).bodies)
	var recipes []byte
	for i := range pieces {
		p := &pieces[i]
		p.Dictionary, p.Skip, p.Inner = tables, len(recipes), len(p.data)
		recipes = append(recipes, p.data...)
	}
	chunk, start := blobenc.Encode(recipes, blobenc.ForFile(b.method, b.level, pieces[0].file.size), b.level), len(c.records)
	part := container.Part{Flags: byte(chunk.Filter), Size: len(recipes), Payload: chunk.Payload}
	c.records = containerenc.AppendRecipes(c.records, kind, blobTypes[chunk.Method], part)
	for i := range pieces {
		pieces[i].Span = c.since(start)
	}
	return c
}
