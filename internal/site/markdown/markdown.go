// Package markdown renders a Markdown file as a whole HTML document, for the reader and the server.
package markdown

import (
	"bytes"
	"cmp"
	_ "embed"
	"html"
	"path"
	"regexp"
	"strings"
	"sync"
	"unicode"

	"github.com/yuin/goldmark/v2/ast"
	"github.com/yuin/goldmark/v2/extension"
	"github.com/yuin/goldmark/v2/parser"
	renderer "github.com/yuin/goldmark/v2/renderer/html"

	"github.com/sheaf/sheaf/internal/decode/search"
)

//go:embed style.css
var style string

var linkTarget = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\]\([^)]*\)`) })

// Render returns a styled UTF-8 document. The source is UTF-8; bytes that are not become U+FFFD.
func Render(name string, source []byte) []byte {
	source = bytes.ToValidUTF8(bytes.TrimPrefix(source, []byte("\ufeff")), []byte("\ufffd"))
	source = bytes.ReplaceAll(bytes.ReplaceAll(source, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	title, source := search.FrontMatter(source)
	document := parser.New(
		parser.WithExtensions(extension.NewGFMParser(), extension.NewFootnoteParser()),
		parser.WithAutoHeadingID(), parser.WithIDGenerator(headingIDs{}),
	).Parse(source)

	var out bytes.Buffer
	out.WriteString(`<!doctype html><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">`)
	out.WriteString("\n<title>" + html.EscapeString(cmp.Or(string(title), strings.ToValidUTF8(path.Base(name), "\ufffd"))) + "</title>\n")
	out.WriteString("<style>\n" + style + "</style>\n")
	// Site generators make the title the page's heading, so its author writes none.
	if len(title) > 0 && !bytes.HasPrefix(bytes.TrimSpace(source), []byte("# ")) {
		out.WriteString("<h1>" + html.EscapeString(string(title)) + "</h1>\n")
	}
	// Raw HTML is kept, as READMEs rely on it: a rendering is shown in the same sandbox as any packed page.
	// Rendering fails only where its writer does, and a buffer does not.
	_ = renderer.New(
		renderer.WithExtensions(extension.NewGFMHTMLRenderer(), extension.NewFootnoteHTMLRenderer()), renderer.WithUnsafe(),
	).Render(&out, source, document)
	return out.Bytes()
}

type headingIDs struct{}

func (headingIDs) Generate(heading []byte, _ ast.NodeKind) []byte { return HeadingID(heading) }

// HeadingID names a heading as GitHub does, in any script, so that the links that authors wrote there work.
func HeadingID(heading []byte) []byte {
	stem := strings.Map(func(r rune) rune {
		switch {
		case r == ' ':
			return '-'
		case r == '-' || r == '_' || unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark):
			return unicode.ToLower(r)
		}
		return -1
	}, string(linkTarget().ReplaceAll(bytes.TrimSpace(heading), nil)))
	if stem == "" {
		stem = "heading"
	}
	return []byte(stem)
}
