package server

import (
	"fmt"
	"html/template"
	"image/color"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/search"
)

// textPage is the data of web/text.html: one page of plain text, with its styles and the matches of a query.
type textPage struct {
	frame
	Name, Raw      string
	Number, Last   int
	Previous, Next string
	Spans          []span
}

// span is a stretch of text that looks the same throughout.
type span struct {
	Text           string
	Style          template.CSS
	IsHit, IsFirst bool
}

func (s *site) textPath(name string, page int, query string) string {
	form := url.Values{"name": {name}, "page": {strconv.Itoa(page)}}
	if query != "" {
		form.Set("q", query)
	}
	return s.pickerPath() + "text?" + form.Encode()
}

func (h *handler) showText(w http.ResponseWriter, r *http.Request, s *site) error {
	form := r.URL.Query()
	e, err := s.exactly(form.Get("name"))
	if err != nil {
		return err
	}
	number, _ := strconv.Atoi(form.Get("page"))
	i := slices.IndexFunc(e.Pieces, func(p container.Piece) bool { return p.Number == number })
	if i < 0 || e.Kind != container.Text {
		return refuse(http.StatusNotFound, "%q has no page %q", e.Name, form.Get("page"))
	}
	text, runs, err := s.public.ReadStyledPage(e.Name, number)
	if err != nil {
		return err
	}
	p := textPage{
		frame: h.frameOf(r, s),
		Name:  e.Name, Raw: s.filePath(e.Name), Number: number, Last: e.Pieces[len(e.Pieces)-1].Number,
	}
	if i > 0 {
		p.Previous = s.textPath(e.Name, e.Pieces[i-1].Number, p.Query)
	}
	if i+1 < len(e.Pieces) {
		p.Next = s.textPath(e.Name, e.Pieces[i+1].Number, p.Query)
	}
	text = strings.TrimSuffix(text, "\f")
	p.Spans = spans(text, runs, s.matchesIn(text, p.Query))
	return show(w, r, "text.html", p)
}

// matchesIn returns where the words of a query are in text.
func (s *site) matchesIn(text, query string) (all []search.Range) {
	var k search.Ranking
	if k.Start(s.queryRules(), query) == nil {
		k.Mark([]byte(text), func(r search.Range) { all = append(all, r) })
	}
	return all
}

// spans cuts text wherever a run or a match starts or ends.
func spans(text string, runs []format.Run, matches []search.Range) (all []span) {
	first := -1
	if len(matches) > 0 {
		first = matches[0].Start
	}
	var style template.CSS
	for at := 0; at < len(text); {
		if len(runs) > 0 && runs[0].Start <= at {
			style, runs = styleCSS(runs[0].Style), runs[1:]
		}
		if len(matches) > 0 && matches[0].End <= at {
			matches = matches[1:]
		}
		stop, isHit := len(text), len(matches) > 0 && matches[0].Start <= at
		if isHit {
			stop = matches[0].End
		} else if len(matches) > 0 {
			stop = matches[0].Start
		}
		if len(runs) > 0 {
			stop = min(stop, runs[0].Start)
		}
		all = append(all, span{strings.ToValidUTF8(text[at:stop], "\ufffd"), style, isHit, at == first})
		at = stop
	}
	return all
}

// styleCSS is safe to put in a page, because nothing in it is a string from the archive.
func styleCSS(s format.Style) template.CSS {
	var css strings.Builder
	for _, rule := range [...]struct {
		traits format.Traits
		text   string
	}{
		{format.Bold, "font-weight:bold"}, {format.Italic, "font-style:italic"}, {format.Faint, "opacity:.65"},
		{format.Underline, "text-decoration:underline"}, {format.Struck, "text-decoration:line-through"},
		{format.Underline | format.Struck, "text-decoration:underline line-through"},
		{format.Superscript, "vertical-align:super;font-size:75%"}, {format.Subscript, "vertical-align:sub;font-size:75%"},
	} {
		if s.Traits&rule.traits == rule.traits {
			css.WriteString(rule.text + ";")
		}
	}
	if s.Size != 0 {
		fmt.Fprintf(&css, "font-size:%dpt;", s.Size)
	}
	ink, paper := colorCSS(s.Color, "var(--ink)"), colorCSS(s.Background, "var(--paper)")
	if s.Traits&format.Inverse != 0 {
		ink, paper = paper, ink
	}
	switch {
	case paper != "var(--paper)":
		fmt.Fprintf(&css, "color:%s;background:%s", ink, paper)
	case ink != "var(--ink)":
		// A terminal's yellow or black would vanish on one paper or the other.
		fmt.Fprintf(&css, "color:color-mix(in srgb,%s 65%%,var(--ink))", ink)
	}
	return template.CSS(css.String())
}

func colorCSS(c color.RGBA, fallback string) string {
	if c.A == 0 {
		return fallback
	}
	return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B)
}
