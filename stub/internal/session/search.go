package session

import (
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/search"
)

const maxCompletions = 1000

// searching is a search under way. Its results are a row for each HTML file, and for each page of other text.
type searching struct {
	query    search.Query
	searcher *search.Searcher
	// marking is apart from query, so that a page can be highlighted while another search runs.
	marking search.Query

	order   []int32
	done    int  // files of order
	started bool // on the next of them
	damage  string
	row     search.Summary
	found   func(*search.Hit)
}

// prepare gives searching a reader of its own, so that showing a page does not disturb it.
func (s *Session) prepare() {
	if s.searcher == nil {
		s.searcher, s.order, s.found = search.NewSearcher(s.newReader(), &s.query), container.ContentOrder(s.entries), s.add
	}
	s.searcher.Reset()
}

func (s *Session) search() error {
	s.prepare()
	s.done, s.started, s.damage = 0, false, ""
	s.row.Clear()
	return s.query.Set(string(s.request.Bytes()))
}

// step searches one page. Damage does not end the search.
func (s *Session) step() {
	s.put(s.done, len(s.order))
	s.putString(s.damage)
	if s.done == len(s.order) {
		return
	}
	if !s.started {
		s.searcher.Start(&s.entries[s.order[s.done]])
	}
	var err error
	if s.started, err = s.searcher.Step(s.found); err != nil {
		s.damage = err.Error()
	}
	if !s.started {
		s.putRow()
		s.done++
	}
}

func (s *Session) add(h *search.Hit) {
	if h.Page != s.row.Page && !search.IsHTML(s.entries[s.order[s.done]].Name) {
		s.putRow()
	}
	s.row.Add(h)
}

func (s *Session) putRow() {
	row, i := &s.row, s.order[s.done]
	if row.Matches > 0 {
		s.put(int(i), row.Page, row.Matches, row.Score(&s.query, &s.entries[i]))
		s.putBytes(row.Snippet[:row.Start])
		s.putBytes(row.Snippet[row.Start:row.End])
		s.putBytes(row.Snippet[row.End:])
	}
	row.Clear()
}

func (s *Session) find() error {
	if err := s.marking.Set(string(s.request.Bytes())); err != nil {
		return err
	}
	text := s.request.Bytes()
	for start, end := s.marking.Find(text, 0); start >= 0; start, end = s.marking.Find(text, end) {
		s.put(start, end)
	}
	return nil
}

func (s *Session) complete() error {
	s.prepare()
	words, err := s.searcher.Complete(s.entries, string(s.request.Bytes()), s.request.Count(maxCompletions))
	for _, word := range words {
		s.putString(word)
	}
	return err
}
