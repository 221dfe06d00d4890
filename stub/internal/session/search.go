package session

import (
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/search"
)

// The operations of search.
const (
	opSearch   = iota + 48 // query:
	opStep                 // : whether the search is complete, parts done, parts in all
	opTally                // : rows, pages, matches, the corrected query or none, the last damage met or none
	opResult               // row, nth best page: entry, the row's pages and matches, page, title, heading, anchor, [a stretch of the snippet]
	opFind                 // query, text: [start, end]
	opComplete             // prefix, limit: [word]
)

const (
	maxCompletions = 1000
	// keptForSearch is how much of the archive stays decoded after the first search, which makes the later ones quick.
	keptForSearch = 96 << 20
)

// searching is what the session keeps between the steps of a search, and between searches.
type searching struct {
	library *search.Library
	ranker  *search.Ranker
	ranking search.Ranking
	started bool
	result  search.Result
	// marking is apart from ranking, so that a page can be highlighted while another search runs.
	marking   search.Ranking
	completer *search.Searcher
	// searched leaves out the hidden entries that are not searched, whose words are of no use as completions.
	searched []container.Entry
}

// prepareSearch gives the ranker a reader of its own, so that showing a page does not disturb it.
func (s *Session) prepareSearch() {
	if s.library == nil {
		s.library = search.NewLibrary(&s.archive.Header, s.entries, keptForSearch)
		s.library.ReadAll = true
		s.ranker = search.NewRanker(s.library, s.newReader())
	}
}

func (s *Session) dispatchSearch(op int64) error {
	s.prepareSearch()
	switch {
	case op == opSearch:
		err := s.ranking.Start(s.library, string(s.request.Bytes()))
		s.started = err == nil
		return err
	case op == opStep && s.started:
		s.putFlag(s.ranker.Step(&s.ranking))
		s.put(s.ranking.Progress())
		return nil
	case op == opTally:
		s.tally()
		return nil
	case op == opResult:
		return s.describe()
	case op == opFind:
		return s.find()
	case op == opComplete:
		return s.complete()
	}
	return errRequest
}

func (s *Session) tally() {
	pages, matches, lastDamage := 0, 0, ""
	for i := range s.ranking.Rows {
		pages += s.ranking.Rows[i].Pages
		matches += s.ranking.Rows[i].Matches
	}
	if damage := s.ranking.Damage(); len(damage) > 0 {
		lastDamage = damage[len(damage)-1].Err.Error()
	}
	s.put(len(s.ranking.Rows), pages, matches)
	s.putString(s.ranking.Corrected())
	s.putString(lastDamage)
}

// describe gives the snippet in stretches, of which every second is a match.
func (s *Session) describe() error {
	i, nth, rows := s.request.Uint(), s.request.Uint(), s.ranking.Rows
	if i >= int64(len(rows)) || nth >= int64(rows[i].Pages) {
		return errRequest
	}
	r := &s.result
	s.ranker.Describe(&s.ranking, int(i), int(nth), r)
	s.put(r.Entry, rows[i].Pages, rows[i].Matches, r.Page)
	s.putBytes(r.Title)
	s.putBytes(r.Heading)
	s.putBytes(r.Anchor)
	at := 0
	for _, mark := range r.Marks {
		s.putBytes(r.Snippet[at:mark.Start])
		s.putBytes(r.Snippet[mark.Start:mark.End])
		at = mark.End
	}
	s.putBytes(r.Snippet[at:])
	return nil
}

func (s *Session) find() error {
	if err := s.marking.Start(s.library, string(s.request.Bytes())); err != nil {
		return err
	}
	s.marking.Mark(s.request.Bytes(), func(match search.Range) { s.put(match.Start, match.End) })
	return nil
}

func (s *Session) complete() error {
	if s.completer == nil {
		s.completer = search.NewSearcher(s.newReader(), new(search.Query))
		for _, i := range container.SearchOrder(s.entries) {
			s.searched = append(s.searched, s.entries[i])
		}
	}
	words, err := s.completer.Complete(s.searched, string(s.request.Bytes()), s.request.Count(maxCompletions))
	for _, word := range words {
		s.putString(word)
	}
	return err
}
