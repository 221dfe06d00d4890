package render

import (
	"bytes"
	"net/url"
	"slices"
	"strings"
)

// ownLink starts the markup of a link within the document, whose page is known only at the end. No text can spell it, since
// text has no bare quotes.
const ownLink = `<a href="#`

// idOf makes the name of a bookmark safe in an attribute and in a URL.
func idOf(name string) string { return "a." + strings.ReplaceAll(url.QueryEscape(name), "%", ".") }

// Anchor marks a place that links can lead to.
func (w *Writer) Anchor(name string) {
	if _, isKnown := w.anchors[idOf(name)]; name != "" && !isKnown {
		w.anchors[idOf(name)] = len(w.pages)
		w.write(`<a id="`, idOf(name), `"></a>`)
	}
}

// Link writes a link to the web, to a mailbox, to a file beside the document, or to "#" and an anchor.
// Any other is written as its content alone.
func (w *Writer) Link(target string, content func()) {
	target = strings.TrimSpace(target)
	u, err := url.Parse(target)
	switch {
	case strings.HasPrefix(target, "#") && len(target) > 1:
		target = "#" + idOf(target[1:])
	case err != nil:
		target = ""
	case slices.Contains([]string{"http", "https", "ftp", "mailto", "tel"}, u.Scheme):
	case u.Scheme == "" && u.Host == "" && u.Path != "" && u.Path[0] != '/' && !strings.Contains(u.Path, `\`):
		target = "../" + u.String() // the pages lie as if the document were a folder
	default:
		target = ""
	}
	if target == "" {
		content()
		return
	}
	w.element("a", ` href="`+escape(target)+`"`, true, content)
}

// appendLinked copies a page, and makes the links within the document name their pages.
func (w *Writer) appendLinked(out, page []byte) []byte {
	for {
		before, after, found := bytes.Cut(page, []byte(ownLink))
		out = append(out, before...)
		if !found {
			return out
		}
		id, rest, _ := bytes.Cut(after, []byte(`"`))
		out, page = append(out, "<a"...), rest
		if index, isKnown := w.anchors[string(id)]; isKnown {
			out = append(out, ` href="`+pagePath(index)+"#"+string(id)+`"`...)
		}
	}
}
