package builder

import (
	"bufio"
	"context"
	"errors"
	"io"
	"slices"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/recipe"
	"github.com/sheaf/sheaf/internal/encode/paging"
	"github.com/sheaf/sheaf/internal/encode/streams"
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
	candidates := slices.DeleteFunc(slices.Clone(p.files), func(f *file) bool { return !f.class.isBinary() || !f.hasBytes() })
	found := make([][]streams.Stream, len(candidates))
	err := inParallel(ctx, heavyWorkers, len(candidates), func() func(int) error {
		finder := new(streams.Finder)
		return func(i int) error {
			f := candidates[i]
			return f.withAccess(func(r io.ReaderAt) error {
				head := make([]byte, min(f.size, 1<<10))
				if n, _ := r.ReadAt(head, 0); streams.MayHave(head[:n]) && !p.isMostlyInBase(r, f.size) {
					found[i] = finder.Find(ctx, r, f.size)
				}
				if streams.Size(found[i]) < f.size/leastShare {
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

func (p *planner) split(ctx context.Context, files []*file, found [][]streams.Stream) error {
	var splitter streams.Splitter
	var buffers [streams.Kinds]*bufio.Writer
	for kind := range p.parts {
		p.parts[kind].folder = p.TempDir
		buffers[kind] = bufio.NewWriterSize(&p.parts[kind], 256<<10)
		splitter.Parts[kind] = buffers[kind]
	}
	for i, f := range files {
		if found[i] == nil {
			continue
		}
		err := f.withAccess(func(r io.ReaderAt) (err error) {
			f.opened, err = splitter.Split(r, f.size, found[i])
			return err
		})
		if errors.Is(err, streams.ErrChanged) {
			return errChanged(f.Name)
		}
		if err := errors.Join(err, ctx.Err()); err != nil {
			return err
		}
		f.class, p.hasRecipes = done, true
	}
	for kind := range streams.Kinds {
		if err := buffers[kind].Flush(); err != nil {
			return err
		}
		if parts := &p.parts[kind]; parts.size > 0 {
			p.files = append(p.files, partsFile(kind, parts.reader()))
		}
	}
	sortFiles(p.files)
	return nil
}

func partsFile(kind streams.Kind, parts *io.SectionReader) *file {
	f := &file{Entry: container.Entry{Name: recipe.PartsName(int(kind))}, size: parts.Size()}
	f.bytes = func() io.ReaderAt { return parts }
	f.read = func(visit func(io.Reader) error) error { return visit(io.NewSectionReader(parts, 0, parts.Size())) }
	switch kind {
	case streams.Text:
		f.setClass(prose)
		f.pages = func(visit func(page) error) error {
			return f.read(func(r io.Reader) error { return splitPages(r, paging.Kind{Text: true, AsIs: true}, visit) })
		}
	case streams.Compressed:
		f.setClass(compressed)
	default:
		f.setClass(binary)
	}
	return f
}
