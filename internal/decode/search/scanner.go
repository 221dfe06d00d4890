package search

import (
	"unicode/utf8"

	"github.com/sheaf/sheaf/internal/decode/container"
)

// Hit is a line in which a match starts.
type Hit struct {
	Page, Line int // from 1
	// Text is the line, or in HTML its visible text, up to maxContext bytes either side of the match's start.
	// It lasts only as long as the call that it is passed to.
	Text []byte
	// Start and End bound the line's first match in Text. A phrase may go on past the line.
	Start, End int
}

// Place returns the name and the number that a hit in an entry is printed with: its file and line,
// or in the kept text of a document, that one and its page or chapter.
func (h *Hit) Place(e *container.Entry) (name string, number int) {
	if document := e.TextViewOf(); document != "" {
		return document, container.DocumentPage(h.Page)
	}
	return e.Name, h.Line
}

// appendText adds text as valid UTF-8, and returns the length of all.
func (h *Hit) appendText(text []byte) int {
	h.Text = AppendUTF8(h.Text, text)
	return len(h.Text)
}

// AppendUTF8 adds text with its stray bytes as the characters that search takes them for.
func AppendUTF8(dst, text []byte) []byte {
	for len(text) > 0 {
		n := asciiLength(text)
		dst, text = append(dst, text[:n]...), text[n:]
		if len(text) > 0 {
			r, n := decodeChar(text)
			dst, text = utf8.AppendRune(dst, r), text[n:]
		}
	}
	return dst
}

const maxContext = 2048

// scanner finds the hits in consecutive pages. It scans a page once it has the next, where a match may end.
type scanner struct {
	query *Query
	html  bool
	markup
	// text holds some context, then from begin on the page that waits to be scanned.
	text       []byte
	begin      int
	page, line int // at begin
	hit        Hit // the last one
}

// add takes the next page.
func (s *scanner) add(text []byte, page, line int, found func(*Hit)) {
	end := len(s.text)
	if s.html {
		undecided := s.undecided() // It moves to the new page.
		s.text = s.append(s.text, text, s.query.entities)
		end = max(s.begin, end-undecided)
		if s.dropUnseen(end) {
			return
		}
	} else {
		s.text = append(s.text, text...)
	}
	s.scan(end, found)
	drop := max(0, end-maxContext)
	s.text = s.text[:copy(s.text, s.text[drop:])]
	s.begin, s.page, s.line = end-drop, page, line
}

// dropUnseen drops the text from start on if it is all inside markup, so that a phrase can reach across it.
func (s *scanner) dropUnseen(start int) bool {
	for i := start; i < len(s.text); i += 2 {
		if s.text[i] != hidden || i+1 == len(s.text) || s.text[i+1] != '\n' {
			return false
		}
	}
	// One line end stays, unless the last page was dropped too.
	if start < len(s.text) && (start < 2 || s.text[start-2] != hidden) {
		start += 2
	}
	s.text = s.text[:start]
	return true
}

// flush scans the page that waits, as the last of its run.
func (s *scanner) flush(found func(*Hit)) {
	s.text = s.ruby.flush(s.text)
	s.scan(len(s.text), found)
	s.text, s.begin, s.markup = s.text[:0], 0, markup{}
}

// scan reports the matches that start from begin up to limit.
func (s *scanner) scan(limit int, found func(*Hit)) {
	text, counted := s.text, s.begin
	start, end := s.query.find(text, s.begin, limit, s.html)
	for start >= 0 {
		s.line += countLines(text[counted:start])
		counted = start
		first, firstEnd := start, end
		lineEnd := start + skipTo(text[start:], '\n', '\n')
		start, end = s.query.find(text, lineEnd, limit, s.html)
		if s.line != s.hit.Line {
			from, to := s.excerpt(first, lineEnd)
			s.hit = Hit{Page: s.page, Line: s.line, Text: s.hit.Text[:0]}
			s.hit.Start = s.hit.appendText(text[from:first])
			s.hit.End = s.hit.appendText(text[first:min(firstEnd, to)])
			s.hit.appendText(text[min(firstEnd, to):to])
			found(&s.hit)
		}
	}
}

// excerpt bounds what a hit shows of the line around the match at start. A form feed ends it too.
func (s *scanner) excerpt(start, lineEnd int) (from, to int) {
	text := s.text
	stop := max(0, start-maxContext)
	for from = start; from > stop && text[from-1] != '\n' && text[from-1] != '\f'; {
		from--
	}
	if from < start && string(text[from:min(from+3, start)]) == "\ufeff" {
		from += 3
	}
	for from < start && (text[from]&0xc0 == 0x80 || s.html && text[from] <= ' ') {
		from++
	}
	to = start + skipTo(text[start:charStart(text, min(lineEnd, start+maxContext))], '\f', '\f')
	for to > start+1 && (text[to-1] == '\r' || s.html && (text[to-1] <= ' ' || text[to-1] == hidden)) {
		to--
	}
	return from, to
}
