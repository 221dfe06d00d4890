package search

import "github.com/sheaf/sheaf/internal/decode/container"

// Summary is one row of a list of results: the hits of a file, or of one of its pages. Its zero value is empty.
type Summary struct {
	Matches int
	// Page and Line are those of the snippet.
	Page, Line int
	// Snippet is the text around one match, with single spaces. Start and End bound the match in it.
	Snippet    []byte
	Start, End int

	quality int // of the snippet
	lead    int // of the first hit
}

const (
	snippetBefore, snippetAfter = 70, 130
	// A line with so many small letters is taken for a sentence, which says more than a heading or a menu does.
	sentence = 32
	ellipsis = cutMark
)

// Clear empties the summary, and keeps its buffer.
func (s *Summary) Clear() { *s = Summary{Snippet: s.Snippet[:0]} }

// Add counts a hit. It can be passed to Searcher.Step.
func (s *Summary) Add(h *Hit) {
	if s.Matches == 0 {
		s.lead = h.lead
	}
	s.Matches += h.Count
	quality := 1 // a title, which the list shows anyway
	if h.lead == maxLead {
		small := 0
		for i := 0; i < len(h.Text) && small < sentence; i++ {
			if h.Text[i] >= 'a' {
				small++
			}
		}
		quality = 2 + small/sentence
	}
	if quality <= s.quality {
		return
	}
	s.quality, s.Page, s.Line, s.Snippet = quality, h.Page, h.Line, s.Snippet[:0]
	from, to := wordEdge(h.Text, h.Start-snippetBefore, 1), wordEdge(h.Text, h.End+snippetAfter, -1)
	if from > 0 {
		s.Snippet = append(s.Snippet, ellipsis...)
	}
	s.Start = s.appendSpaced(h.Text[from:h.Start])
	s.End = s.appendSpaced(h.Text[h.Start:h.End])
	if s.appendSpaced(h.Text[h.End:to]); to < len(h.Text) {
		s.Snippet = append(s.Snippet, ellipsis...)
	}
}

// wordEdge moves a cut to a space nearby in the direction of step, or else to the start of a character.
func wordEdge(text []byte, at, step int) int {
	if at <= 0 || at >= len(text) {
		return min(max(at, 0), len(text))
	}
	for i := at; i != at+16*step; i += step {
		if text[i] == ' ' {
			return i
		}
	}
	return charStart(text, at)
}

// appendSpaced adds text to the snippet, and returns its length.
func (s *Summary) appendSpaced(text []byte) int {
	for _, b := range text {
		if n := len(s.Snippet); b > ' ' || n > 0 && s.Snippet[n-1] != ' ' {
			s.Snippet = append(s.Snippet, max(b, ' '))
		}
	}
	return len(s.Snippet)
}

// Score ranks a summary of e, higher first. It depends on no other file, so results can be sorted as they come.
func (s *Summary) Score(q *Query, e *container.Entry) int {
	// Matches count for less and less, and for less in a long file, as in BM25.
	score := 1000 * s.Matches * 4 / (s.Matches*4 + 8 + int(min(e.Size, 64<<10)>>11))
	if s.lead < maxLead {
		score += 1000 - 8*s.lead
	}
	if start, _ := q.Find([]byte(e.Name), 0); start >= 0 {
		score += 500
	}
	return score
}
