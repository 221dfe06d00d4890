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

const notSearched = "some pages were not searched: "

// rank returns no ranking for a query that cannot be searched for. The notice says why, or what was passed over.
func (s *site) rank(ctx context.Context, query string) (_ *archive.Ranking, notice string, err error) {
	ranker, err := s.ranker()
	if err != nil {
		return nil, "", err
	}
	ranking, err := ranker.Rank(ctx, query)
	if errors.Is(err, search.ErrEmpty) || errors.Is(err, search.ErrTooLong) {
		return nil, err.Error(), nil
	} else if err != nil {
		return nil, "", err
	}
	if damage := ranking.DamageErrors(); len(damage) > 0 {
		notice = notSearched + damage[0].Error()
	}
	return ranking, notice, nil
}

// findUnsearched returns the names of the documents that were packed without their text.
func (s *site) findUnsearched() (names []string) {
	for i := range s.entries {
		if e := &s.entries[i]; e.Kind == container.Binary && !e.IsView() && (isBook(e) || s.Type(e) == resolve.PDF || kind.Of(e.Name) == kind.Foreign) {
			if _, hasText := s.entries.Index(container.TextViewPrefix + e.Name); !hasText {
				names = append(names, e.Name)
			}
		}
	}
	return names
}

// isUnread reports whether the builder tried to take a document's text, and failed.
func (s *site) isUnread(name string) bool {
	_, wasTried := s.entries.Index(container.AboutViewPrefix + name)
	_, hasText := s.entries.Index(container.TextViewPrefix + name)
	return wasTried && !hasText
}

// listResults lists a row for each document, the best first.
func (p *picker) listResults(ctx context.Context, s *site) error {
	ranking, notice, err := s.rank(ctx, p.Query)
	p.View, p.Notice, p.Unsearched = "results", notice, len(s.unsearched())
	if ranking == nil {
		return err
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
			item.Matches = ranking.Rows[place.Row].Matches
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
		Snippet: spans(string(result.Snippet), nil, result.Marks, -1),
	}
	page, quote := strconv.Itoa(result.Page), "&quote="+url.QueryEscape(strings.Join(stretchesOf(result), "\t"))
	_, hasKeptText := s.entries.Index(container.TextViewPrefix + e.Name)
	switch {
	case isBook(e) && hasKeptText:
		item.Link, item.Section = s.bookPath(e.Name, result.Page, "")+"&q="+url.QueryEscape(query)+quote, string(result.Heading)
		if kind.Of(e.Name) != kind.EPUB {
			break
		}
		item.Section = "chapter " + page
		if book, err := s.book(e); err == nil && result.Page > 0 && result.Page <= len(book.Chapters) {
			item.Label, item.Section = cmp.Or(book.Title, e.Name), cmp.Or(book.Chapters[result.Page-1].Title, item.Section)
		}
	case s.Type(e) == resolve.PDF:
		item.Link, item.Page = s.filePath(e.Name)+"#page="+page, result.Page
	case s.isPaged(e):
		item.Link = s.textPath(e.Name, max(result.Page, e.Pieces[0].Number), query) + quote + "#hit"
		if len(e.Pieces) > 1 {
			item.Page = result.Page
		}
	default:
		item.Link = s.filePath(e.Name) + "#" + fragmentOf(e, result)
		if !bytes.Equal(result.Heading, result.Title) {
			item.Section = string(result.Heading)
		}
	}
	if item.Label != e.Name {
		item.Name = e.Name
	}
	return item
}

// stretchesOf cuts a snippet so that every second stretch is a match.
func stretchesOf(result *search.Result) (stretches []string) {
	at := 0
	for _, mark := range result.Marks {
		stretches = append(stretches, string(result.Snippet[at:mark.Start]), string(result.Snippet[mark.Start:mark.End]))
		at = mark.End
	}
	return append(stretches, string(result.Snippet[at:]))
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
