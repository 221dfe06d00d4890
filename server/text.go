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
	matches := s.quotedMatches(text, p.Query, form.Get("quote"))
	p.Spans = spans(text, runs, matches, quotedStart(text, matches, form.Get("quote")))
	return show(w, r, "text.html", p)
}

// matchesIn returns where the words of a query are in text.
func (s *site) matchesIn(text, query string) (all []search.Range) {
	var k search.Ranking
	if k.Start(s.noDocuments(), query) == nil {
		k.Mark([]byte(text), func(r search.Range) { all = append(all, r) })
	}
	return all
}

// A quote is the snippet of a result, with a tab on each side of each match. It tells which passage a link means.

// quotedMatches also finds the matches of the quote, since a search may have looked for other words than those of its query.
func (s *site) quotedMatches(text, query, quote string) []search.Range {
	stretches := strings.Split(quote, "\t")
	if len(s.matchesIn(strings.Join(stretches, ""), query)) < len(stretches)/2 {
		query = ""
		for i := 1; i < len(stretches); i += 2 {
			query += " " + stretches[i]
		}
	}
	return s.matchesIn(text, query)
}

// quotedStart returns the start of the match that the quote's first one is, or else of the first of all, or -1.
func quotedStart(text string, matches []search.Range, quote string) int {
	squeezed := func(s string) string { return strings.Join(strings.Fields(strings.ReplaceAll(s, "…", "")), "") }
	_, onward, _ := strings.Cut(quote, "\t")
	for _, m := range matches {
		if strings.HasPrefix(squeezed(text[m.Start:min(m.Start+4*len(onward), len(text))]), squeezed(onward)) {
			return m.Start
		}
	}
	if len(matches) == 0 {
		return -1
	}
	return matches[0].Start
}

// spans cuts text wherever a run or a match starts or ends. First is the start of the match to scroll to.
func spans(text string, runs []format.Run, matches []search.Range, first int) (all []span) {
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
