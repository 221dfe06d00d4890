package search

import "github.com/sheaf/sheaf/internal/decode/container"

// Completion runs at each key press, so in a large archive it reads only so much.
var completionSources = wordSources{dictionaries: 4, verbatimPages: 32}

// Complete returns up to limit words of the archive that go on from prefix, whatever their case and accents:
// the shortest first, with ASCII in lower case. It may be called between steps, if the query is set.
func (s *Searcher) Complete(entries []container.Entry, prefix string, limit int) ([]string, error) {
	s.Reset()
	f := s.scanner.query.folding
	if f == nil {
		f = new(folding)
		f.load()
	}
	list := completions{limit: limit}
	c := cursor{folding: f, text: []byte(prefix)}
	for u := c.next(); u != 0; u = c.next() {
		list.prefix = append(list.prefix, u)
	}
	if len(list.prefix) == 0 {
		return nil, nil
	}
	if err := completionSources.eachWord(s.sieve.reader, entries, f, list.offer); err != nil {
		return nil, err
	}
	return list.words, nil
}

// completions keeps the best words so far, in order.
type completions struct {
	prefix []unit
	limit  int
	words  []string
}

func (l *completions) offer(original []byte, letters []unit) {
	if len(letters) <= len(l.prefix) {
		return
	}
	for i, u := range l.prefix {
		if letters[i] != u {
			return
		}
	}
	var buffer [maxWordBytes]byte
	word := appendLower(buffer[:0], original)
	at := len(l.words)
	for at > 0 && (len(word) < len(l.words[at-1]) || len(word) == len(l.words[at-1]) && string(word) <= l.words[at-1]) {
		at--
	}
	if at >= l.limit || at < len(l.words) && l.words[at] == string(word) {
		return
	}
	if len(l.words) < l.limit {
		l.words = append(l.words, "")
	}
	copy(l.words[at+1:], l.words[at:])
	l.words[at] = string(word)
}
