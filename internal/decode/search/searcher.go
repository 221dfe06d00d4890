package search

import "github.com/sheaf/sheaf/internal/decode/container"

// Searcher searches files a page at a time. It belongs to one thread, and keeps its buffers.
type Searcher struct {
	sieve   sieve
	scanner scanner
	pages   []container.Piece // of the file
	next    int
	// The marks of the page before next, and of next itself if they have been read ahead.
	before, ahead uint64
	readAhead     bool
}

// NewSearcher returns a searcher for a query that has been set.
func NewSearcher(r *container.Reader, q *Query) *Searcher {
	s := new(Searcher)
	s.sieve.reader, s.sieve.query, s.scanner.query = r, q, q
	return s
}

// Reset must be called when the query has been set anew, or something else has used the reader.
func (s *Searcher) Reset() { s.sieve.marked = container.Span{} }

// Start turns to a file, and gives up the one before.
func (s *Searcher) Start(e *container.Entry) {
	s.scanner = scanner{query: s.scanner.query, html: IsWebPage(e), text: s.scanner.text[:0], hit: Hit{Text: s.scanner.hit.Text}}
	s.pages, s.next, s.before, s.readAhead = nil, 0, 0, false
	if e.Kind == container.Text {
		s.pages = e.Pieces
	}
}

// Step searches one more page, and reports whether the file has others. Hits come in order, a step late.
// After an error, which names a damaged page, the search may go on.
func (s *Searcher) Step(found func(*Hit)) (more bool, err error) {
	if s.next == len(s.pages) || s.next == 0 && s.scanner.html && !s.fileMayMatch() {
		return false, nil
	}
	p := &s.pages[s.next]
	var page *container.Page
	if s.scanner.html || s.pageMayMatch() {
		page, err = s.sieve.reader.Page(p)
		if err == nil {
			s.scanner.add(page.Text, p.Number, p.Line, found)
		}
	}
	s.next++
	more = s.next < len(s.pages)
	if page == nil || !more || s.pages[s.next].Number != p.Number+1 {
		s.scanner.flush(found)
	}
	return more, err
}

// fileMayMatch sifts HTML, which is all or nothing: a page cannot be read without those before it.
func (s *Searcher) fileMayMatch() bool {
	var marks uint64
	for i := range s.pages {
		// Marks are of one dictionary, and a page with no line end may stop inside an entity.
		if i > 0 && (s.pages[i].Dictionary != s.pages[0].Dictionary || s.pages[i].Line == s.pages[i-1].Line) {
			return true
		}
		marks |= s.sieve.marks(&s.pages[i])
		if s.sieve.passes(marks) {
			return true
		}
	}
	return false
}

// pageMayMatch sifts the next page of plain text. It must be called for each page in turn.
// It reads ahead only where it must, because a codec is quickest to build the page that it sifted last.
func (s *Searcher) pageMayMatch() bool {
	p, before, own := &s.pages[s.next], s.before, s.ahead
	if !s.readAhead {
		own = s.sieve.marks(p)
	}
	s.before, s.readAhead = own, false
	previous, last := &s.pages[max(s.next-1, 0)], s.next+1 == len(s.pages)
	next := &s.pages[min(s.next+1, len(s.pages)-1)]
	switch {
	case s.next > 0 && previous.Line == p.Line, !last && next.Line == p.Line:
		return true // a page with no line end may stop inside a word
	case s.scanner.query.oneWord:
		return s.sieve.passes(own)
	case previous.Dictionary != p.Dictionary, next.Dictionary != p.Dictionary, s.sieve.passes(before | own):
		return true
	case last:
		return false
	}
	s.ahead, s.readAhead = s.sieve.marks(next), true
	return s.sieve.passes(own | s.ahead)
}
