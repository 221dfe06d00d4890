package server

import (
	"bytes"
	"io"
	"net/http"
	"path"
	"strings"
	"unicode/utf8"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/site/markdown"
	"github.com/sheaf/sheaf/internal/site/resolve"
)

func (h *handler) serveArchive(w http.ResponseWriter, r *http.Request, s *site) error {
	attach(w, s.name)
	return h.serveContent(w, r, s.etag(), s.archive.File())
}

// serveFile answers for a path under the archive's name. An exact name always gives a program the file itself.
func (h *handler) serveFile(w http.ResponseWriter, r *http.Request, s *site, name string) error {
	if book, member := s.bookOnTheWayTo(name); book != nil {
		return h.serveMember(w, r, s, book, member)
	}
	found := s.Find(addressOf(r, name))
	e := found.Entry
	switch {
	case e == nil:
		return s.notFound(name)
	case e.Kind == container.Folder:
		return redirect(w, r, s.folderPath(e.Name))
	}
	if h.OwnOrigins {
		w.Header().Set("Vary", "Accept, Cookie")
	}
	wantsSource := r.URL.Query().Has("raw")
	if isMarkdownSource := wantsSource && resolve.IsRendered(e); s.IsPage(e) && !isMarkdownSource {
		if led, err := h.leadVisitor(w, r, s, found.Address); led {
			return err
		}
	}
	// A page must be asked for in its own folder, or its links would lead astray.
	folder, base := path.Split(name)
	ownFolder, ownBase := path.Split(found.Name)
	switch {
	case ownBase == "index.html" && folder != ownFolder:
		return redirect(w, r, s.filePath(ownFolder)+queryOf(r))
	case folder != ownFolder, base == "" && ownBase != "index.html":
		return redirect(w, r, s.filePath(found.Name)+queryOf(r))
	}
	policy := sandboxPolicy
	if h.OwnOrigins && isVisit(r) && s.IsStatic(e) {
		policy = staticPolicy
	}
	return h.sendFile(w, r, s, e, policy, "./"+strings.Repeat("../", strings.Count(name, "/")), top(r), !wantsSource)
}

// serveAtTop answers as a static host would, for a site that stands at its top. The picker is on pickerHost,
// which is "" for this one, or else starts with two slashes.
func (h *handler) serveAtTop(w http.ResponseWriter, r *http.Request, s *site, pickerHost string) error {
	w.Header().Set("Vary", "Accept, Cookie")
	name := strings.TrimPrefix(r.URL.Path, "/")
	address := addressOf(r, name)
	found := s.Find(address)
	e := found.Entry
	switch {
	case e == nil && isVisit(r) && s.Missing() != nil:
		return s.sendMissing(w)
	case e == nil, e.Kind == container.Folder && !isVisit(r):
		return s.notFound(name)
	case e.Kind == container.Folder:
		return redirectTo(w, pickerHost+"/"+s.folderPath(e.Name))
	case found.Address != address && s.IsPage(e):
		return redirect(w, r, found.Address)
	}
	// A script that fetches Markdown renders it itself.
	return h.sendFile(w, r, s, e, hostedPolicy, "/", pickerHost+"/", isVisit(r) && !r.URL.Query().Has("raw"))
}

// sendFile sends a file's exact bytes, or if asked the rendering of Markdown.
// For a browser, the site's public address leads to top. A page in a window gets a link to the picker, which is under root.
func (h *handler) sendFile(w http.ResponseWriter, r *http.Request, s *site, e *container.Entry, policy, top, root string, render bool) error {
	content, etag := s.archive.Content(e), s.etag()
	contentType, err := s.contentType(e)
	if err == nil && render && resolve.IsRendered(e) {
		contentType, etag = resolve.HTML+"; charset=utf-8", strings.TrimSuffix(etag, `"`)+`-rendered"`
		content, err = s.render(e)
	}
	if s.namesOwnFiles(e) {
		w.Header().Add("Vary", "Accept, Sec-Fetch-Dest, Referer")
	}
	if err == nil && s.namesOwnFiles(e) && isForShowing(r) {
		etag = strings.TrimSuffix(etag, `"`) + `-local"`
		content, err = s.localized(e, content, top)
	}
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", contentType)
	mediaType, _, _ := strings.Cut(contentType, ";")
	if mediaType == resolve.HTML {
		w.Header().Add("Vary", "Sec-Fetch-Dest, Upgrade-Insecure-Requests")
	}
	if mediaType == resolve.HTML && isInWindow(r) && !strings.Contains(contentType, "utf-16") {
		content, etag = withWayBack(content, root+s.pickerPath(), s.title()), strings.TrimSuffix(etag, `"`)+`-linked"`
	}
	confine(w, policy, mediaType)
	return h.serveContent(w, r, etag, content)
}

func (s *site) render(e *container.Entry) (*io.SectionReader, error) {
	source, err := s.Text(e, resolve.MaxMarkdown*utf8.UTFMax)
	if err != nil {
		return nil, err
	}
	return sectionOf(markdown.Render(e.Name, source)), nil
}

func sectionOf(b []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(b), 0, int64(len(b)))
}

// sendMissing shows the site's own page for what is not there.
func (s *site) sendMissing(w http.ResponseWriter) error {
	contentType, err := s.contentType(s.Missing())
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", contentType)
	confine(w, hostedPolicy, resolve.HTML)
	w.WriteHeader(http.StatusNotFound)
	_, _ = io.Copy(w, s.archive.Content(s.Missing())) // the response says already that it failed
	return nil
}
