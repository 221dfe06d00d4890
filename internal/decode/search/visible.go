package search

import "github.com/sheaf/sheaf/internal/decode/container"

// VisibleText turns web pages into plain text that has just what is searched of them. Each paragraph, heading, item or row
// of a table is one line, and preformatted text keeps its own. It belongs to one thread.
type VisibleText struct {
	html  htmlReader
	prose prose
	names entities

	done         int // how much of the prose has been laid out
	text         []byte
	inLine       bool // the last line has something
	space        byte // is due before the line's next character, or 0
	preformatted bool
}

// NewVisibleText returns a reader for the pages of an archive that defines these characters.
func NewVisibleText(rare container.Entities) *VisibleText {
	v := new(VisibleText)
	v.names.load()
	v.names.rare = rare
	v.End()
	return v
}

// Knows reports whether the name of a character is resolved.
func (v *VisibleText) Knows(name []byte) bool { return v.names.named(name) != 0 }

// Next takes more of a page's source, and returns the text that is certain by now. It lasts until the next call.
func (v *VisibleText) Next(source []byte) []byte {
	v.text = v.text[:0]
	v.html.add(source)
	v.layOut(len(v.prose.text) - v.html.markup.undecided())
	return v.text
}

// End returns the rest of the text, and turns to another page.
func (v *VisibleText) End() []byte {
	v.text = v.text[:0]
	v.prose.text = v.html.markup.ruby.flush(v.prose.text)
	v.layOut(len(v.prose.text))
	v.endLine()
	v.prose.clear(true)
	v.html = htmlReader{names: &v.names, prose: &v.prose, onTag: v.noteTag}
	v.done, v.preformatted = 0, false
	return v.text
}

func (v *VisibleText) noteTag(name []byte, opens bool) {
	// The space that parts words at a tag is no text of the page, so it is left for later.
	end := len(v.prose.text)
	if v.preformatted && end > v.done && v.prose.text[end-1] == ' ' {
		end--
	}
	v.layOut(end)
	switch string(name) {
	case "td", "th":
		v.space = '\t'
	case "pre":
		v.endLine()
		v.done, v.preformatted = len(v.prose.text), opens
	case "p", "div", "br", "hr", "li", "ul", "ol", "dl", "dt", "dd", "table", "tr", "caption", "blockquote", "title", "body", "nav",
		"h1", "h2", "h3", "h4", "h5", "h6", "main", "section", "article", "aside", "header", "footer", "figcaption", "summary":
		v.endLine()
		v.done = len(v.prose.text)
	}
}

func (v *VisibleText) layOut(end int) {
	for text := v.prose.text; v.done < end; v.done++ {
		switch b := text[v.done]; {
		case b == hidden && v.done+1 < len(text) && text[v.done+1] == '\n':
			v.done++ // with its line end
		case v.preformatted && b == '\n':
			v.text, v.inLine = append(v.text, b), false
		case b > ' ' || v.preformatted && (b == ' ' || b == '\t'):
			if v.space != 0 && v.inLine {
				v.text = append(v.text, v.space)
			}
			v.text, v.inLine, v.space = append(v.text, b), true, 0
		case v.space == 0 && !v.preformatted:
			v.space = ' '
		}
	}
}

func (v *VisibleText) endLine() {
	if v.inLine {
		v.text = append(v.text, '\n')
	}
	v.inLine, v.space = false, 0
}

// AppendMarkdownText adds what is searched of Markdown: its text without the marks.
func AppendMarkdownText(dst, source []byte, opensDocument bool) []byte {
	var p prose
	p.readText(source, markdownText, opensDocument)
	for i, b := range p.text {
		if b != blockEnd {
			dst = append(dst, b)
		} else if i > 0 && p.text[i-1] != '\n' {
			dst = append(dst, '\n')
		}
	}
	return dst
}
