package server

import (
	"bytes"
	"embed"
	"encoding/json"
	"html/template"
	"io/fs"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	frontend "github.com/sheaf/sheaf/stub/web"
)

//go:embed web/*.html web/*.js web/style.css
var web embed.FS

// templates has those of each language, in the order of the table of words.
var templates = sync.OnceValue(func() (all []*template.Template) {
	for column, code := range words().codes {
		functions := template.FuncMap{
			"display": display, "lines": displayLines, "size": sizeText, "language": func() string { return code },
			"t":     func(phrase string, values ...any) string { return words().say(column, phrase, values...) },
			"count": func(n int, one, many string) string { return words().count(column, n, one, many) },
		}
		all = append(all, template.Must(template.New("").Funcs(functions).ParseFS(web, "web/*.html")))
	}
	return all
})

// frame is what every page of the server's own shows around its content.
type frame struct {
	Top          string // the URL of the handler's root
	Title, Query string
	// With Options.OwnOrigins, these are what web/origin.js needs.
	Cookie, Label string
	MayShare      bool
}

func (h *handler) frameOf(r *http.Request, s *site) frame {
	f := frame{Top: top(r), Title: s.title(), Query: strings.TrimSpace(r.URL.Query().Get("q"))}
	if h.OwnOrigins && h.modeOf(r).kind == untried {
		f.Cookie, f.Label, f.MayShare = h.modeCookie, s.label, len(h.shelves) == 1
	}
	return f
}

func render(w http.ResponseWriter, r *http.Request, name string, data any) ([]byte, error) {
	var page bytes.Buffer
	err := templates()[words().columnFor(r)].ExecuteTemplate(&page, name, data)
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Add("Vary", "Accept-Language")
	return page.Bytes(), err
}

func show(w http.ResponseWriter, r *http.Request, name string, data any) error {
	page, err := render(w, r, name, data)
	if err == nil {
		http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(page))
	}
	return err
}

// showFailure gives a program the cause as plain text, and a browser a page with a way on.
func (h *handler) showFailure(w http.ResponseWriter, r *http.Request, status int, cause error) {
	if isVisit(r) && status != http.StatusMisdirectedRequest {
		data := struct {
			frame
			Cause string
		}{frame{Top: top(r)}, cause.Error()}
		if s, ownHost := h.shelfOfHost(r); s != nil {
			data.Top = "//" + ownHost + "/"
			w.Header().Set("Content-Security-Policy", "default-src 'none'; img-src data:; style-src *:*/-/")
		} else {
			w.Header().Set("Content-Security-Policy", ownSources) // it may stand in for a packed page in a frame
		}
		if page, err := render(w, r, "failure.html", data); err == nil {
			w.WriteHeader(status)
			_, _ = w.Write(page) // only a client that has gone makes this fail
			return
		}
	}
	http.Error(w, cause.Error(), status)
}

func sendJSON(w http.ResponseWriter, value any) error {
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(value) // only a client that has gone makes this fail
	return nil
}

// serveAsset sends a script or a style sheet. Those that are shared with the reader are under a second "-".
func serveAsset(w http.ResponseWriter, r *http.Request, name string) error {
	files, file := fs.FS(web), "web/"+name
	if shared, found := strings.CutPrefix(name, ownPrefix+"/"); found {
		files, file = frontend.Files, shared
	}
	if _, err := fs.Stat(files, file); err != nil || !strings.HasSuffix(name, ".js") && !strings.HasSuffix(name, ".css") {
		return refuse(http.StatusNotFound, "there is no such page")
	}
	http.ServeFileFS(w, r, files, file)
	return nil
}

func (h *handler) showArchives(w http.ResponseWriter, r *http.Request) error {
	page := struct {
		frame
		Rows []row
	}{frame: frame{Top: top(r), Title: "Archives"}}
	for _, from := range h.shelves {
		s, err := h.open(w, r, from)
		if err != nil {
			page.Rows = append(page.Rows, row{Label: from.name, Link: ownPrefix + "/" + url.PathEscape(from.name) + "/"})
			continue
		}
		page.Rows = append(page.Rows, row{Label: s.title(), Link: s.pickerPath(), Pick: url.PathEscape(s.name), Note: sizeText(s.archive.File().Size())})
	}
	return show(w, r, "archives.html", page)
}

// display makes a name safe to look at: valid UTF-8, with nothing that is unseen or turns the text around.
func display(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Cc, unicode.Bidi_Control) {
			return unicode.ReplacementChar
		}
		return r
	}, name)
}

// displayLines is display for prose, which keeps its line ends.
func displayLines(text string) string {
	lines := strings.Split(strings.NewReplacer("\r\n", "\n", "\t", " ").Replace(text), "\n")
	for i, line := range lines {
		lines[i] = display(line)
	}
	return strings.Join(lines, "\n")
}

func countText(n int, noun string) string { return english.Plural(n, noun, "") }

func sizeText(n int64) string { return humanize.Bytes(uint64(n)) }
