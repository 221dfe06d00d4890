package server

import (
	"io"
	"net/http"
	"strings"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/site/resolve"
)

// maxLocalized bounds a file that is held in memory to have its URLs changed.
const maxLocalized = 16 << 20

// namesOwnFiles reports whether a file may name others by the site's public address.
func (s *site) namesOwnFiles(e *container.Entry) bool {
	mediaType := s.Type(e)
	refers := s.IsPage(e) || mediaType == resolve.CSS || mediaType == resolve.JavaScript
	return s.archive.Container().SiteURL != "" && refers && e.Size <= maxLocalized
}

// isForShowing tells a browser that shows a page from a program that wants the file's exact bytes.
func isForShowing(r *http.Request) bool {
	destination := r.Header.Get("Sec-Fetch-Dest")
	isPart := destination == "style" || destination == "script" || destination == "" && r.Referer() != "" || strings.HasPrefix(r.Header.Get("Accept"), "text/css")
	return (isVisit(r) || isPart) && !r.URL.Query().Has("raw")
}

// localized returns a file with the site's own URLs leading to top.
func (s *site) localized(e *container.Entry, content *io.SectionReader, top string) (*io.SectionReader, error) {
	text, err := io.ReadAll(content)
	return sectionOf(s.AppendLocal(nil, string(text), s.Type(e) == resolve.JavaScript, top)), err
}
