package convert

import (
	"archive/zip"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
)

type zipWriter struct {
	*zip.Writer
	entries []container.Entry
	notice  func(string)
	// respelled holds the names that have been made UTF-8.
	respelled map[string]bool
}

func (w *zipWriter) start(e *container.Entry) (io.Writer, error) {
	name, err := w.spell(e.Name)
	if err != nil {
		return nil, err
	}
	// Outside these years a zip file's dates wrap around.
	first, last := time.Date(dosEpochYear, 1, 1, 0, 0, 0, 0, time.UTC), time.Date(2106, 1, 1, 0, 0, 0, 0, time.UTC)
	header := &zip.FileHeader{Name: name, Modified: time.Unix(min(max(e.Seconds, first.Unix()), last.Unix()), 0).UTC()}
	switch mode := fs.FileMode(e.Mode); e.Kind {
	case container.Link:
		header.SetMode(mode | fs.ModeSymlink)
		return nil, w.writeLink(header, escapeStrayBytes(e.Target))
	case container.Folder:
		header.Name += "/"
		header.SetMode(mode | fs.ModeDir)
	default:
		header.Method = zip.Deflate
		header.SetMode(mode)
	}
	return w.CreateHeader(header)
}

// spell returns a name as UTF-8. In a zip file other bytes stand for a code page that each reader guesses,
// and Java refuses them.
func (w *zipWriter) spell(name string) (string, error) {
	spelled := escapeStrayBytes(name)
	if spelled == name {
		return name, nil
	}
	if _, taken := archive.Find(w.entries, spelled); taken || w.respelled[spelled] {
		return "", fmt.Errorf("a zip file would have to call it %s, as it does another file; export to a tar file", spelled)
	}
	if w.respelled == nil {
		w.respelled = map[string]bool{}
		w.notice(fmt.Sprintf("names that are not UTF-8 are written as %s is; a tar file would keep their bytes", spelled))
	}
	w.respelled[spelled] = true
	return spelled, nil
}

// escapeStrayBytes writes each byte that is not UTF-8 as a URL does.
func escapeStrayBytes(name string) string {
	var escaped strings.Builder
	for len(name) > 0 {
		r, size := utf8.DecodeRuneInString(name)
		if r == utf8.RuneError && size == 1 {
			fmt.Fprintf(&escaped, "%%%02X", name[0])
		} else {
			escaped.WriteString(name[:size])
		}
		name = name[size:]
	}
	return escaped.String()
}

// writeLink puts the size before the target. CreateHeader puts it after, and then a program that reads the file as
// a stream cannot find where a stored member ends. CreateRaw leaves the flags and the time to us.
func (w *zipWriter) writeLink(header *zip.FileHeader, target string) error {
	const readerVersion, hasModified = 20, 1
	header.SetModTime(header.Modified) //nolint:staticcheck // only this fills in the fields that CreateRaw writes
	header.Extra = le.AppendUint32(append(le.AppendUint16(le.AppendUint16(nil, zipTimesField), 5), hasModified), uint32(header.Modified.Unix()))
	header.Flags, header.ReaderVersion, header.CreatorVersion = zipUTF8, readerVersion, header.CreatorVersion|readerVersion
	header.CRC32 = crc32.ChecksumIEEE([]byte(target))
	header.CompressedSize64, header.UncompressedSize64 = uint64(len(target)), uint64(len(target))
	contents, err := w.CreateRaw(header)
	if err == nil {
		_, err = io.WriteString(contents, target)
	}
	return err
}
