package builder

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/sheaf/sheaf/builder/internal/input"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/scratch"
)

// Pack writes an archive of everything in fsys to w. It decodes all that it codes before it writes anything.
//
// A file that cannot be read, or changes meanwhile, is an error. If w is a file within fsys, it is left out.
func Pack(ctx context.Context, w io.Writer, fsys fs.FS, options Options) (Summary, error) {
	summaries, err := PackAll(ctx, []Output{{options.Target, w}}, fsys, options)
	if err != nil {
		return Summary{}, err
	}
	return summaries[0], nil
}

// Output is one of several archives of the same files.
type Output struct {
	Target Target
	Writer io.Writer
}

// PackAll is [Pack] for several targets, which take the place of the one in the options. It codes the files once,
// and once more if there is an HTML file among them. It returns a summary for each output.
func PackAll(ctx context.Context, outputs []Output, fsys fs.FS, options Options) (summaries []Summary, err error) {
	jobs, err := options.jobsFor(outputs)
	if err != nil || len(jobs) == 0 {
		return nil, err
	}
	s := jobs[0].settings
	d := draft{header: container.Header{Title: s.Title, License: s.License, Destination: s.Destination}, store: &scratch.Buffer{Folder: s.TempDir}}
	defer func() { err = errors.Join(err, d.store.Close()) }()
	d.header, err = s.namingBase(d.header)
	if err != nil {
		return nil, err
	}
	d.files, err = s.list(ctx, fsys, outputs)
	if err != nil {
		return nil, err
	}
	for _, j := range jobs {
		if err := j.output.Fits(d.files.LeastSize(j.output.MaxSize(), s.Blobs == Store)); err != nil {
			return nil, err
		}
		j.draft, err = j.withCommand(ctx, d)
		if err != nil {
			return nil, err
		}
	}
	for _, group := range sharingContainers(jobs) {
		if err := group[0].writeAll(ctx, group[0].draft, group); err != nil {
			return nil, err
		}
	}
	for _, j := range jobs {
		summaries = append(summaries, j.summary)
	}
	return summaries, nil
}

// list returns the files of fsys but the outputs, each with its class.
func (s *settings) list(ctx context.Context, fsys fs.FS, outputs []Output) (input.Files, error) {
	options := input.ScanOptions{Exclude: s.Exclude, Follow: s.Follow, PlainModes: s.PlainModes, Latest: s.latest, Warn: s.Warn}
	for _, out := range outputs {
		if f, isFile := out.Writer.(*os.File); isFile {
			info, _ := f.Stat()
			options.Outputs = append(options.Outputs, info)
		}
	}
	files, err := input.Scan(ctx, fsys, options)
	if err != nil {
		return nil, err
	}
	files, err = input.WithStyles(files, s.Styles)
	if err != nil {
		return nil, err
	}
	return input.Survey(ctx, files, s.classifier())
}
