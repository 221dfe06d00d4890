package resolve

import (
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/search"
)

// The media types that callers tell apart.
const (
	HTML       = "text/html"
	XHTML      = "application/xhtml+xml"
	CSS        = "text/css"
	JavaScript = "text/javascript"
	SVG        = "image/svg+xml"
	PDF        = "application/pdf"
	EPUB       = "application/epub+zip"
	Plain      = "text/plain"
	Opaque     = "application/octet-stream"
)

// MaxMarkdown is the size of the largest Markdown file that is shown rendered. A larger one is shown as text.
// Rendering needs all of a file in memory, many times over, and the server does it for each request.
const MaxMarkdown = 2 << 20

// mediaTypes has a line for each type: its name, and its extensions. The host's table is never asked, so that an archive
// shows the same everywhere. Text that a browser would only download under its own type, such as CSV, is left to be Plain.
const mediaTypes = HTML + " " + search.HTMLExtensions + "\n" + XHTML + " " + search.XHTMLExtensions + `
text/css css
text/javascript js mjs cjs
application/json json map
application/manifest+json webmanifest
application/xml xml xsl xslt rss atom
text/vtt vtt
application/pdf pdf
application/epub+zip epub
application/wasm wasm
application/zip zip
application/gzip gz tgz
application/x-tar tar
image/svg+xml svg
image/png png apng
image/jpeg jpg jpeg
image/gif gif
image/webp webp
image/avif avif
image/bmp bmp
image/tiff tif tiff
image/x-icon ico cur
font/woff woff
font/woff2 woff2
font/ttf ttf
font/otf otf
application/vnd.ms-fontobject eot
audio/mpeg mp3
audio/ogg ogg oga opus
audio/wav wav
audio/flac flac
audio/aac aac
audio/mp4 m4a
video/mp4 mp4 m4v
video/quicktime mov
video/ogg ogv
video/webm webm
`

// scripted are the extensions of programs on a server. In a saved site, such a file holds what the program sent.
const scripted = "php asp aspx jsp cfm cgi do action"

// maxExtension is the length of the longest ending that is taken for an extension, as in "page.svelte".
const maxExtension = 8

// extensionOf returns a name's extension in lower case, or "". The end of "St._Louis" or "v1.2" is none.
func extensionOf(name string) string {
	_, base := split(name)
	stem, extension := cutLast(lower(base), '.')
	if stem == "" || extension == "" || extension[0] < 'a' {
		return ""
	}
	for _, c := range []byte(extension) {
		if c-'a' > 'z'-'a' && c-'0' > 9 {
			return ""
		}
	}
	return extension
}

// TypeByName returns the media type that a name gives, or "". A query that is kept in it, as in "s.css?ver=1", is no part of it.
func TypeByName(name string) string {
	for _, spelling := range [...]string{name, search.WithoutQuery(name)} {
		extension := extensionOf(spelling)
		for rows := mediaTypes; rows != "" && extension != ""; {
			row := rows[:index(rows, '\n')]
			if space := index(row, ' '); listed(row[space+1:], extension) {
				return row[:space]
			}
			rows = rows[len(row)+1:]
		}
	}
	return ""
}

// Type returns the media type of a regular file, with no charset. It reads the file only if the name says nothing.
func (s *Site) Type(e *container.Entry) string {
	if known := TypeByName(e.Name); known != "" {
		return known
	}
	if saysNothing(e.Name) && e.Size > 0 {
		if sniffed := sniff(s.head(e), e.Kind == container.Text); sniffed != "" {
			return sniffed
		}
	}
	if e.Kind == container.Text || e.Size == 0 {
		return Plain
	}
	return Opaque
}

// saysNothing reports whether a name that gives no type leaves it to the content.
func saysNothing(name string) bool {
	// A template such as "base.jinja" starts like a page too, but its author wants to read its source.
	extension := extensionOf(search.WithoutQuery(name))
	return extension == "" || len(extension) > maxExtension || listed(scripted, extension)
}

// TypeOfText is Site.Type for a text file whose first page is at hand. It returns "" for plain text.
func TypeOfText(name string, head []byte) string {
	if known := TypeByName(name); known != "" || !saysNothing(name) {
		return known
	}
	return sniff(head, true)
}

// maxSniffed is how far into a file a page must start, past its comments.
const maxSniffed = 4096

// sniff knows the files that a saved site holds with no extension, or returns "".
func sniff(head []byte, isText bool) string {
	start := lower(string(head[:min(len(head), maxSniffed)]))
	switch {
	case hasPrefix(start, "%pdf-"):
		return PDF
	case isText:
		return sniffMarkup(start)
	case hasPrefix(start, "\x89png"):
		return "image/png"
	case hasPrefix(start, "\xff\xd8\xff"):
		return "image/jpeg"
	case hasPrefix(start, "gif8"):
		return "image/gif"
	case hasPrefix(start, "riff") && hasPrefix(start[min(len(start), 8):], "webp"):
		return "image/webp"
	}
	return ""
}

// sniffMarkup goes by the first tag of text in lower case.
func sniffMarkup(text string) string {
	const byteOrderMark = "\ufeff"
	for text != "" {
		switch {
		case text[0] <= ' ':
			text = text[1:]
		case hasPrefix(text, byteOrderMark):
			text = text[len(byteOrderMark):]
		case hasPrefix(text, "<?xml"):
			text = after(text, ">")
		case hasPrefix(text, "<!--"):
			text = after(text, "-->")
		case text[0] == '<':
			return typeOfFirstTag(text[1:])
		default:
			return ""
		}
	}
	return ""
}

func typeOfFirstTag(tag string) string {
	end := 0
	for end < len(tag) && tag[end] > ' ' && tag[end] != '>' {
		end++
	}
	switch {
	case hasPrefix(tag, "!doctype html"), listed("html head body title meta", tag[:end]):
		return HTML
	case tag[:end] == "svg":
		return SVG
	}
	return ""
}

// after returns what follows the first mark in text, or "".
func after(text, mark string) string {
	for ; text != ""; text = text[1:] {
		if hasPrefix(text, mark) {
			return text[len(mark):]
		}
	}
	return ""
}

// IsHTML reports whether a media type is that of a web page.
func IsHTML(mediaType string) bool { return mediaType == HTML || mediaType == XHTML }

// IsFont reports whether a media type is that of a font.
func IsFont(mediaType string) bool {
	return hasPrefix(mediaType, "font/") || mediaType == "application/vnd.ms-fontobject"
}

// IsMarkdownName reports whether a file's name says that it is Markdown.
func IsMarkdownName(name string) bool { return search.IsMarkdown(name) }

// IsRendered reports whether an entry is Markdown that is shown as a web page.
func IsRendered(e *container.Entry) bool {
	return e.Kind == container.Text && e.Size <= MaxMarkdown && IsMarkdownName(e.Name)
}

// IsPage reports whether an entry is shown as a web page: it is HTML, or rendered Markdown.
func (s *Site) IsPage(e *container.Entry) bool {
	return isFile(e) && (IsRendered(e) || IsHTML(s.Type(e)))
}

func isFile(e *container.Entry) bool { return e != nil && e.Kind <= container.Binary }
