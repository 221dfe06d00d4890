package server

import (
	"bytes"
	"embed"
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
)

//go:embed web/*.html web/*.js web/style.css
var web embed.FS

var templates = sync.OnceValue(func() *template.Template {
	functions := template.FuncMap{"display": display, "lines": displayLines, "size": sizeText, "count": countText}
	return template.Must(template.New("").Funcs(functions).ParseFS(web, "web/*.html"))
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
		f.Cookie, f.Label, f.MayShare = h.modeCookie, s.label, len(h.sites) == 1
	}
	return f
}

func show(w http.ResponseWriter, r *http.Request, name string, data any) error {
	var page bytes.Buffer
	if err := templates().ExecuteTemplate(&page, name, data); err != nil {
		return err
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(page.Bytes()))
	return nil
}

func serveAsset(w http.ResponseWriter, r *http.Request, name string) error {
	if _, err := fs.Stat(web, "web/"+name); err != nil || !strings.HasSuffix(name, ".js") && name != "style.css" {
		return refuse(http.StatusNotFound, "there is no such page")
	}
	http.ServeFileFS(w, r, web, "web/"+name)
	return nil
}

func (h *handler) showArchives(w http.ResponseWriter, r *http.Request) error {
	page := struct {
		frame
		Rows []row
	}{frame: frame{Top: top(r), Title: "Archives"}}
	for _, s := range h.sites {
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
