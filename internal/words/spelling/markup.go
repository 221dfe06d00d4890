package spelling

import (
	"bytes"

	"github.com/yuin/goldmark/v2/ast"
	"github.com/yuin/goldmark/v2/extension"
	"github.com/yuin/goldmark/v2/parser"
	"golang.org/x/net/html"
)

var lineEnd = []byte{'\n'}

// htmlProse returns the text that a page shows outside its code, on the lines where it stood.
func htmlProse(source []byte) []byte {
	var prose, code []byte // code names the open element whose text is skipped
	depth := 0
	for tokens := html.NewTokenizer(bytes.NewReader(source)); ; {
		kind := tokens.Next()
		raw := tokens.Raw()
		switch {
		case kind == html.ErrorToken:
			return prose
		case kind == html.TextToken && depth == 0:
			prose = appendUnescaped(prose, raw)
			continue
		}
		prose = append(prose, bytes.Repeat(lineEnd, bytes.Count(raw, lineEnd))...)
		name, _ := tokens.TagName()
		switch {
		case kind == html.SelfClosingTagToken || string(name) == "noscript":
			tokens.NextIsNotRawText()
		case depth == 0 && kind == html.StartTagToken && holdsCode(string(name)):
			code, depth = append(code[:0], name...), 1
		case depth > 0 && kind == html.StartTagToken && bytes.Equal(name, code):
			depth++
		case depth > 0 && kind == html.EndTagToken && bytes.Equal(name, code):
			depth--
		}
		if !mayBeInsideWord(string(name)) {
			prose = append(prose, ' ')
		}
	}
}

// appendUnescaped does not let an entity add a line.
func appendUnescaped(prose, text []byte) []byte {
	for i, line := range bytes.Split(text, lineEnd) {
		if i > 0 {
			prose = append(prose, '\n')
		}
		prose = append(prose, bytes.ReplaceAll([]byte(html.UnescapeString(string(line))), lineEnd, []byte{' '})...)
	}
	return prose
}

func holdsCode(tag string) bool {
	switch tag {
	case "code", "pre", "kbd", "samp", "tt", "var", "script", "style", "math", "textarea", "xmp", "iframe":
		return true
	}
	return false
}

func mayBeInsideWord(tag string) bool {
	switch tag {
	case "b", "i", "u", "em", "strong", "span", "font", "mark", "small", "big", "wbr":
		return true
	}
	return false
}

// markdownProse blanks all but the text and the HTML in a document, and leaves the rest to htmlProse.
func markdownProse(source []byte) []byte {
	source = bytes.Clone(source)
	blank(source[:frontMatterEnd(source)])
	kept := bytes.Clone(source)
	blank(kept)
	keep := func(start, stop int) { copy(kept[start:stop], source[start:stop]) }
	document := parser.New(parser.WithExtensions(extension.NewGFMParser(), extension.NewFootnoteParser())).Parse(source)
	// The walk fails only where its function does.
	_ = ast.Walk(document, func(node ast.Node, _ bool) (ast.WalkStatus, error) {
		switch node := node.(type) {
		case *ast.Text:
			if at := node.Value.Index(); !node.Value.IsOwned() {
				copy(kept[at.Start:], bytes.ReplaceAll(source[at.Start:at.Stop], []byte("<"), []byte(" ")))
			}
		case *ast.RawHTML:
			for _, at := range node.Value.Indices() {
				keep(at.Start, at.Stop)
			}
		case *ast.HTMLBlock:
			for _, at := range node.Value.Segments() {
				keep(at.Start, at.Stop)
			}
		}
		return ast.WalkContinue, nil
	})
	return htmlProse(kept)
}

// frontMatterEnd returns the length of the block of settings that site generators read, or 0.
func frontMatterEnd(source []byte) int {
	for _, fence := range [...]string{"---\n", "+++\n"} {
		if end := bytes.Index(source, []byte("\n"+fence)); end > 0 && bytes.HasPrefix(source, []byte(fence)) {
			return end + len(fence)
		}
	}
	return 0
}

// blank turns all but line ends into spaces.
func blank(text []byte) {
	for i, b := range text {
		if b != '\n' {
			text[i] = ' '
		}
	}
}
