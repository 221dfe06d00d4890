// Package book is the one form that every kind of document is opened as: a title, contents, and chapters that are web pages.
package book

import (
	"bytes"
	"compress/flate"
	"context"
	"encoding/base64"
	"fmt"
	"io"
	"io/fs"
	"slices"
)

const (
	// MaxMember is the largest member that is read into memory.
	MaxMember = 64 << 20
	// MaxItems bounds the members, the chapters and the lines of the contents. A large dictionary has some thousands.
	MaxItems = 100_000
	// MaxText bounds the text of a document, and its rendering, which are held in memory. The longest novels have a fiftieth of it.
	MaxText = 256 << 20
)

// ErrTooMuchText is the error for a document past MaxText.
var ErrTooMuchText = fmt.Errorf("it has over %d MiB of text", MaxText>>20)

// Book is an opened document. As JSON it is the outline that docs/format.md specifies.
// It goes on using its source, and is as safe for concurrent use as that is.
type Book struct {
	Title    string    `json:"title"`
	Language string    `json:"language"`
	Chapters []Chapter `json:"chapters"`
	Contents []Heading `json:"contents"`
	Members  []Member  `json:"members"`
	// Plain says that the chapters are sheaf's rendering, which lacks the document's layout.
	Plain bool `json:"plain,omitempty"`

	// Rendered holds the members that are not in the source.
	Rendered []byte `json:"-"`
	// These are set by a kind whose chapters are only text, and are not among the members. MakePage gives one as HTML.
	ReadTexts func(context.Context) ([]string, error) `json:"-"`
	MakePage  func(path string) ([]byte, error)       `json:"-"`

	source  io.ReaderAt
	indexes map[string]int
}

// Chapter is a chapter, a section, some rows of a sheet, a slide or a page.
type Chapter struct {
	Path  string `json:"path"`
	Title string `json:"title"`
	// Fixed says that it is laid out to the pixel, so that no margin or width may be put on it.
	Fixed bool `json:"fixed,omitempty"`
	// Label names a sheet or a slide in the hits of a search.
	Label string `json:"-"`
	// TextPath is the member that has its text, if that is another.
	TextPath string `json:"-"`
}

// Heading is a line of the table of contents. Path is empty if it leads nowhere.
type Heading struct {
	Title    string `json:"title"`
	Path     string `json:"path"`
	Fragment string `json:"fragment"`
	Depth    int    `json:"depth"`
}

// Member is a file within the book. It lies in Length bytes at Offset, and comes to at most Size bytes.
type Member struct {
	Path     string `json:"path"`
	Type     string `json:"type"`
	Offset   int64  `json:"offset"`
	Length   uint64 `json:"length"`
	Size     uint64 `json:"size"`
	Deflated bool   `json:"deflated"`
	Base64   bool   `json:"base64,omitempty"`
	// Rendered says that it lies in Book.Rendered.
	Rendered bool `json:"rendered,omitempty"`
	// The first Masked bytes of a font have been XORed with Mask, over and over.
	Mask   []int `json:"mask,omitempty"`
	Masked int   `json:"masked,omitempty"`
}

// New returns an empty book whose members lie in source.
func New(source io.ReaderAt) *Book { return &Book{source: source, indexes: map[string]int{}} }

// Add adds a member, in place of any other of its path.
func (b *Book) Add(m Member) {
	if known := b.Member(m.Path); known != nil {
		*known = m
		return
	}
	b.indexes[m.Path] = len(b.Members)
	b.Members = append(b.Members, m)
}

// AddRendered adds a member that was made from the document. Its content must be UTF-8.
func (b *Book) AddRendered(m Member, content []byte) {
	m.Rendered, m.Offset, m.Length, m.Size = true, int64(len(b.Rendered)), uint64(len(content)), uint64(len(content))
	b.Rendered = append(b.Rendered, content...)
	b.Add(m)
}

// Member returns the member of that path, or nil.
func (b *Book) Member(path string) *Member {
	if i, found := b.indexes[path]; found {
		return &b.Members[i]
	}
	return nil
}

// Read returns the bytes of a member. If there is none of that path, the error matches fs.ErrNotExist.
func (b *Book) Read(path string) ([]byte, error) {
	if b.MakePage != nil {
		return b.MakePage(path)
	}
	data, err := b.read(b.Member(path))
	if err != nil {
		return nil, &fs.PathError{Op: "read", Path: path, Err: err}
	}
	return data, nil
}

func (b *Book) read(m *Member) ([]byte, error) {
	if m == nil {
		return nil, fs.ErrNotExist
	}
	if m.Rendered && !m.Base64 {
		return slices.Clip(b.Rendered[m.Offset:][:m.Length]), nil
	}
	if m.Size > MaxMember {
		return nil, fmt.Errorf("it is over %d MiB", MaxMember>>20)
	}
	source := b.source
	if m.Rendered {
		source = bytes.NewReader(b.Rendered)
	}
	var r io.Reader = io.NewSectionReader(source, m.Offset, int64(m.Length))
	if m.Deflated {
		r = flate.NewReader(r)
	}
	data, err := io.ReadAll(io.LimitReader(r, int64(m.Size)))
	if err == nil && m.Base64 {
		data = DecodeBase64(data)
	}
	for i := range min(m.Masked, len(data)) {
		data[i] ^= byte(m.Mask[i%len(m.Mask)])
	}
	return data, err
}

// DecodeBase64 passes over all but the digits, such as the line ends of a message and their escapes in a JSON string.
func DecodeBase64(text []byte) []byte {
	digits := make([]byte, 0, len(text))
	for i, c := range text {
		isDigit := c|0x20-'a' < 26 || c-'0' < 10 || c == '+'
		if isEscaped := i > 0 && text[i-1] == '\\'; isDigit && !isEscaped || c == '/' {
			digits = append(digits, c)
		}
	}
	data, _ := base64.RawStdEncoding.AppendDecode(nil, digits) // only a lone digit at the end can be wrong
	return data
}

// Texts returns the text of each chapter.
func (b *Book) Texts(ctx context.Context) (texts []string, err error) {
	if b.ReadTexts != nil {
		return b.ReadTexts(ctx)
	}
	total := 0
	for _, chapter := range b.Chapters {
		text, err := b.Text(chapter)
		if err != nil {
			return nil, err
		}
		total += len(text)
		if total > MaxText {
			return nil, ErrTooMuchText
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		texts = append(texts, text)
	}
	return texts, nil
}

// ReadAll reads a document that is parsed in memory.
func ReadAll(r io.ReaderAt, size, limit int64) ([]byte, error) {
	if size > limit {
		return nil, fmt.Errorf("it is over %d MiB", limit>>20)
	}
	return io.ReadAll(io.NewSectionReader(r, 0, size))
}
