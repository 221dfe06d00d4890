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
func Pack(ctx context.Context, w io.Writer, fsys fs.FS, options Options) (_ Summary, err error) {
	s, err := options.settings()
	if err != nil {
		return Summary{}, err
	}
	d := draft{header: container.Header{Title: s.Title, License: s.License}, store: &scratch.Buffer{Folder: s.TempDir}}
	defer func() { err = errors.Join(err, d.store.Close()) }()
	if d.header, err = s.namingBase(d.header); err != nil {
		return Summary{}, err
	}
	if d.files, err = s.list(ctx, fsys, w); err != nil {
		return Summary{}, err
	}
	if err := s.output.Fits(d.files.LeastSize(s.output.MaxSize(), s.Blobs == Store)); err != nil {
		return Summary{}, err
	}
	if d, err = s.withCommand(ctx, d); err != nil {
		return Summary{}, err
	}
	return s.write(ctx, w, d)
}

// list returns the files of fsys but the output, each with its class.
func (s *settings) list(ctx context.Context, fsys fs.FS, output io.Writer) (input.Files, error) {
	options := input.ScanOptions{Exclude: s.Exclude, Follow: s.Follow, Latest: s.latest, Warn: s.Warn}
	if f, isFile := output.(*os.File); isFile {
		options.Output, _ = f.Stat()
	}
	files, err := input.Scan(ctx, fsys, options)
	if err != nil {
		return nil, err
	}
	if files, err = input.WithStyles(files, s.Styles); err != nil {
		return nil, err
	}
	return input.Survey(ctx, files, s.classifier())
}
