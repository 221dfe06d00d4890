package search

// A term is one word of a ranked query, with any punctuation that is part of it, or one phrase in quotes.
type term struct {
	// root is what every match starts with: the term without the ending of its last word.
	root   Query
	ending []unit
	// stem is that of the last word, if English endings apply to it. Its first rootLetters are the end of the root.
	stem        []byte
	rootLetters int

	source   Range // in the query's text
	quoted   bool
	isPrefix bool // it is the query's last word, which may be unfinished
}

// terms is a ranked query, ready to be matched. Any number of threads may use it.
type terms struct {
	list []term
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
	ts.list = ts.list[:0]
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
	t.source, t.quoted, t.isPrefix = source, quoted, false
	t.ending, t.stem = t.ending[:0], t.stem[:0]
	if !quoted {
		t.cutEnding()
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

func isEnglishLetter(u unit) bool { return u-(letter|'a') < 26 }

// cutEnding shortens the root to what the other forms of its last word share with it.
func (t *term) cutEnding() {
	q := &t.root
	start := len(q.units)
	for start > 0 && q.units[start-1]&classMask == letter {
		start--
	}
	word := q.units[start:]
	for _, u := range word {
		if !isEnglishLetter(u) || len(word) > maxStemmed {
			t.stem = t.stem[:0]
			return
		}
		t.stem = append(t.stem, byte(u))
	}
	t.stem = stem(t.stem)
	t.rootLetters = rootLength(t.stem)
	t.ending = append(t.ending, word[t.rootLetters:]...)
	q.units, q.letters = q.units[:len(q.units)-len(t.ending)], q.letters[:len(q.letters)-len(t.ending)]
}

// prepare joins the terms' roles and letters.
func (ts *terms) prepare() {
	clear(ts.lanes[:])
	letters, everywhere := ts.sifted.letters[:0], false
	for i := range ts.list {
		root := &ts.list[i].root
		for b, roles := range root.roles {
			ts.lanes[b] |= uint64(roles) << (i % laneCount * laneBits)
		}
		letters = append(append(letters, root.letters...), termEnd)
		// Some word of nearly every page starts with any one or two letters of an alphabet.
		everywhere = everywhere || len(root.letters) == 0 || len(root.letters) <= 2 && root.letters[0] < solid
	}
	if everywhere || len(letters) > maxUnits {
		letters = letters[:0]
	}
	ts.sifted.letters = letters
}
