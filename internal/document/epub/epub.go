// Package epub reads an e-book (EPUB 2 or 3): its chapters in reading order, its contents, and its text.
package epub

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"path"
	"strings"
)

const (
	// maxMember is the largest member that is read into memory.
	maxMember = 64 << 20
	// maxItems bounds the members, the chapters and the lines of the contents. A large dictionary has some thousands.
	maxItems = 100_000
)

// ErrLocked means that the chapters of a book are encrypted.
var ErrLocked = errors.New("it is locked by DRM")

// Book is an opened EPUB. As JSON it is the outline that docs/format.md specifies.
type Book struct {
	Title    string    `json:"title"`
	Language string    `json:"language"`
	Chapters []Chapter `json:"chapters"`
	Contents []Heading `json:"contents"`
	Members  []Member  `json:"members"`

	files map[string]*zip.File
}

// Chapter is an item of the spine. Its title is that of its first heading in the contents, if it has one.
type Chapter struct {
	Path  string `json:"path"`
	Title string `json:"title"`
}

// Heading is a line of the book's table of contents. Path is empty if it leads nowhere.
type Heading struct {
	Title    string `json:"title"`
	Path     string `json:"path"`
	Fragment string `json:"fragment"`
	Depth    int    `json:"depth"`
}

// Member is a file within the book. It lies in Length bytes at Offset, and comes to Size bytes.
type Member struct {
	Path     string `json:"path"`
	Type     string `json:"type"`
	Offset   int64  `json:"offset"`
	Length   uint64 `json:"length"`
	Size     uint64 `json:"size"`
	Deflated bool   `json:"deflated"`
}

// Is reports whether a file's name is that of an EPUB.
func Is(name string) bool { return strings.EqualFold(path.Ext(name), ".epub") }

// Open reads the outline of a book. The Book goes on using r, and is as safe for concurrent use as r is.
func Open(r io.ReaderAt, size int64) (*Book, error) {
	zipped, err := zip.NewReader(r, size)
	if errors.Is(err, zip.ErrFormat) {
		return nil, errors.New("it is not an EPUB, or is cut short")
	}
	if err != nil {
		return nil, err
	}
	if len(zipped.File) > maxItems {
		return nil, fmt.Errorf("it has over %d members", maxItems)
	}
	b := &Book{files: map[string]*zip.File{}}
	for _, f := range zipped.File {
		if isReadable := f.Method == zip.Store || f.Method == zip.Deflate; isReadable && !strings.HasSuffix(f.Name, "/") {
			b.files[f.Name] = f
		}
	}
	types, err := b.readPackage()
	if err != nil {
		return nil, err
	}
	for _, f := range zipped.File {
		if b.files[f.Name] != f {
			continue
		}
		offset, err := f.DataOffset()
		if err != nil {
			return nil, fmt.Errorf("%s: %w", f.Name, err)
		}
		b.Members = append(b.Members, Member{f.Name, types[f.Name], offset, f.CompressedSize64, f.UncompressedSize64, f.Method == zip.Deflate})
	}
	return b, nil
}

// Read returns the bytes of a member. If there is none of that path, the error matches fs.ErrNotExist.
func (b *Book) Read(member string) ([]byte, error) {
	data, err := b.read(member)
	if err != nil {
		return nil, &fs.PathError{Op: "read", Path: member, Err: err}
	}
	return data, nil
}

func (b *Book) read(member string) ([]byte, error) {
	f := b.files[member]
	if f == nil {
		return nil, fs.ErrNotExist
	}
	// Package zip stops a member that goes on past the size that it declares.
	if f.UncompressedSize64 > maxMember {
		return nil, fmt.Errorf("it is over %d MiB", maxMember>>20)
	}
	r, err := f.Open()
	if err != nil {
		return nil, err
	}
	defer r.Close() //nolint:errcheck // only read
	return io.ReadAll(r)
}

// resolve returns the member that a link in another member leads to, or "" if it leads to none.
func (b *Book) resolve(from, link string) (member, fragment string) {
	written, fragment, _ := strings.Cut(strings.TrimSpace(link), "#")
	if decoded, err := url.PathUnescape(fragment); err == nil {
		fragment = decoded
	}
	decoded, _ := url.PathUnescape(written)
	// Some books do not percent-encode their links, though their names hold a percent sign.
	for _, name := range []string{decoded, written} {
		switch {
		case written == "" && fragment != "":
			member = from
		case strings.HasPrefix(name, "/"):
			member = path.Clean(name)[1:]
		default:
			member = path.Join(path.Dir(from), name)
		}
		if b.files[member] != nil {
			return member, fragment
		}
	}
	return "", ""
}
