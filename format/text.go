package format

import (
	"io/fs"
	"strings"

	"github.com/sheaf/sheaf/internal/decode/container"
)

// Text returns a file's visible text in UTF-8: that of a web page or of Markdown without its markup, that of plain text
// without its styles, or what the archive has kept of a document such as a PDF.
//
// With page numbers, as a [Result] has them, it returns only those pages. The error for a page that is not there,
// or for a file that has no text, matches [fs.ErrNotExist].
func (a *Archive) Text(name string, pages ...int) (string, error) {
	info, err := a.resolve("read", name, true)
	if err != nil {
		return "", err
	}
	if info.IsDir() {
		return "", &fs.PathError{Op: "read", Path: name, Err: errNoPages}
	}
	var chosen container.Pages
	for _, n := range pages {
		chosen = append(chosen, container.PageRange{First: n, Last: n})
	}
	var text strings.Builder
	err = a.inner().WriteText(info.entry, chosen, func(more []byte) error {
		_, err := text.Write(more)
		return err
	})
	if err != nil {
		return "", &fs.PathError{Op: "read", Path: name, Err: err}
	}
	return text.String(), nil
}
