package search

import "github.com/sheaf/sheaf/internal/decode/container"

// The extensions of web pages, with spaces between them. The table of media types takes its rows for HTML from here.
const (
	HTMLExtensions  = "html htm shtml"
	XHTMLExtensions = "xhtml xht"
)

// IsWebPage reports whether an entry is searched by its visible text: its name says that it is HTML, or the builder has seen that it is.
func IsWebPage(e *container.Entry) bool { return e.Traits&container.WebPage != 0 || IsHTML(e.Name) }

// IsHTML reports whether a file's name says that it is a web page.
func IsHTML(name string) bool {
	return hasHTMLExtension(name) || hasHTMLExtension(WithoutQuery(name))
}

func hasHTMLExtension(name string) bool {
	const all = HTMLExtensions + " " + XHTMLExtensions + " "
	start := 0
	for end := range len(all) {
		if all[end] != ' ' {
			continue
		}
		if dot := len(name) - (end - start) - 1; dot >= 0 && name[dot] == '.' && endsIn(name, all[start:end]) {
			return true
		}
		start = end + 1
	}
	return false
}

// WithoutQuery returns a name without the query that a saved site keeps in it, as in "s.css?ver=1".
// On Windows wget writes "s.css@ver=1". A name such as "logo@2x.png" has no equals sign.
func WithoutQuery(name string) string {
	end, beforeEquals := len(name), false
	for i := len(name) - 1; i >= 0 && name[i] != '/'; i-- {
		switch {
		case name[i] == '=':
			beforeEquals = true
		case name[i] == '?', name[i] == '@' && beforeEquals:
			end = i
		}
	}
	return name[:end]
}
