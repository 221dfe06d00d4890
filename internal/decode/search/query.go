// Package search finds words and phrases in an archive with no index: see docs/search.md.
//
// Plain search lists lines. A Query matches plain text, and a Searcher feeds it pages: past a sieve that reads only
// dictionaries and word numbers, and for HTML through a filter that leaves the visible text.
//
// Ranked search lists documents, and is built from the same parts. A Library cuts the archive into parts, a Ranker
// counts a query's terms in each, and a Ranking turns the counts into rows. The native stubs link none of that.
package search

import (
	"unicode/utf8"

	"github.com/sheaf/sheaf/internal/decode/fault"
)

// What Set refuses.
const (
	ErrEmpty   fault.Text = "the query is empty"
	ErrTooLong fault.Text = "the query has more than 255 characters"

	maxUnits = 255
)

// Query is what to look for. Once set, any number of threads may use it.
type Query struct {
	units   []unit // a run of white space is one space, and there is none at the ends
	letters []unit // the units of its words alone
	oneWord bool   // it cannot match across a line end
	// roles says where each byte may stand around the start of a match.
	roles    [256]uint8
	folding  *folding
	entities *entities
}

const (
	mayPrecede = 1 << iota
	mayStart
	mayFollow
)

// Set replaces the query, and keeps its tables.
func (q *Query) Set(text string) error {
	if q.folding == nil {
		q.folding, q.entities = new(folding), new(entities)
		q.folding.load()
		q.entities.load()
	}
	q.units, q.letters = q.units[:0], q.letters[:0]
	c := cursor{folding: q.folding, text: []byte(text)}
	for u, before := c.next(), ignored; u != 0; u, before = c.next(), u {
		if u < punctuation {
			continue
		}
		if before < punctuation && len(q.units) > 0 {
			q.units = append(q.units, space)
		}
		q.units = append(q.units, u)
		if u >= letter {
			q.letters = append(q.letters, u)
		}
	}
	if len(q.units) == 0 {
		return ErrEmpty
	}
	if len(q.units) > maxUnits {
		q.units, q.letters = q.units[:0], q.letters[:0]
		return ErrTooLong
	}
	q.oneWord = true
	for _, u := range q.units {
		q.oneWord = q.oneWord && u != space && u < solid
	}
	q.setRoles()
	return nil
}

func (q *Query) setRoles() {
	clear(q.roles[:])
	first, second := q.units[0], space
	if len(q.units) > 1 {
		second = q.units[1]
	}
	for b, u := range q.folding[:len(q.roles)] {
		if b >= utf8.RuneSelf || u < letter || first&classMask != letter {
			q.roles[b] |= mayPrecede
		}
		if b >= utf8.RuneSelf || u == second || second == space || second&classMask == solid {
			q.roles[b] |= mayFollow
		}
	}
	for r, cell := range q.folding {
		if cell&^0xff0000 == first {
			q.roles[leadByte(r)] |= mayStart
			if r>>6 == 3 {
				q.roles[r] |= mayStart // as a stray byte
			}
		}
	}
	switch r := int(first &^ classMask); {
	case r > 0xffff:
		q.roles[leadByte(r)] |= mayStart
	case r>>8 == leads>>8:
		for b := leadByte(syllables); b <= leadByte(syllables+syllableCount); b++ {
			q.roles[b] |= mayStart
		}
	}
}

//go:noinline
func leadByte(r int) uint8 {
	switch {
	case r < 0x80:
		return uint8(r)
	case r < 0x800:
		return uint8(0xc0 | r>>6)
	case r < 0x10000:
		return uint8(0xe0 | r>>12)
	}
	return uint8(0xf0 | r>>18)
}

// Find returns the first match in plain text that starts at from or later, or -1, -1.
func (q *Query) Find(text []byte, from int) (start, end int) {
	return q.find(text, from, len(text), false)
}

// find looks for a match that starts before limit.
func (q *Query) find(text []byte, from, limit int, html bool) (start, end int) {
	c := cursor{folding: q.folding, text: text, html: html}
	for start = from; start < limit && len(q.units) > 0; start++ {
		start += q.candidate(text[start:min(limit+1, len(text))])
		if start >= limit {
			break
		}
		r, _ := decodeChar(text[start:])
		if first, _ := q.folding.fold(r); first != q.units[0] {
			continue
		}
		c.at, c.rest = start, 0
		end = q.match(&c)
		if end > 0 && (q.units[0]&classMask != letter || !afterLetter(&c, start)) {
			return start, end
		}
	}
	return -1, -1
}

// candidate returns the first place whose bytes have the roles of a match's start, or else the last place.
//
//go:noinline
func (q *Query) candidate(text []byte) int {
	roles, state := &q.roles, uint32(mayPrecede)
	for i, b := range text {
		state = (state*2 + 1) & uint32(roles[b])
		if state >= mayFollow {
			return i - 1
		}
	}
	return len(text) - 1
}

// match returns the end of the match that starts at the cursor, or 0.
func (q *Query) match(c *cursor) (end int) {
	end, next := q.matchStart(c)
	endsInLetter := q.units[len(q.units)-1]&classMask == letter
	if next >= tail || next&classMask == letter && endsInLetter {
		return 0
	}
	return end
}

// matchStart is match where the text's word may go on. It also returns the unit that follows.
func (q *Query) matchStart(c *cursor) (end int, next unit) {
	u, before := c.next(), ignored
	for i, want := range q.units {
		if want == space {
			// Between two words any punctuation may stand too, and beside a solid one nothing need.
			after, widest := q.units[i+1], punctuation
			if min(before, after) >= letter {
				widest = letter
			}
			if u >= widest && max(before, after) < solid {
				return 0, 0
			}
			for u != 0 && u < widest {
				u = c.next()
			}
			continue
		}
		// Solid text is wrapped anywhere.
		if u == space|'\n' && before >= solid && want >= solid {
			for u&classMask == space {
				u = c.next()
			}
		}
		if u != want {
			return 0, 0
		}
		before, end = u, c.at
		u = c.next()
	}
	return end, u
}

// afterLetter reports whether the last character before at that is not ignored is a letter.
func afterLetter(c *cursor, at int) bool {
	before, last := *c, ignored
	for at > 0 && last == ignored {
		before.text, at = c.text[:at], charStart(c.text, at-1)
		before.at, before.rest = at, 0
		for u := before.next(); u != 0; u = before.next() {
			last = u
		}
	}
	return last&classMask == letter
}

// charStart moves at back to the start of the UTF-8 sequence that it is in.
func charStart(text []byte, at int) int {
	for stop := max(0, at-utf8.UTFMax+1); at > stop && at < len(text) && !utf8.RuneStart(text[at]); {
		at--
	}
	return at
}
