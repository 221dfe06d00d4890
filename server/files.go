package server

import (
	"bytes"
	"errors"
	"io"
	"mime"
	"net/http"
	"net/url"
	"path"
	"strings"
	"time"

	"github.com/sheaf/sheaf/internal/decode/charset"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/site/markdown"
)

// packedPolicy gives each packed page an origin of its own, so that it cannot read or script any other,
// and lets it load nothing from another server.
const packedPolicy = "sandbox allow-scripts allow-forms allow-modals allow-downloads allow-popups allow-popups-to-escape-sandbox; " +
	"default-src 'self' data: blob: 'unsafe-inline' 'unsafe-eval'; form-action 'self'"

const (
	// maxRanges bounds those of one request, since each may decode a chunk anew.
	maxRanges = 8
	// maxRendered bounds the Markdown that is rendered. More is shown as its source.
	maxRendered = 2 << 20
)

func (h *handler) serveArchive(w http.ResponseWriter, r *http.Request, s *site) error {
	attach(w, s.name)
	return h.serveContent(w, r, s.etag(), s.archive.File())
}

// attach makes the response a download.
func attach(w http.ResponseWriter, name string) {
	w.Header().Set("Content-Type", "application/octet-stream")
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": display(name)}))
}

func (h *handler) serveFile(w http.ResponseWriter, r *http.Request, s *site, name string) error {
	e, err := s.find(name)
	if err != nil {
		return err
	}
	if e.Kind == container.Folder {
		if name != "" && !strings.HasSuffix(name, "/") {
			return redirect(w, r, s.filePath(name+"/"))
		}
		start := s.startPage(e)
		if start == "" {
			return redirect(w, r, s.pickerPath()+folderQuery(e.Name))
		}
		if name += start; start != startPages[0] {
			return redirect(w, r, s.filePath(name))
		}
		return h.serveFile(w, r, s, name)
	}
	content := s.archive.Content(e)
	kind, err := s.contentType(name, e)
	if err == nil && e.Kind == container.Text && markdown.Is(name) && e.Size <= maxRendered && !r.URL.Query().Has("raw") {
		kind = "text/html; charset=utf-8"
		content, err = s.render(e)
	}
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", kind)
	w.Header().Set("Content-Security-Policy", packedPolicy)
	switch {
	case kind == "application/pdf":
		w.Header().Del("Content-Security-Policy") // a browser shows no PDF in a sandbox
	case strings.Contains(kind, "font") || strings.Contains(kind, "javascript"):
		// To a page in a sandbox its own fonts and modules are foreign.
		w.Header().Set("Access-Control-Allow-Origin", "*")
	}
	return h.serveContent(w, r, s.etag(), content)
}

// find is resolve, with errors for the client.
func (s *site) find(name string) (*container.Entry, error) {
	e, err := s.resolve(name)
	switch {
	case err == nil || errors.Is(err, fault.Damaged):
		return e, err
	case s.archive.Container().Partial:
		return nil, refuse(http.StatusNotFound, "%q was left out of this clone", name)
	}
	return nil, refuse(http.StatusNotFound, "%q is not in %q", name, s.name)
}

func folderQuery(folder string) string {
	if folder == "." {
		return ""
	}
	return "?in=" + url.QueryEscape(folder)
}

// webTypes are the text files that a browser must not take for plain text.
var webTypes = [...][2]string{
	{".html", "text/html"}, {".htm", "text/html"}, {".xhtml", "application/xhtml+xml"}, {".css", "text/css"},
	{".js", "text/javascript"}, {".mjs", "text/javascript"}, {".json", "application/json"},
	{".svg", "image/svg+xml"}, {".xml", "application/xml"},
}

// contentType reads the start of the file, so that damage there is an error and not a short response.
func (s *site) contentType(name string, e *container.Entry) (string, error) {
	extension := strings.ToLower(path.Ext(name))
	if e.Kind == container.Text {
		kind := "text/plain"
		for _, known := range webTypes {
			if known[0] == extension {
				kind = known[1]
			}
		}
		encoding, err := s.encoding(e)
		return mime.FormatMediaType(kind, map[string]string{"charset": encoding}), err
	}
	head, err := io.ReadAll(io.LimitReader(s.archive.Content(e), 512))
	if kind := mime.TypeByExtension(extension); kind != "" {
		return kind, err
	}
	return http.DetectContentType(head), err
}

// encoding returns the charset of a text file's first page that is not all ASCII, looking only so far.
func (s *site) encoding(e *container.Entry) (name string, err error) {
	const maxPages = 16
	name = "utf-8"
	err = s.archive.WithReader(func(r *container.Reader) error {
		for i := range e.Pieces[:min(len(e.Pieces), maxPages)] {
			page, err := r.Page(&e.Pieces[i])
			if err != nil {
				return err
			}
			switch page.Form & charset.Encoding {
			case charset.UTF16LE:
				name = "utf-16le"
			case charset.UTF16BE:
				name = "utf-16be"
			case charset.ByTable:
				name = charset.TableName(page.Table)
			default:
				if d, err := r.ReadDictionary(&e.Pieces[i]); err != nil {
					return err
				} else if len(d.Tables) > 0 && !bytes.ContainsFunc(page.Text, func(r rune) bool { return r > 0x7f }) {
					continue
				}
			}
			break
		}
		return nil
	})
	return name, err
}

func (s *site) render(e *container.Entry) (*io.SectionReader, error) {
	var source []byte
	err := s.archive.WithReader(func(r *container.Reader) error {
		for i := range e.Pieces {
			page, err := r.Page(&e.Pieces[i])
			if err != nil {
				return err
			}
			source = append(source, page.Text...)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	document := markdown.Render(e.Name, source)
	return io.NewSectionReader(bytes.NewReader(document), 0, int64(len(document))), nil
}

// serveContent answers HEAD, Range and conditional requests.
// After a failure midway the response is shorter than it says, which a client takes for an error.
func (h *handler) serveContent(w http.ResponseWriter, r *http.Request, etag string, content *io.SectionReader) error {
	if strings.Count(r.Header.Get("Range"), ",") >= maxRanges {
		r = r.Clone(r.Context())
		r.Header.Del("Range")
	}
	w.Header().Set("ETag", etag)
	http.ServeContent(w, r, "", time.Time{}, loggedReader{content, func(err error) { h.logError(r, err) }})
	return nil
}

// loggedReader reports the errors that http.ServeContent would drop.
type loggedReader struct {
	io.ReadSeeker
	report func(error)
}

func (l loggedReader) Read(p []byte) (int, error) {
	n, err := l.ReadSeeker.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		l.report(err)
	}
	return n, err
}
