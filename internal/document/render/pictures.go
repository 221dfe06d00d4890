package render

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"strconv"

	"github.com/sheaf/sheaf/internal/document/book"
	"github.com/sheaf/sheaf/internal/site/resolve"
)

// extensions are those of the pictures that browsers show.
var extensions = map[string]string{
	"image/png": "png", "image/jpeg": "jpg", "image/jpg": "jpg", "image/gif": "gif", "image/webp": "webp", "image/avif": "avif",
	"image/bmp": "bmp", resolve.SVG: "svg",
}

// CanShow reports whether browsers show a picture of that name.
func CanShow(name string) bool { return extensions[resolve.TypeByName(name)] != "" }

// Picture shows a file of the document's zip, from where that lies.
func (w *Writer) Picture(m book.Member, description string) {
	m.Type = resolve.TypeByName(m.Path)
	w.picture(m.Path, m.Type, description, func(path string) {
		m.Path = path
		w.book.Add(m)
	})
}

// Base64Picture shows a picture from where these digits are in the source. It is copied only if they are not there as they are.
func (w *Writer) Base64Picture(mediaType string, digits []byte, description string) {
	sum := sha256.Sum256(digits)
	w.picture(string(sum[:]), mediaType, description, func(path string) {
		m := book.Member{Path: path, Type: resolve.TypeByName(path), Base64: true, Length: uint64(len(digits)), Size: uint64(len(digits))}
		m.Offset = int64(w.search.find(digits))
		if m.Offset < 0 {
			w.book.AddRendered(m, []byte(book.Clean(string(digits))))
		} else {
			w.book.Add(m)
		}
	})
}

// MissingPicture marks the place of a picture that cannot be shown.
func (w *Writer) MissingPicture(description string) {
	w.shown++
	w.write("<span", caption("["+cmp.Or(book.Shorten(description), "picture")+"]"), "></span>")
}

func (w *Writer) picture(key, mediaType, description string, add func(path string)) {
	if extensions[mediaType] == "" || len(w.pictures) >= book.MaxItems {
		w.MissingPicture(description)
		return
	}
	if w.pictures[key] == "" {
		w.pictures[key] = strconv.Itoa(len(w.pictures)+1) + "." + extensions[mediaType]
		add(w.pictures[key])
	}
	w.shown++
	w.write(`<img src="`, w.pictures[key], `" alt="`, escape(book.Shorten(description)), `">`)
}

// SetSource gives all the bytes of the document, for Base64Picture to look in.
func (w *Writer) SetSource(source []byte) { w.search = sourceSearch{source: source} }

// sourceSearch finds pictures in a document. They mostly come in order.
type sourceSearch struct {
	source  []byte
	last    int
	scanned int64
}

// find returns the offset of some bytes, or -1. It gives up before many small pictures make a large file slow.
func (s *sourceSearch) find(wanted []byte) int {
	const maxScanned = 4 << 30
	for _, from := range []int{s.last, 0} {
		if s.scanned > maxScanned {
			break
		}
		if at := bytes.Index(s.source[from:], wanted); at >= 0 {
			s.last, s.scanned = from+at, s.scanned+int64(at)
			return s.last
		}
		s.scanned += int64(len(s.source) - from)
	}
	return -1
}
