package search

import (
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// sieve tells that a page cannot match without building its text: see "How pages are skipped" in docs/search.md.
//
// One word of the text may be several words of the dictionary, because the codec, a tag or an entity cut it. So the
// sieve works with stretches of the query's letters. For the query "fox", the dictionary's word "f" spells the first
// stretch and "ox" the rest. Each stretch that the dictionary has gets a bit, its mark. A page's marks are those of
// all its words, and the page may match if marked stretches join up to the whole query.
type sieve struct {
	reader *container.Reader
	query  *Query

	marked          container.Span // the dictionary whose words have their marks
	dictionaryMarks uint64         // of all its words together
	longestWord     int            // of that dictionary, in bytes

	// bits holds the bit of each stretch, or 0 if no word spells it. Past lastMarkBit the bits are used again,
	// which can only let more pages through.
	bits      []uint8
	newestBit uint8
	// markInside, if set, returns further marks of a run.
	markInside func(run []unit) uint64
	run        []unit // the letters that markWord has read and not yet marked
}

const (
	// anything is the marks of a page about which nothing is known.
	anything    = ^uint64(0)
	lastMarkBit = 63
	// A codec keeps an entity in one word, unless it has had to keep all words shorter than this. A list has none.
	longWord = 7
	// termEnd follows each term in the letters of a ranked query. Any one term is then enough, and its last word
	// may go on in the text, as "index" does in "indexes".
	termEnd = space
)

// stretch returns where the sieve keeps the bit of the letters from i up to j. They form a triangle, row by j.
func (s *sieve) stretch(i, j int) *uint8 { return &s.bits[j*(j-1)/2+i] }

// passes reports whether words with these marks can spell the query.
//
//go:noinline
func (s *sieve) passes(marks uint64) bool {
	letters := s.query.letters
	if marks == anything {
		return true
	}
	// spelled[j] says that marked stretches lead from the start of a term up to letter j.
	var spelled [maxUnits + 1]bool
	spelled[0] = true
	for j := 1; j <= len(letters); j++ {
		if letters[j-1] == termEnd {
			if spelled[j-1] {
				return true
			}
			spelled[j] = j < len(letters)
		}
		for i := j - 1; i >= 0 && !spelled[j]; i-- {
			spelled[j] = spelled[i] && marks&(1<<*s.stretch(i, j)) != 0
		}
	}
	return spelled[len(letters)]
}

// marks returns those of a page, or anything if they are not known. An error shows when the page is decoded.
func (s *sieve) marks(p *container.Piece) uint64 {
	dictionary, _ := s.reader.Dictionary(p)
	if dictionary == nil || s.query.entities.hasLongLetter {
		return anything
	}
	if p.Dictionary != s.marked {
		s.forget()
		if dictionary.Mark(s.markWord) != nil {
			return anything
		}
		s.marked = p.Dictionary
	}
	if s.longestWord < longWord {
		return anything
	}
	// If the whole dictionary cannot spell the query, a page that is made only of its words need not be read.
	if !s.passes(s.dictionaryMarks) {
		if _, onlyWords, _ := s.reader.Payload(p); onlyWords {
			return s.dictionaryMarks
		}
	}
	marks, err := s.reader.PageMarks(p)
	if err != nil {
		return anything
	}
	return marks
}

// forget drops what is known about the marked dictionary.
func (s *sieve) forget() {
	n := len(s.query.letters)
	s.bits = wire.Resize(s.bits, n*(n+1)/2)
	clear(s.bits)
	s.marked = container.Span{}
	s.dictionaryMarks, s.longestWord, s.newestBit = 0, 0, 0
}

// markWord returns the marks of a word of the dictionary: those of each run of letters in it, of each character of
// a script without spaces, and of each entity.
func (s *sieve) markWord(word []byte) (marks uint64) {
	c := cursor{folding: s.query.folding, text: word}
	for more := true; more; {
		u := c.next()
		more = u != 0
		if u&classMask == letter {
			s.run = append(s.run, u)
			continue
		}
		marks |= s.markRun()
		if u >= solid {
			s.run = append(s.run, u)
			marks |= s.markRun()
		} else if u == punctuation|'&' {
			marks |= s.markEntity(word[c.at:])
		}
	}
	if c.stray { // The byte may be part of a character that goes on in the next word.
		marks = anything
	}
	s.dictionaryMarks |= marks
	s.longestWord = max(s.longestWord, len(word))
	return marks
}

// markEntity returns the marks of the character that the text after an "&" names, if it names one.
func (s *sieve) markEntity(text []byte) (marks uint64) {
	text = text[:min(container.MaxEntityName+1, len(text))]
	for r := s.query.entities.resolve(text[:skipTo(text, ';', ';')]); r != 0; {
		var u unit
		u, r = s.query.folding.fold(r)
		s.run = append(s.run, u)
		marks |= s.markRun()
	}
	return marks
}

// markRun returns the marks of each stretch of the query that the run spells, and empties the run.
//
//go:noinline
func (s *sieve) markRun() (marks uint64) {
	run := s.run
	s.run = run[:0]
	if len(run) == 0 {
		return 0
	}
	for i, u := range s.query.letters {
		if u == run[0] {
			marks = s.markStretch(marks, run, i)
		}
	}
	if s.markInside != nil {
		marks |= s.markInside(run)
	}
	return marks
}

// markStretch adds to the marks of a run that of the stretch which it spells from letter i on, if there is one.
//
//go:noinline
func (s *sieve) markStretch(marks uint64, run []unit, i int) uint64 {
	letters := s.query.letters
	j := i
	for j < len(letters) && j-i < len(run) && run[j-i] == letters[j] {
		j++
	}
	wholeRun := j-i == len(run)
	endsTerm := j < len(letters) && letters[j] == termEnd
	if !wholeRun && !endsTerm {
		return marks
	}
	bit := s.stretch(i, j)
	if *bit == 0 {
		if marks == 0 { // Otherwise the run stands earlier in the query too, and one bit serves both places.
			s.newestBit = s.newestBit%lastMarkBit + 1
		}
		*bit = s.newestBit
	}
	return marks | 1<<*bit
}
