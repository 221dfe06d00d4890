package search

import "math/bits"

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
	// language is that of the text, or nil if it may be any of the archive's.
	language *language
	// passedOver has a bit for each term that ended a longer word and was not reported, and endAnyWord for each that is to be.
	passedOver, endAnyWord uint64

	stem   [maxStemmed]byte
	prefix [8]unit
	ending [maxStemmed + 1]unit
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
				if hit, ok := m.matchAt(ts, i, &c, at); ok {
					if i > 0 && hit.form != compoundForm && adjoins(&c, m.latest[i-1].End, hit.Start) {
						hit.inARow += m.latest[i-1].inARow
					}
					m.latest[i] = hit
					found(hit)
				}
			}
		}
	}
}

// candidate reads up to the first byte that may be the last that a lane looks at, or to the end, and returns its place.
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

// matchAt tells whether a term stands where its lane has ended, and in which form.
func (m *matcher) matchAt(ts *terms, index int, c *cursor, laneEnd int) (hit match, ok bool) {
	t, start := &ts.list[index], laneEnd-1
	if t.inner {
		start--
	}
	if start < 0 {
		return hit, false
	}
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
	ending := m.ending[:0]
	for root.units[len(root.units)-1]&classMask == letter && next&classMask == letter {
		if len(ending) < len(m.ending) {
			ending = append(ending, next)
		}
		end = c.at
		next = c.next()
	}
	hit = match{Range{start, end}, index, m.formOfEnding(t, ending), 1}
	if hit.form == noForm {
		return hit, false
	}
	if inName := next == punctuation|'_' || start > 0 && c.text[start-1] == '_'; inName && !t.quoted {
		hit.form = max(hit.form, stemmedForm)
	}
	if !t.inner {
		return hit, root.units[0]&classMask != letter || !afterLetter(c, start)
	}
	prefix, wordStart := m.readPrefix(c, start)
	if f := m.formOfPrefix(ts, t, prefix); f != noForm {
		hit.Start, hit.form = wordStart, max(hit.form, f)
		return hit, true
	}
	// Too short a form would end many words by chance.
	sharesEnough := len(root.units)+sharedUnits(ending, t.ending) >= min(len(t.word), minInnerWord)
	endsWord := hit.form <= distantForm && len(prefix) >= minCompoundStart
	hit.form = compoundForm
	switch {
	case len(prefix) == 0 || len(t.prefix) > 0 || !sharesEnough:
		return hit, false
	case startsHump(c.text, start):
		return hit, true
	case endsWord:
		m.passedOver |= 1 << (index % 64)
	}
	return hit, endsWord && (t.endsAnyWord || m.endAnyWord>>(index%64)&1 != 0 || m.writesCompounds(ts))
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
