package resolve

import "github.com/sheaf/sheaf/internal/decode/container"

// A site may name its own files by its public address, which the archive's header then has. Such a URL means the packed file,
// if there is one. Any other still leads outside.

// withoutScheme turns "https://a/b" and "http://a/b" into "//a/b".
func withoutScheme(url string) string {
	for _, scheme := range [...]string{"https:", "http:"} {
		if hasPrefix(url, scheme) {
			return url[len(scheme):]
		}
	}
	return url
}

// Own returns the address of the packed file that a URL under the site's public address means, and the file, or nil.
func (s *Site) Own(url string) (string, *container.Entry) {
	url = withoutScheme(url)
	if s.url == "" || !hasPrefix(url, s.url) {
		return "", nil
	}
	rest := url[len(s.url):]
	beforeFragment := rest[:index(rest, '#')]
	escaped := beforeFragment[:index(beforeFragment, '?')]
	if escaped != "" && escaped[0] != '/' {
		return "", nil
	}
	path := singleSlashes(unescape(escaped))
	for _, root := range s.roots {
		if m := s.asOnHost(root+path, beforeFragment[len(escaped):]); isFile(m.entry) {
			return Escape(root+path) + rest[len(escaped):], m.entry
		}
	}
	return "", nil
}

// AppendLocal appends a page, a style sheet or a script, with top and an address in place of each URL by which it names a packed file.
// Text that people read is left as it is.
func (s *Site) AppendLocal(dst []byte, text string, isScript bool, top string) []byte {
	copied, inTag, inScript := 0, false, isScript
	for i := 0; i < len(text) && s.url != ""; i++ {
		switch rest := text[i:]; {
		case isScript && rest[0] != '/':
		case rest[0] == '<':
			inScript = hasPrefix(rest, "<script") || inScript && !hasPrefix(rest, "</script")
			inTag = !inScript || hasPrefix(rest, "<script")
		case rest[0] == '>':
			inTag = false
		case hasPrefix(rest, s.url):
			start, end := urlAround(text, i)
			address, e := s.Own(text[start:end])
			before := text[:start]
			isQuoted := hasSuffix(before, `"`) || hasSuffix(before, "'") || hasSuffix(before, "`")
			if isQuoted {
				before = before[:start-1]
			}
			// A script may show the URL of a page, or build others on it.
			isReference := inTag && (hasSuffix(before, "=") || hasSuffix(before, ",") || hasSuffix(before, ", ")) ||
				hasSuffix(before, "url(") || hasSuffix(before, "@import ") || inScript && isQuoted && !s.IsPage(e)
			if e != nil && isReference {
				dst = append(append(append(dst, text[copied:start]...), top...), address...)
				copied, i = end, end-1
			}
		}
	}
	return append(dst, text[copied:]...)
}

// urlAround returns the extent of the URL whose two slashes are at a place in a text.
func urlAround(text string, slashes int) (start, end int) {
	start, end = slashes, slashes
	for _, scheme := range [...]string{"https:", "http:"} {
		if hasSuffix(text[:slashes], scheme) {
			start -= len(scheme)
		}
	}
	ends := "\"'`<>\\"
	if hasSuffix(text[:start], "(") {
		ends += ")"
	}
	for end < len(text) && end-slashes < container.MaxName && text[end] > ' ' && index(ends, text[end]) == len(ends) {
		end++
	}
	// In a list of pictures, a comma follows each.
	if text[end-1] == ',' {
		end--
	}
	return start, end
}
