package plan

import (
	"bufio"
	"context"
	"errors"
	"io"

	"github.com/sheaf/sheaf/builder/internal/input"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/recipe"
	"github.com/sheaf/sheaf/internal/encode/paging"
	"github.com/sheaf/sheaf/internal/encode/streams"
	"github.com/sheaf/sheaf/internal/scratch"
	"github.com/sheaf/sheaf/internal/work"
)

// openStreams takes apart the files that are largely deflate streams. Their parts become hidden files, to be coded like any
// others, and they themselves become recipes.
func (p *planner) openStreams(ctx context.Context) error {
	const (
		// A file with less of its bytes in streams than this would lose more by being taken apart than it gains.
		leastShare = 16
		// gainPerStreamByte is between that of PNG files and that of PDFs.
		gainPerStreamByte = 0.3
	)
	var candidates []*input.File
	for i := range p.Files {
		if f := &p.Files[i]; f.NeedsCoding() && f.Class.IsBinary() {
			candidates = append(candidates, f)
		}
	}
	found := make([][]streams.Stream, len(candidates))
	err := work.EachWith(ctx, input.HeavyWorkers, len(candidates), func() func(int) error {
		finder := new(streams.Finder)
		return func(i int) error {
			f := candidates[i]
			return f.InAnyOrder(func(r io.ReaderAt) error {
				head := make([]byte, min(f.Size, 1<<10))
				if n, _ := r.ReadAt(head, 0); streams.MayHave(head[:n]) && !p.isMostlyInBase(r, f.Size) {
					found[i] = finder.Find(ctx, r, f.Size)
				}
				if streams.Size(found[i]) < f.Size/leastShare {
					found[i] = nil
				}
				return nil
			})
		}
	})
	var total int64
	for _, s := range found {
		total += streams.Size(s)
	}
	if err != nil || !p.pays(gainPerStreamByte*float64(total)) {
		return err
	}
	return p.split(ctx, candidates, found)
}

func (p *planner) split(ctx context.Context, files []*input.File, found [][]streams.Stream) error {
	var splitter streams.Splitter
	var buffers [streams.Kinds]*bufio.Writer
	for kind := range streams.Kinds {
		p.parts = append(p.parts, &scratch.Buffer{Folder: p.TempDir})
		buffers[kind] = bufio.NewWriterSize(p.parts[kind], 256<<10)
		splitter.Parts[kind] = buffers[kind]
	}
	for i, f := range files {
		if found[i] == nil {
			continue
		}
		err := f.InAnyOrder(func(r io.ReaderAt) error {
			opened, err := splitter.Split(r, f.Size, found[i])
			p.Recipes[f.Name] = Recipes{Opened: opened}
			return err
		})
		if errors.Is(err, streams.ErrChanged) {
			return input.ErrChanged(f.Name)
		}
		if err := errors.Join(err, ctx.Err()); err != nil {
			return err
		}
	}
	var parts []input.File
	for kind := range streams.Kinds {
		if err := buffers[kind].Flush(); err != nil {
			return err
		}
		if p.parts[kind].Size() > 0 {
			parts = append(parts, partsFile(kind, p.parts[kind].Reader()))
		}
	}
	p.Files = p.Files.With(parts...)
	return nil
}

func partsFile(kind streams.Kind, parts *io.SectionReader) input.File {
	f := input.File{Entry: container.Entry{Name: recipe.PartsName(int(kind)), Size: parts.Size()}, Bytes: input.Held(parts)}
	switch kind {
	case streams.Text:
		f.Text = input.PlainText(f.Bytes, paging.Kind{Text: true, AsIs: true})
		return f.As(input.Prose)
	case streams.Compressed:
		return f.As(input.Compressed)
	}
	return f.As(input.Binary)
}
