// Package refs finds what HTML, CSS and JavaScript refer to: the files that they need in order to show, and a page's links.
// A reference is a URL as its author wrote it, with the escapes of the language taken out.
package refs

import (
	"bytes"
	"slices"
	"strings"

	"golang.org/x/net/html"
)

// Page is what an HTML page or an SVG image refers to.
type Page struct {
	// Title is on one line, with single spaces.
	Title string
	// Base is the reference that all the others are relative to, or "".
	Base string
	// Resources are its images, icons, style sheets, fonts, scripts and media.
	Resources []string
	// Code are those of them that are its style sheets and scripts.
	Code []string
	// Canonical is the URL that it declares as its own, or "".
	Canonical string
	// Links are in the order of the page.
	Links []Link
	// Up, Previous and Next are the pages that it declares as its parent and its neighbours, or "".
	Up, Previous, Next string
	// IsActive says that it has a script, a form, a frame or a redirect.
	IsActive bool
}

// InHTML scans a page in UTF-8.
func InHTML(text []byte) *Page {
	s := &scanner{tokens: html.NewTokenizer(bytes.NewReader(text))}
	for {
		switch kind := s.tokens.Next(); kind {
		case html.ErrorToken:
			s.Links = s.outline.links
			return &s.Page
		case html.TextToken:
			s.text()
		case html.StartTagToken, html.SelfClosingTagToken:
			s.startTag(kind == html.SelfClosingTagToken)
		case html.EndTagToken:
			name, _ := s.tokens.TagName()
			s.outline.end(string(name))
			s.inCode, s.inTitle = nil, false
		case html.CommentToken, html.DoctypeToken:
		}
	}
}

type scanner struct {
	Page
	tokens  *html.Tokenizer
	outline outline
	// inCode scans the text of the style or script element that is open, if one is.
	inCode  func(code []byte) []string
	inTitle bool
}

// tag holds those attributes of a start tag that other attributes give a meaning to.
type tag struct{ href, rel, accessKey, kind, httpEquiv, content string }

var activeElements = []string{"script", "form", "iframe", "frame", "object", "embed"}

func (s *scanner) text() {
	switch {
	case s.inCode != nil:
		s.Resources = append(s.Resources, s.inCode(s.tokens.Text())...)
	case s.inTitle && s.Title == "":
		s.Title = oneLine(s.tokens.Text())
	default:
		s.outline.text(s.tokens)
	}
}

func (s *scanner) startTag(isEmpty bool) {
	nameBytes, hasAttributes := s.tokens.TagName()
	name := string(nameBytes)
	var t tag
	known := len(s.Resources)
	if hasAttributes {
		t = s.attributes()
	}
	s.inCode, s.inTitle = nil, name == "title"
	s.outline.start(name)
	// XHTML and SVG write an empty script as <script/>. What is in a noscript element shows where scripts are off.
	if isEmpty || name == "noscript" {
		s.tokens.NextIsNotRawText()
	}
	if slices.Contains(activeElements, name) || strings.HasPrefix(t.href, "javascript:") {
		s.IsActive = true
	}
	switch name {
	case "base":
		if s.Base == "" {
			s.Base = t.href
		}
	case "a", "area":
		s.neighbour(t)
		if !strings.Contains(t.rel, "nofollow") {
			s.outline.link(t.href)
		}
	case "link":
		s.neighbour(t)
		if slices.ContainsFunc(strings.Fields(t.rel), isLoadedRelation) {
			s.resource(t.href)
		}
		if t.rel == "canonical" {
			s.Canonical = t.href
		}
	case "meta":
		if _, target, found := strings.Cut(t.content, "="); found && t.httpEquiv == "refresh" {
			s.IsActive = true
			s.outline.link(strings.Trim(target, `'" `))
		}
	case "style":
		s.inCode = InCSS
	case "script":
		s.resource(t.href)
		s.inCode = scannerOfScript(t.kind)
	case "image", "use", "feimage":
		s.resource(t.href)
	}
	if name == "script" || name == "link" && strings.Contains(t.rel, "stylesheet") {
		s.Code = append(s.Code, s.Resources[known:]...)
	}
	if isEmpty {
		s.inCode = nil
	}
}

// attributes adds the resources of the attributes that mean the same on any element, and returns the others.
func (s *scanner) attributes() (t tag) {
	for more := true; more; {
		var key, value []byte
		key, value, more = s.tokens.TagAttr()
		switch string(key) {
		case "src", "poster", "background", "data":
			s.resource(string(value))
		case "srcset", "imagesrcset":
			s.Resources = append(s.Resources, inSourceSet(string(value))...)
		case "style", "fill", "stroke", "filter", "mask", "clip-path":
			s.Resources = append(s.Resources, InCSS(value)...)
		case "href", "xlink:href":
			t.href = string(value)
		case "rel":
			t.rel = strings.ToLower(string(value))
		case "accesskey":
			t.accessKey = strings.ToLower(string(value))
		case "type":
			t.kind = strings.ToLower(string(value))
		case "http-equiv":
			t.httpEquiv = strings.ToLower(string(value))
		case "content":
			t.content = string(value)
		default:
			s.IsActive = s.IsActive || bytes.HasPrefix(key, []byte("on")) && len(value) > 0
		}
	}
	return t
}

func (s *scanner) resource(reference string) {
	if reference != "" {
		s.Resources = append(s.Resources, reference)
	}
}

// isLoadedRelation reports whether a browser loads the file of a link element with this word in its rel attribute.
func isLoadedRelation(word string) bool {
	return word == "stylesheet" || word == "manifest" || strings.HasSuffix(word, "preload") || strings.Contains(word, "icon")
}

// neighbour notes a declared parent or neighbour. Manuals that have no rel attributes give those links the keys U, P and N.
func (s *scanner) neighbour(t tag) {
	if t.rel == "" && t.accessKey == "" {
		return
	}
	relations := strings.Fields(t.rel)
	switch {
	case s.Up == "" && (t.accessKey == "u" || slices.Contains(relations, "up")):
		s.Up = t.href
	case s.Previous == "" && (t.accessKey == "p" || slices.Contains(relations, "prev") || slices.Contains(relations, "previous")):
		s.Previous = t.href
	case s.Next == "" && (t.accessKey == "n" || slices.Contains(relations, "next")):
		s.Next = t.href
	}
}

// inSourceSet reads a list such as "a.png, b,c.png 2x". A URL may hold commas, but does not end in one.
func inSourceSet(list string) (references []string) {
	const spaces = " \t\n\f\r"
	for {
		list = strings.TrimLeft(list, spaces+",")
		if list == "" {
			return references
		}
		end := strings.IndexAny(list, spaces)
		if end < 0 {
			end = len(list)
		}
		reference := list[:end]
		list = list[end:]
		if !strings.HasSuffix(reference, ",") {
			_, list, _ = strings.Cut(list, ",") // skip the width or density
		}
		references = append(references, strings.TrimRight(reference, ","))
	}
}
