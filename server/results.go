package server

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"net/url"
	"strconv"
	"strings"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/search"
	"github.com/sheaf/sheaf/internal/document/kind"
	"github.com/sheaf/sheaf/internal/site/markdown"
	"github.com/sheaf/sheaf/internal/site/resolve"
)

const (
	// maxResults is how many one page lists. Each costs a reading of its document, for the snippet.
	maxResults = 20
	// maxPlaces is how many pages of one long document are offered.
	maxPlaces = 4
)

// listResults lists a row for each document, the best first.
func (p *picker) listResults(ctx context.Context, s *site) error {
	p.View = "results"
	ranker, err := s.ranker()
	if err != nil {
		return err
	}
	ranking, err := ranker.Rank(ctx, p.Query)
	if errors.Is(err, search.ErrEmpty) || errors.Is(err, search.ErrTooLong) {
		p.Notice = err.Error()
		return nil
	} else if err != nil {
		return err
	}
	if damage := ranking.DamageErrors(); len(damage) > 0 {
		p.Notice = "some pages were not searched: " + damage[0].Error()
	}
	p.Corrected = ranking.Corrected()

	var places []archive.Place
	first, end := p.turnTo(s, len(ranking.Rows), maxResults)
	for i := first; i < end; i++ {
		for nth := range min(max(ranking.Rows[i].Pages, 1), maxPlaces) {
			places = append(places, archive.Place{Row: i, Nth: nth})
		}
	}
	results, err := ranking.Describe(ctx, places)
	if err != nil {
		return err
	}
	for i, place := range places {
		item := s.resultRow(&results[i], cmp.Or(p.Corrected, p.Query))
		if place.Nth == 0 {
			item.Note = countText(ranking.Rows[place.Row].Matches, "match")
			p.Rows = append(p.Rows, item)
		} else {
			best := p.Rows[len(p.Rows)-1]
			best.Others = append(best.Others, item)
		}
	}
	return nil
}

func (s *site) resultRow(result *search.Result, query string) *row {
	e := &s.entries[result.Entry]
	item := &row{
		Label: cmp.Or(string(result.Title), e.Name), Pick: url.PathEscape(e.Name),
		Snippet: spans(string(result.Snippet), nil, result.Marks),
	}
	if item.Label != e.Name {
		item.Name = e.Name
	}
	page := strconv.Itoa(result.Page)
	_, hasKeptText := container.Sorted(s.entries).Index(container.TextViewPrefix + e.Name)
	switch {
	case isBook(e) && hasKeptText:
		item.Link, item.Section = s.bookPath(e.Name, result.Page, "")+"&q="+url.QueryEscape(query), string(result.Heading)
		if kind.Of(e.Name) == kind.EPUB {
			item.Section = "chapter " + page
		}
	case s.Type(e) == resolve.PDF:
		item.Link, item.Section = s.filePath(e.Name)+"#page="+page, "page "+page
	case s.isPaged(e):
		item.Link = s.textPath(e.Name, max(result.Page, e.Pieces[0].Number), query) + "#hit"
		if len(e.Pieces) > 1 {
			item.Section = "page " + page
		}
	default:
		item.Link = s.filePath(e.Name) + "#" + fragmentOf(e, result)
		if !bytes.Equal(result.Heading, result.Title) {
			item.Section = string(result.Heading)
		}
	}
	return item
}

// fragmentOf leads to a result's section. A text fragment after that makes the browser scroll on to the match, and highlight it.
func fragmentOf(e *container.Entry, result *search.Result) string {
	anchor := result.Anchor
	if len(anchor) == 0 && len(result.Heading) > 0 && resolve.IsRendered(e) {
		anchor = markdown.HeadingID(result.Heading)
	}
	fragment := url.PathEscape(string(anchor))
	if len(result.Marks) == 0 {
		return fragment
	}
	// A browser matches only whole words, and takes the first place in the page. The words after them tell this place from others.
	const contextWords = 3
	snippet, mark := string(result.Snippet), result.Marks[0]
	start := strings.LastIndexByte(snippet[:mark.Start], ' ') + 1
	rest, after, _ := strings.Cut(strings.TrimSuffix(snippet[mark.End:], "…"), " ")
	escape := func(text string) string {
		return strings.NewReplacer("-", "%2D", "+", "%20").Replace(url.QueryEscape(text))
	}
	fragment += ":~:text=" + escape(strings.TrimPrefix(snippet[start:mark.End], "…")+rest)
	if words := strings.Fields(after); len(words) > 0 {
		fragment += ",-" + escape(strings.Join(words[:min(len(words), contextWords)], " "))
	}
	return fragment
}
