// Package builder makes sheaf archives: it packs files, or clones a part of another archive, into an
// executable, an HTML page or a bare container. Package format reads them.
//
// The same input and options give the same bytes, on any machine and any number of cores. A later version
// may give other bytes. If SOURCE_DATE_EPOCH is set, Pack stores later modification times as that one.
package builder

import (
	"context"
	"errors"
	"io"

	"github.com/sheaf/sheaf/builder/internal/code"
	"github.com/sheaf/sheaf/builder/internal/input"
	"github.com/sheaf/sheaf/builder/internal/plan"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/scratch"
	"github.com/sheaf/sheaf/internal/wrap"
	"github.com/sheaf/sheaf/internal/wrap/exe"
)

// Summary says what an archive holds.
type Summary struct {
	Files     int   // regular files and symbolic links
	Size      int64 // of the files
	Container int64 // of the archive without its extractor
	Written   int64 // of the whole output
}

// draft is what packing, cloning and editing each arrive at. From there on they take the same stages.
type draft struct {
	header container.Header
	files  input.Files
	// source is the archive that the files are from, or nil, and lostText is as in [input.Choice].
	source   *archive.Archive
	lostText map[string]bool
	// store keeps what is made of documents.
	store *scratch.Buffer
}

func (s *settings) write(ctx context.Context, w io.Writer, d draft) (Summary, error) {
	only := &job{settings: s, to: w}
	err := s.writeAll(ctx, d, []*job{only})
	return only.summary, err
}

// writeAll joins the stages. It codes one container, and wraps it for each job.
func (s *settings) writeAll(ctx context.Context, d draft, jobs []*job) (err error) {
	for _, j := range jobs {
		j.warnOfNames(d.files)
	}
	d.header, err = input.WithSite(d.header, d.files, s.Start, s.SiteURL)
	if err != nil {
		return err
	}
	files, err := input.WithViews(ctx, d.files, s.viewOptions(d))
	if err != nil {
		return err
	}
	d.header, files, err = input.WithTraits(ctx, d.header, files, s.NoSearch, s.warn)
	if err != nil {
		return err
	}
	planned, err := plan.Make(ctx, s.withStartFirst(files, d), s.planOptions(d))
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, planned.Close()) }()
	s.warnOfWork(planned)
	coded, err := code.Code(ctx, &d.header, planned, s.codeOptions(d))
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, coded.Close()) }()
	s.warnOfCharsets(files, coded.Doubtful)
	for _, j := range jobs {
		output, err := j.outputFor(d)
		if err != nil {
			return err
		}
		sizes, err := output.Write(ctx, j.to, wrap.Container{Body: coded.Body, Title: d.header.Title, Needs: coded.Needs | s.readerNeeds(files)})
		j.summary = summarize(coded.Entries, sizes)
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *settings) viewOptions(d draft) input.ViewOptions {
	return input.ViewOptions{
		Searchable: func(name string) bool { return s.searchable || d.lostText[name] },
		ForReader:  s.Target == HTML, Header: &d.header, Store: d.store, Warn: s.Warn,
	}
}

func (s *settings) planOptions(d draft) plan.Options {
	// An app's first start must not wait for streams to be made again. The other options ask for a plain coding.
	plain := d.isApp() || s.level == codec.Fast || s.Codec == Classic || s.Blobs == Store
	return plan.Options{Level: s.level, Plain: plain, ExtractorSize: s.output.ExtractorSize, Base: s.base(), TempDir: s.TempDir}
}

func (s *settings) codeOptions(d draft) code.Options {
	return code.Options{
		Level: s.level, Method: s.methodFor(d), Classic: s.Codec == Classic, Source: d.source, Base: s.base(),
		HasExtractor: s.Target != Bare, ForReader: s.Target == HTML, Fits: s.output.Fits, TempDir: s.TempDir, Progress: s.Progress,
	}
}

// warnOfWork says what the best level costs, which takes a saving however long it is to undo.
func (s *settings) warnOfWork(p *plan.Plan) {
	const worthSaying = 2 // seconds
	if seconds := p.StreamWork().Seconds(); s.level == codec.Best && seconds > worthSaying {
		s.warn.Say("at the best level, compressing the opened streams again will add about %.0f s to each extraction on two cores", seconds)
	}
}

func (s *settings) warnOfNames(files input.Files) {
	if !s.output.IsExecutable() {
		return
	}
	var names []string
	for i := range files {
		if !files[i].IsView() {
			names = append(names, files[i].Name)
		}
	}
	for _, warning := range exe.NameWarnings(string(s.Target), names) {
		s.warn.Say("%s", warning)
	}
}

// warnOfCharsets comes after coding, because the first byte past ASCII may be far into a file.
func (s *settings) warnOfCharsets(files input.Files, doubtful map[string]bool) {
	const warning = "cannot tell the charset of %s, so search and the reader may garble it; name it with --encoding"
	s.warn.OfFiles(warning, files, func(f *input.File) bool { return !f.IsView() && (doubtful[f.Name] || doubtful[f.Twin]) })
}

func summarize(entries []container.Entry, sizes wrap.Sizes) Summary {
	summary := Summary{Container: sizes.Container, Written: sizes.Written}
	for i := range entries {
		if e := &entries[i]; e.Kind != container.Folder && !e.IsView() {
			summary.Files++
			summary.Size += e.Size
		}
	}
	return summary
}
