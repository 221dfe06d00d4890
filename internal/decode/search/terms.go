package search

import "unicode/utf8"

// A term is one word of a ranked query, with any punctuation that is part of it, or one phrase in quotes.
type term struct {
	// root is what every match has: the term without the prefix and the ending of its last word.
	root Query
	// word is that last word, unless only its typed form can match. The prefix and the ending are parts of it.
	word, prefix, ending []unit
	stem                 []byte // of the word, if English endings apply to it
	cuts                 []cut
	isOneWord            bool
	sifted               int // where its letters start among the sifted ones
	// inner says that the root may stand inside a word, and endsAnyWord that any word may be taken for a compound.
	inner, endsAnyWord bool

	source   Range // in the query's text
	quoted   bool
	isPrefix bool // it is the query's last word, which may be unfinished
}

// terms is a ranked query, ready to be matched. Any number of threads may use it.
type terms struct {
	list      []term
	languages []*language
	// lanes holds the roles of each byte for all terms at once, laneBits to a term: see Query.roles.
	lanes [256]uint64
	// sifted has the letters of all terms, for the sieve. It has none if sifting would not pay.
	sifted Query
	typed  []byte // scratch space
}

const (
	laneBits  = 3
	laneCount = 64 / laneBits // Further terms share lanes.
	// everyLane has the lowest bit of each lane.
	everyLane = (1<<(laneBits*laneCount) - 1) / (1<<laneBits - 1)
)

// set splits a query into its terms.
func (ts *terms) set(l *Library, text []byte) {
	ts.list, ts.languages = ts.list[:0], l.languages
	ts.sifted.folding, ts.sifted.entities = l.folding, l.entities
	c := cursor{folding: l.folding, text: text}
	start, quoted := 0, false
	for more := true; more; {
		end := c.at
		u := c.next()
		more = u != 0
		isQuote := u == punctuation|'"'
		if more && !isQuote && (quoted || u&classMask != space) {
			continue
		}
		ts.add(text, Range{start, end}, quoted)
		start, quoted = c.at, quoted != isQuote
	}
	if n := len(ts.list); n > 0 {
		ts.list[n-1].isPrefix = !ts.list[n-1].quoted
	}
	ts.prepare()
}

func (ts *terms) add(text []byte, source Range, quoted bool) {
	if !quoted {
		source = trimSentenceMarks(text, source)
	}
	ts.typed = append(ts.typed[:0], text[source.Start:source.End]...)
	for i := 1; !quoted && i+1 < len(ts.typed); i++ {
		// "write-ahead" is also written "write ahead", and a space in a Query matches both.
		if ts.typed[i] == '-' && isAlphanumeric(ts.typed[i-1]) && isAlphanumeric(ts.typed[i+1]) {
			ts.typed[i] = ' '
		}
	}
	n := len(ts.list)
	if n == cap(ts.list) {
		ts.list = append(ts.list, term{})
	}
	t := &ts.list[:n+1][n] // with the buffers that it had in an earlier query
	t.root.folding, t.root.entities = ts.sifted.folding, ts.sifted.entities
	if t.root.Set(string(ts.typed)) != nil {
		ts.list = ts.list[:n]
		return
	}
	ts.list = ts.list[:n+1]
	*t = term{root: t.root, word: t.word[:0], stem: t.stem[:0], cuts: t.cuts[:0], source: source, quoted: quoted}
	if !quoted {
		t.cutWord(ts.languages)
	}
}

// trimSentenceMarks drops the brackets and stops around a word. Other marks are part of it, as in "c++" and "--force".
func trimSentenceMarks(text []byte, word Range) Range {
	trimmed := word
	for trimmed.Start < trimmed.End && isOneOf(text[trimmed.Start], "(['`") {
		trimmed.Start++
	}
	for trimmed.Start < trimmed.End && isOneOf(text[trimmed.End-1], "()]'`.,:;!?") {
		trimmed.End--
	}
	if trimmed.Start == trimmed.End {
		return word
	}
	return trimmed
}

func isOneOf(b byte, set string) bool {
	for i := range len(set) {
		if set[i] == b {
			return true
		}
	}
	return false
}

// setInnerRoles is setRoles for a root that may stand anywhere in a word. The three roles are then its first three bytes.
func (q *Query) setInnerRoles() {
	const first, second, third = mayPrecede, mayStart, mayFollow
	clear(q.roles[:])
	for r, cell := range q.folding {
		if cell&^0xff0000 != q.units[0] {
			continue
		}
		var buffer [utf8.UTFMax]byte
		char := utf8.AppendRune(buffer[:0], rune(r))
		q.roles[char[0]] |= first
		if len(char) > 1 {
			q.roles[char[1]] |= second
		}
		if r>>6 == 3 {
			q.roles[r] |= first // as a stray byte
		}
	}
	isLatin, n := q.units[0]&^classMask < 0x100, len(q.units)
	for b, u := range q.folding[:len(q.roles)] {
		isSecond := b >= utf8.RuneSelf || n < 2 || u == q.units[1]
		if isSecond && isLatin {
			q.roles[b] |= second
		}
		// A line end may be hidden.
		if isSecond || n < 3 || u == q.units[2] || b == '\n' {
			q.roles[b] |= third
		}
	}
}

// prepare joins the terms' roles and letters.
func (ts *terms) prepare() {
	clear(ts.lanes[:])
	letters, everywhere := ts.sifted.letters[:0], false
	for i := range ts.list {
		root := &ts.list[i].root
		if ts.list[i].inner {
			root.setInnerRoles()
		} else if len(ts.list[i].ending) > 0 {
			root.setRoles()
		}
		for b, roles := range root.roles {
			ts.lanes[b] |= uint64(roles) << (i % laneCount * laneBits)
		}
		ts.list[i].sifted = len(letters)
		letters = append(append(letters, root.letters...), termEnd)
		// Some word of nearly every page starts with any one or two letters of an alphabet.
		everywhere = everywhere || len(root.letters) == 0 || len(root.letters) <= 2 && root.letters[0] < solid
	}
	if everywhere || len(letters) > maxUnits {
		letters = letters[:0]
	}
	ts.sifted.letters = letters
}
