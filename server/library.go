package server

import (
	"cmp"
	"net/http"
	"strconv"
	"strings"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/site/resolve"
)

// This file answers the picker's scripts as the reader's decoder answers its own. The types are in stub/web/shared/library.d.ts.

// maxTree is the most entries that are sent to a browser at once. The picker of a larger archive keeps to its plain forms.
const maxTree = 50_000

type treeEntry struct {
	Index int    `json:"index"`
	Name  string `json:"name"` // escaped
	Kind  string `json:"kind"`
	// Pieces are the numbers of its pages, if it is chosen by them.
	Pieces []int `json:"pieces"`
}

type treeRow struct {
	Depth int    `json:"depth"`
	End   int    `json:"end"`
	Index int    `json:"index"`
	Label string `json:"heading"`
}

func sendTree(w http.ResponseWriter, r *http.Request, s *site) error {
	if len(s.entries) > maxTree {
		return refuse(http.StatusRequestEntityTooLarge, "the archive has over %d files", maxTree)
	}
	c, notice, err := s.awaitContents(r.Context())
	if err != nil {
		return err
	}
	entries, rows := []treeEntry{}, []treeRow{}
	for i := range s.entries {
		e := &s.entries[i]
		if e.IsView() {
			continue
		}
		entry := treeEntry{i, resolve.Escape(e.Name), [...]string{"text", "binary", "folder", "link"}[e.Kind], []int{}}
		if s.isPaged(e) {
			for _, piece := range e.Pieces {
				entry.Pieces = append(entry.Pieces, piece.Number)
			}
		}
		entries = append(entries, entry)
	}
	for i, row := range c.rows {
		rows = append(rows, treeRow{row.Depth, c.endOf(i), row.Index, display(c.labels[i])})
	}
	return sendJSON(w, map[string]any{"edition": s.edition, "entries": entries, "rows": rows, "notice": notice})
}

type hit struct {
	Index   int      `json:"index"`
	Title   string   `json:"title"`
	Section string   `json:"section"`
	Href    string   `json:"href"`
	Page    int      `json:"page"`
	Pages   int      `json:"pages"`
	Matches int      `json:"matches"`
	Snippet []string `json:"snippet"`
}

// sendResults gives the tally of a search, and describes some pages, from the nth best on, of each of some rows.
func (h *handler) sendResults(w http.ResponseWriter, r *http.Request, s *site) error {
	form := r.URL.Query()
	number := func(name string, most int) int {
		n, _ := strconv.Atoi(form.Get(name))
		return min(max(n, 0), most)
	}
	if form.Get("edition") != s.edition {
		return refuse(http.StatusConflict, "the archive has been replaced")
	}
	return h.searches.pass(r.Context(), func() error {
		ranking, notice, err := s.rank(r.Context(), form.Get("q"))
		if err != nil {
			return err
		} else if ranking == nil {
			return refuse(http.StatusBadRequest, "%s", notice)
		}
		var places []archive.Place
		pages, matches, first := 0, 0, number("row", len(ranking.Rows))
		for i, row := range ranking.Rows {
			pages, matches = pages+row.Pages, matches+row.Matches
			if i < first || i >= first+number("rows", maxResults) {
				continue
			}
			from := number("nth", row.Pages)
			for nth := from; nth < min(from+number("pages", maxResults), max(row.Pages, 1)); nth++ {
				places = append(places, archive.Place{Row: i, Nth: nth})
			}
		}
		results, err := ranking.Describe(r.Context(), places)
		if err != nil {
			return err
		}
		hits := [][]hit{}
		for i, place := range places {
			if i == 0 || place.Row != places[i-1].Row {
				hits = append(hits, nil)
			}
			item, row := s.resultRow(&results[i], cmp.Or(ranking.Corrected(), form.Get("q"))), ranking.Rows[place.Row]
			hits[len(hits)-1] = append(hits[len(hits)-1], hit{
				results[i].Entry, display(item.Label), display(item.Section), top(r) + item.Link, item.Page, row.Pages, row.Matches, stretchesOf(&results[i]),
			})
		}
		return sendJSON(w, map[string]any{"hits": hits, "tally": map[string]any{
			"rows": len(ranking.Rows), "pages": pages, "matches": matches,
			"corrected": ranking.Corrected(), "damage": strings.TrimPrefix(notice, notSearched), "unsearched": len(s.unsearched()),
		}})
	})
}
