// Package notebook reads a Jupyter notebook, of version 3 or 4 of nbformat.
package notebook

import (
	"bytes"
	"cmp"
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"io"
	"net/url"
	"regexp"
	"strings"
	"sync"

	"github.com/sheaf/sheaf/internal/document/book"
	"github.com/sheaf/sheaf/internal/document/render"
	"github.com/sheaf/sheaf/internal/site/markdown"
	"github.com/sheaf/sheaf/internal/site/resolve"
)

const maxSize = 128 << 20

// bundle has one thing in several media types. In version 3 those have short names.
type bundle map[string]json.RawMessage

type cell struct {
	Type        string            `json:"cell_type"`
	Source      json.RawMessage   `json:"source"`
	Input       json.RawMessage   `json:"input"`
	Level       int               `json:"level"`
	Attachments map[string]bundle `json:"attachments"`
	Outputs     []bundle          `json:"outputs"`
}

// Open renders a notebook with the outputs that were saved in it.
func Open(ctx context.Context, r io.ReaderAt, size int64) (*book.Book, error) {
	source, err := book.ReadAll(r, size, maxSize)
	if err != nil {
		return nil, err
	}
	var file struct {
		Cells      []cell                   `json:"cells"`
		Worksheets []struct{ Cells []cell } `json:"worksheets"`
		Metadata   bundle                   `json:"metadata"`
	}
	err = json.Unmarshal(bytes.TrimPrefix(source, []byte("\ufeff")), &file)
	if err != nil || file.Cells == nil && file.Worksheets == nil {
		return nil, errors.New("it is not a notebook, or is cut short")
	}
	for _, sheet := range file.Worksheets {
		file.Cells = append(file.Cells, sheet.Cells...)
	}
	w := render.New(ctx, r)
	w.SetSource(source)
	for i := 0; i < len(file.Cells) && w.Err() == nil; i++ {
		file.Cells[i].write(w)
	}
	return w.Finish(book.RealTitle(textOf(file.Metadata["title"], "")), "")
}

// textOf reads a string, or joins a list of them.
func textOf(value json.RawMessage, joint string) string {
	var lines []string
	if json.Unmarshal(value, &lines) != nil {
		lines = []string{""}
		_ = json.Unmarshal(value, &lines[0]) // anything else is no text
	}
	return strings.Join(lines, joint)
}

func (c *cell) write(w *render.Writer) {
	switch source := textOf(c.Source, "") + textOf(c.Input, ""); c.Type {
	case "markdown":
		c.writeMarkdown(w, source)
	case "heading":
		w.Heading(c.Level, func() { w.Text(source) })
	default:
		w.Preformatted("code", source)
	}
	for _, output := range c.Outputs {
		c.writeOutput(w, output)
	}
}

func (c *cell) writeMarkdown(w *render.Writer, source string) {
	if len(source) > resolve.MaxMarkdown {
		w.Preformatted("text", source)
		return
	}
	// The line end keeps a rule at the top of a cell from being taken for front matter.
	w.HTML(string(markdown.Render("", []byte("\n"+source))), func(address, description string) bool {
		name, _ := url.PathUnescape(strings.TrimPrefix(address, "attachment:")) // then there is no such attachment
		return writePicture(w, c.Attachments[name], description)
	})
}

var terminalCode = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\x1b\[[0-9;?]*[A-Za-z]|[^\r\n]*\r`) })

func (c *cell) writeOutput(w *render.Writer, output bundle) {
	data := output
	if output["data"] != nil {
		data = nil
		_ = json.Unmarshal(output["data"], &data) // anything else shows nothing
	}
	isShown := false
	w.Block("p", func() { isShown = writePicture(w, data, "") })
	switch html := textOf(data["text/html"], "") + textOf(data["html"], ""); {
	case isShown:
	case html != "":
		w.Block("div", func() { w.HTML(html, func(string, string) bool { return false }) })
	case data["text/markdown"] != nil:
		c.writeMarkdown(w, textOf(data["text/markdown"], ""))
	default:
		text := cmp.Or(textOf(data["text/plain"], ""), textOf(data["text"], ""), textOf(data["traceback"], "\n"), textOf(data["evalue"], ""))
		// Colours go, and so does what a progress bar has written over.
		w.Preformatted("", terminalCode().ReplaceAllString(strings.ReplaceAll(text, "\r\n", "\n"), ""))
	}
}

func writePicture(w *render.Writer, data bundle, description string) bool {
	for _, kind := range []string{"png", "jpeg", "gif", "webp"} {
		for _, key := range []string{"image/" + kind, kind} {
			if data[key] != nil {
				w.Base64Picture("image/"+kind, data[key], description)
				return true
			}
		}
	}
	drawing := textOf(data[resolve.SVG], "") + textOf(data["svg"], "")
	if drawing != "" {
		w.Base64Picture(resolve.SVG, base64.StdEncoding.AppendEncode(nil, []byte(drawing)), description)
	}
	return drawing != ""
}
