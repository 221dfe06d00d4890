package search

import "math/bits"

// A form says how closely a word of the text fits a term. Each form includes those before it.
type form uint8

const (
	exactForm   form = iota
	stemmedForm      // with another English ending, or as one part of a name_with_underscores
	prefixForm       // a longer word that starts with the query's last
	formCount
)

// match is a place where a term stands.
type match struct {
	Range
	term int
	form form
	// inARow counts the terms that stand here one after the other as they do in the query, this one last.
	inARow int
}

// matcher finds all terms of a query in one pass over a text. It belongs to one thread.
type matcher struct {
	latest []match // of each term
	word   [maxStemmed]byte
}

// maxGap is the most bytes of white space and punctuation between two words that are in a row.
const maxGap = 48

// each reports the matches in the order of their starts.
func (m *matcher) each(ts *terms, text []byte, html bool, found func(match)) {
	m.latest = m.latest[:0]
	for range ts.list {
		m.latest = append(m.latest, match{})
	}
	c := cursor{folding: ts.sifted.folding, text: text, html: html}
	state := uint64(everyLane * mayPrecede)
	for at := 0; at <= len(text); at++ {
		var skipped int
		skipped, state = ts.candidate(text[at:], state)
		at += skipped
		for lanes := state & (everyLane * mayFollow); lanes != 0; lanes &= lanes - 1 {
			for i := bits.TrailingZeros64(lanes) / laneBits; i < len(ts.list); i += laneCount {
				if hit, ok := m.matchAt(&ts.list[i], &c, at-1); ok {
					hit.term, hit.inARow = i, 1
					if i > 0 && adjoins(&c, m.latest[i-1].End, hit.Start) {
						hit.inARow += m.latest[i-1].inARow
					}
					m.latest[i] = hit
					found(hit)
				}
			}
		}
	}
}

// candidate reads up to the first byte that may be the second of a match, or to the end, and returns its place.
// The state says, in each term's lane, which of the roles the last bytes have had in turn.
//
//go:noinline
func (ts *terms) candidate(text []byte, state uint64) (int, uint64) {
	lanes := &ts.lanes
	for i, b := range text {
		state = (state<<1 | everyLane*mayPrecede) & lanes[b]
		if state&(everyLane*mayFollow) != 0 {
			return i, state
		}
	}
	return len(text), state << 1
}

// matchAt tells whether a term starts at a place, and in which form.
func (m *matcher) matchAt(t *term, c *cursor, start int) (hit match, ok bool) {
	root := &t.root
	r, _ := decodeChar(c.text[start:])
	if first, _ := c.folding.fold(r); first != root.units[0] {
		return hit, false
	}
	c.at, c.rest = start, 0
	end, next := root.matchStart(c)
	if end == 0 || next >= tail {
		return hit, false
	}
	// Read the rest of the text's word: its ending.
	word := m.word[:copy(m.word[:], t.stem[:min(t.rootLetters, len(t.stem))])]
	length, startsAlike, stemmable := 0, true, len(t.stem) > 0
	endsInLetter := root.units[len(root.units)-1]&classMask == letter
	for ; endsInLetter && next&classMask == letter; length++ {
		startsAlike = startsAlike && (length >= len(t.ending) || next == t.ending[length])
		stemmable = stemmable && isEnglishLetter(next) && len(word) < maxStemmed
		if stemmable {
			word = append(word, byte(next))
		}
		end = c.at
		next = c.next()
	}
	switch {
	case startsAlike && length == len(t.ending):
		if inName := next == punctuation|'_' || start > 0 && c.text[start-1] == '_'; inName && !t.quoted {
			hit.form = stemmedForm
		}
	case stemmable && string(stem(word)) == string(t.stem):
		hit.form = stemmedForm
	case t.isPrefix && startsAlike && length > len(t.ending):
		hit.form = prefixForm
	default:
		return hit, false
	}
	hit.Range = Range{start, end}
	return hit, root.units[0]&classMask != letter || !afterLetter(c, start)
}

// adjoins reports whether a match that starts at start follows one that ended at end, with no word between them.
func adjoins(c *cursor, end, start int) bool {
	if end == 0 || end > start || start-end > maxGap {
		return false
	}
	gap := cursor{folding: c.folding, text: c.text[end:start], html: c.html}
	for u := gap.next(); u != 0; u = gap.next() {
		if u >= letter || u == space|blockEnd {
			return false
		}
	}
	return true
}
