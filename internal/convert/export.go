package convert

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
)

// Formats lists what Export writes, each by its usual extension.
var Formats = []string{"zip", "tar", "tar.gz", "tar.xz", "tar.zst"}

// FormatOf returns the format that a file's name asks for, or "".
func FormatOf(name string) string {
	name = strings.ToLower(name)
	for _, format := range Formats {
		short := strings.Replace(format, "tar.", "t", 1)
		if strings.HasSuffix(name, "."+format) || strings.HasSuffix(name, "."+short) {
			return format
		}
	}
	return ""
}

// memberWriter writes a zip or a tar file.
type memberWriter interface {
	// start begins a member, and returns where a regular file's contents go.
	start(e *container.Entry) (io.Writer, error)
	io.Closer
}

// Export writes the files of a in one of Formats. It tells progress how many of their bytes are done, and notice
// of a name that the format cannot hold as it is. The same archive always gives the same bytes.
func Export(ctx context.Context, w io.Writer, format string, a *archive.Archive, progress func(done, total int64), notice func(string)) error {
	entries, err := a.Entries()
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(w, bufferSize)
	x := exporter{archive: a, progress: progress}
	x.members, err = newMemberWriter(out, format, entries, notice)
	if err != nil {
		return err
	}
	for _, e := range memberOrder(archive.Under(entries, "."), format) {
		if err := x.add(ctx, e); err != nil {
			// Closing would make what has been written look whole.
			return fmt.Errorf("%s: %w", e.Name, err)
		}
	}
	if err := x.members.Close(); err != nil {
		return err
	}
	return out.Flush()
}

type exporter struct {
	archive  *archive.Archive
	members  memberWriter
	progress func(done, total int64)
	done     int64
	piece    []byte
}

func (x *exporter) add(ctx context.Context, e *container.Entry) error {
	if !container.SafeName(e.Name) {
		return errors.New("the name could lead out of the folder that it is extracted to")
	}
	contents, err := x.members.start(e)
	for i := 0; i < len(e.Pieces) && cmp.Or(err, ctx.Err()) == nil; i++ {
		x.piece, err = x.archive.AppendPiece(x.piece[:0], &e.Pieces[i])
		if err == nil {
			_, err = contents.Write(x.piece)
		}
		x.done += int64(len(x.piece))
		x.progress(x.done, x.archive.Container().Size)
	}
	return cmp.Or(err, ctx.Err())
}

// memberOrder takes files in the order of their content, so that no dictionary or bundle is decoded twice.
// unzip gives a folder its mode and time only if it comes before its files, and tar only if it comes after.
func memberOrder(entries []container.Entry, format string) []*container.Entry {
	var files, folders []*container.Entry
	for _, i := range container.ContentOrder(entries) {
		files = append(files, &entries[i])
	}
	for i := range entries {
		switch e := &entries[i]; e.Kind {
		case container.Folder:
			folders = append(folders, e)
		case container.Link:
			files = append(files, e)
		}
	}
	if format == "zip" {
		return append(folders, files...)
	}
	slices.Reverse(folders)
	return append(files, folders...)
}

func newMemberWriter(w io.Writer, format string, entries []container.Entry, notice func(string)) (memberWriter, error) {
	var compressor io.WriteCloser
	var err error
	switch format {
	case "zip":
		return &zipWriter{Writer: zip.NewWriter(w), entries: entries, notice: notice}, nil
	case "tar":
		return tarWriter{members: tar.NewWriter(w), raw: w}, nil
	case "tar.gz":
		compressor = gzip.NewWriter(w)
	case "tar.xz":
		compressor, err = xz.NewWriter(w)
	case "tar.zst":
		compressor, err = zstd.NewWriter(w, zstd.WithEncoderLevel(zstd.SpeedBetterCompression), zstd.WithEncoderConcurrency(1))
	default:
		err = fmt.Errorf("unknown format %q", format)
	}
	return tarWriter{tar.NewWriter(compressor), compressor, compressor}, err
}
