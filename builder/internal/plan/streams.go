package plan

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"slices"

	"github.com/sheaf/sheaf/builder/internal/input"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/recipe"
	"github.com/sheaf/sheaf/internal/encode/nearcopy"
	"github.com/sheaf/sheaf/internal/encode/paging"
	"github.com/sheaf/sheaf/internal/encode/streams"
	"github.com/sheaf/sheaf/internal/scratch"
	"github.com/sheaf/sheaf/internal/work"
)

// openStreams takes apart the files whose deflate streams pay for it. Their parts become hidden files, to be coded like any
// others, and they themselves become recipes.
func (p *planner) openStreams(ctx context.Context) error {
	var candidates []*input.File
	for i := range p.Files {
		if f := &p.Files[i]; f.NeedsCoding() && f.Class.IsBinary() {
			candidates = append(candidates, f)
		}
	}
	found, err := p.findStreams(ctx, candidates)
	if err != nil {
		return err
	}
	appraisal, err := p.appraise(ctx, candidates, found)
	if err != nil {
		return err
	}
	// Corrections need a larger extractor still, so they have to pay for that by themselves.
	chosen, gain := p.choose(appraisal, candidates, found, false)
	if slices.ContainsFunc(found, streams.IsCorrected) {
		if all, allGain := p.choose(appraisal, candidates, found, true); allGain > gain {
			chosen, gain = all, allGain
		}
	}
	if gain <= 0 {
		return nil
	}
	p.needs |= needsOf(chosen)
	return p.split(ctx, candidates, chosen)
}

func (p *planner) findStreams(ctx context.Context, files []*input.File) ([][]streams.Stream, error) {
	found := make([][]streams.Stream, len(files))
	return found, work.EachWith(ctx, input.HeavyWorkers, len(files), func() func(int) error {
		sketcher := nearcopy.NewSketcher(p.total)
		finder := &streams.Finder{Level: p.Level, Skip: func(stream []byte) bool { return p.isInBase(sketcher, bytes.NewReader(stream)) }}
		return func(i int) error {
			f := files[i]
			return f.InAnyOrder(func(r io.ReaderAt) error {
				if mayHaveStreams(r, f.Size) && !p.isInBase(sketcher, io.NewSectionReader(r, 0, f.Size)) {
					found[i] = finder.Find(ctx, r, f.Size)
				}
				return nil
			})
		}
	})
}

func mayHaveStreams(r io.ReaderAt, size int64) bool {
	head := make([]byte, min(size, 1<<10))
	n, _ := r.ReadAt(head, 0)
	return streams.MayHave(head[:n])
}

func (p *planner) appraise(ctx context.Context, files []*input.File, found [][]streams.Stream) (*streams.Appraisal, error) {
	a := &streams.Appraisal{Level: p.Level}
	for i := range found {
		a.Add(found[i])
	}
	a.Pick()
	for i, f := range files {
		if !a.Wants(found[i]) {
			continue
		}
		err := f.InAnyOrder(func(r io.ReaderAt) error { return a.Sample(r, found[i]) })
		if err := errors.Join(naming(f, err), ctx.Err()); err != nil {
			return nil, err
		}
	}
	return a, work.EachWith(ctx, input.HeavyWorkers, len(a.Groups), func() func(int) error {
		return func(i int) error {
			a.Groups[i].Code()
			return nil
		}
	})
}

// choose returns the streams to open in each file, and what they gain once the extractor is paid for.
func (p *planner) choose(a *streams.Appraisal, files []*input.File, found [][]streams.Stream, corrected bool) ([][]streams.Stream, int64) {
	// A file with less of its bytes in streams than this would lose more by being taken apart than it gains.
	const leastShare = 16
	chosen := make([][]streams.Stream, len(files))
	var total int64
	for i, f := range files {
		some, gain := a.Choose(found[i], corrected)
		// What has changed since the base is mostly still in the base's streams, which no sample shows.
		if p.baseNames[f.Name] && (corrected || !streams.IsCorrected(found[i])) {
			some, gain = found[i], streams.Size(found[i])
		}
		if streams.Size(some) >= f.Size/leastShare || p.Base != nil {
			chosen[i] = some
			total += gain
		}
	}
	return chosen, total - p.priceOf(needsOf(chosen))
}

func needsOf(chosen [][]streams.Stream) container.Needs {
	if slices.ContainsFunc(chosen, streams.IsCorrected) {
		return container.TypeAnyStreamRecipes.Needs()
	}
	return container.TypeStreamRecipes.Needs()
}

// naming says which file it is whose streams have changed.
func naming(f *input.File, err error) error {
	if errors.Is(err, streams.ErrChanged) {
		return input.ErrChanged(f.Name)
	}
	return err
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
		if err := errors.Join(naming(f, err), ctx.Err()); err != nil {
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
