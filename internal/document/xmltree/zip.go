package xmltree

import (
	"archive/zip"
	"context"
	"fmt"
	"io"
	"net/url"
	"strings"

	"github.com/sheaf/sheaf/internal/document/book"
)

// maxXML bounds all the XML that is read of one document. A sheet of five million cells has about so much.
const maxXML = 256 << 20

// Zip is a zip file of XML. It keeps the first failure, and gives empty trees from then on.
type Zip struct {
	ctx   context.Context
	files map[string]*zip.File
	left  uint64
	err   error
}

// OpenZip reads the directory of a zip file.
func OpenZip(ctx context.Context, r io.ReaderAt, size int64) (*Zip, error) {
	files, err := book.ZipFiles(r, size)
	z := &Zip{ctx: ctx, files: map[string]*zip.File{}, left: maxXML}
	for _, f := range files {
		z.files[keyOf(f.Name)] = f
	}
	return z, err
}

// keyOf ignores what producers differ in: case, escapes, and the way that slashes lean.
func keyOf(name string) string {
	if decoded, err := url.PathUnescape(name); err == nil {
		name = decoded
	}
	return strings.ToLower(strings.TrimLeft(strings.ReplaceAll(name, `\`, "/"), "/"))
}

// Err returns the first failure.
func (z *Zip) Err() error { return z.err }

// Tree parses a file. One that is not there is empty.
func (z *Zip) Tree(name string) *Node { return z.Stream(name, nil) }

// Stream is Tree with the function that Parse takes.
func (z *Zip) Stream(name string, take func(*Node) bool) *Node {
	f := z.files[keyOf(name)]
	if f == nil || z.err != nil || f.UncompressedSize64 == 0 {
		return nil
	}
	// Package zip stops a file that goes on past the size that it declares.
	if f.UncompressedSize64 > z.left {
		z.err = fmt.Errorf("it has over %d MiB of XML", maxXML>>20)
		return nil
	}
	z.left -= f.UncompressedSize64
	var root *Node
	r, err := f.Open()
	if err == nil {
		root, err = Parse(z.ctx, r, take)
		_ = r.Close() // only read
	}
	if err != nil && z.err == nil {
		z.err = fmt.Errorf("%.80q in it cannot be read: %w", f.Name, err)
	}
	return root
}

// Member says where a file lies. It is the zero Member if there is none, or its header is damaged.
func (z *Zip) Member(name string) (m book.Member) {
	if f := z.files[keyOf(name)]; f != nil {
		m, _ = book.ZipMember(f)
	}
	return m
}
