package book

import (
	"bytes"
	"cmp"
	"iter"
	"regexp"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Text returns the text of a chapter, with a line for each paragraph.
func (b *Book) Text(chapter Chapter) (string, error) {
	data, err := b.Read(cmp.Or(chapter.TextPath, chapter.Path))
	if err != nil {
		return "", err
	}
	var text, paragraph strings.Builder
	endParagraph := func() {
		if line := OneLine(paragraph.String()); line != "" {
			text.WriteString(line + "\n")
		}
		paragraph.Reset()
	}
	var hiddenBy atom.Atom
	preformatted := false
	for token := range Tokens(data) {
		switch {
		case hiddenBy != 0:
			// A page may leave its head open.
			if token.Type == html.EndTagToken && token.DataAtom == hiddenBy || token.DataAtom == atom.Body {
				hiddenBy = 0
			}
		case token.Type == html.TextToken && preformatted:
			for line := range strings.Lines(token.Data) {
				paragraph.WriteString(line)
				if strings.HasSuffix(line, "\n") {
					endParagraph()
				}
			}
		case token.Type == html.TextToken:
			paragraph.WriteString(token.Data)
		case token.Type == html.StartTagToken && isHidden(token.DataAtom):
			hiddenBy = token.DataAtom
		case token.DataAtom == atom.Td || token.DataAtom == atom.Th:
			paragraph.WriteByte(' ')
		case endsParagraph(token.DataAtom):
			endParagraph()
			if token.DataAtom == atom.Pre {
				preformatted = token.Type == html.StartTagToken
			}
		}
	}
	endParagraph()
	return text.String(), nil
}

// isHidden includes the readings that ruby puts above a word, which would come between its characters.
func isHidden(element atom.Atom) bool {
	switch element {
	case atom.Head, atom.Script, atom.Style, atom.Template, atom.Rt, atom.Rp:
		return true
	}
	return false
}

func endsParagraph(element atom.Atom) bool {
	switch element {
	case atom.P, atom.Div, atom.Br, atom.Hr, atom.Pre, atom.Blockquote, atom.Address, atom.Center,
		atom.H1, atom.H2, atom.H3, atom.H4, atom.H5, atom.H6, atom.Li, atom.Dt, atom.Dd, atom.Ol, atom.Ul, atom.Dl,
		atom.Table, atom.Tr, atom.Caption, atom.Figure, atom.Figcaption, atom.Details, atom.Summary,
		atom.Section, atom.Article, atom.Aside, atom.Header, atom.Footer, atom.Nav, atom.Main:
		return true
	}
	return false
}

// Tokens yields the tags and the text of XHTML that need not be well formed.
func Tokens(data []byte) iter.Seq[html.Token] {
	return func(yield func(html.Token) bool) {
		tokenizer := html.NewTokenizer(bytes.NewReader(ToUTF8(data)))
		tokenizer.AllowCDATA(true)
		for kind := tokenizer.Next(); kind != html.ErrorToken; kind = tokenizer.Next() {
			if kind == html.SelfClosingTagToken {
				// In HTML, <title/> or <script/> would take all the rest as its text.
				tokenizer.NextIsNotRawText()
			}
			if kind != html.CommentToken && kind != html.DoctypeToken && !yield(tokenizer.Token()) {
				return
			}
		}
	}
}

var declaredCharset = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)(?:encoding|charset)\s*=\s*["']?([\w.:-]+)`)
})

// ToUTF8 converts a member that is in UTF-16, as the standard allows, or in a legacy charset, as old books are.
func ToUTF8(data []byte) []byte {
	const declarationReach = 1024
	if utf8.Valid(data) {
		return bytes.TrimPrefix(data, []byte("\ufeff"))
	}
	decoder := charmap.Windows1252.NewDecoder()
	if match := declaredCharset().FindSubmatch(data[:min(len(data), declarationReach)]); match != nil {
		if declared, err := htmlindex.Get(string(match[1])); err == nil {
			decoder = declared.NewDecoder()
		}
	}
	converted, _, _ := transform.Bytes(unicode.BOMOverride(decoder), data) // what is invalid becomes U+FFFD
	return converted
}

// OneLine leaves single spaces between the words of a text.
func OneLine(text string) string { return strings.Join(strings.Fields(text), " ") }
