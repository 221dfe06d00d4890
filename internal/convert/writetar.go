package convert

import (
	"archive/tar"
	"bytes"
	"io"
	"time"
	"unicode/utf8"

	"github.com/sheaf/sheaf/internal/decode/container"
)

type tarWriter struct {
	members    *tar.Writer
	raw        io.Writer // that members writes to
	compressor io.Closer // or nil
}

func (w tarWriter) start(e *container.Entry) (io.Writer, error) {
	// A member gets a pax header only if it needs one, as for a fraction of a second.
	header := &tar.Header{Name: e.Name, Mode: int64(e.Mode), ModTime: time.Unix(e.Seconds, int64(e.Nanos)), Format: tar.FormatPAX}
	switch e.Kind {
	case container.Folder:
		header.Typeflag, header.Name = tar.TypeDir, e.Name+"/"
	case container.Link:
		header.Typeflag, header.Linkname = tar.TypeSymlink, e.Target
	default:
		header.Typeflag, header.Size = tar.TypeReg, e.Size
	}
	// A name in a pax header must be UTF-8, unless a keyword says otherwise which GNU tar complains of.
	// GNU's own header takes any bytes, and bsdtar reads it too.
	if !utf8.ValidString(header.Name) || !utf8.ValidString(header.Linkname) {
		header.Format = tar.FormatGNU
		if err := w.writeExactTime(header.ModTime); err != nil {
			return nil, err
		}
	}
	return w.members, w.members.WriteHeader(header)
}

// writeExactTime writes a pax header that holds only a time, if whole seconds do not give it.
// Package tar writes one only together with a member's own header, so that is cut off.
func (w tarWriter) writeExactTime(modified time.Time) error {
	var headers bytes.Buffer
	if err := tar.NewWriter(&headers).WriteHeader(&tar.Header{Name: "time", ModTime: modified, Format: tar.FormatPAX}); err != nil {
		return err
	}
	if err := w.members.Flush(); err != nil {
		return err
	}
	_, err := w.raw.Write(headers.Bytes()[:headers.Len()-tarBlock])
	return err
}

func (w tarWriter) Close() error {
	if err := w.members.Close(); err != nil || w.compressor == nil {
		return err
	}
	return w.compressor.Close()
}
