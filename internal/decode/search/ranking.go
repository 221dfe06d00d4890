package search

// Ranking is one ranked search: its query, and when it is complete its rows. It keeps its buffers for the next.
// While parts are counted and once it is complete, any number of threads may read it.
type Ranking struct {
	// Rows has one row for each document that matches. The best is first, and equal ones are in the order of their names.
	Rows []Row

	library *Library
	query   []byte
	terms   terms
	round   int // rises whenever the terms change
	counted int // parts, by Step
	done    bool

	tally Tally
	// partsWith counts, for each term, the parts that have each kind of evidence of it.
	partsWith [][evidenceCount]int32
	revision  revision
	checked   Query // scratch space
}

// Row is a document that matches.
type Row struct {
	Entry   int // its index in the directory
	Matches int
	// Pages counts its pages that match. It is 1 for a web page or a Markdown file, which is shown whole.
	Pages int

	best  int // the place in the tally of its best part, which its other parts follow
	score int64
}

// Tally is what has been counted in some parts. Its zero value is empty.
type Tally struct {
	Damage []Damage
	parts  []partCounts
	counts []termCounts
	// passedOver is as in a matcher.
	passedOver uint64
}

// Damage names a document with a page that could not be read. The rest of it was searched.
type Damage struct {
	Entry int
	Err   error
}

// partCounts is a part that matches.
type partCounts struct {
	part    int32
	length  int32 // of its prose
	matches int32
	foreign bool
	counts  Range // in the tally
	score   int64
}

// Start begins a search. It refuses the queries that Query.Set does.
func (k *Ranking) Start(l *Library, query string) error {
	k.library = l
	k.checked.folding, k.checked.entities = l.folding, l.entities
	err := k.checked.Set(query)
	if err != nil {
		query = ""
	}
	k.query = append(k.query[:0], query...)
	k.revision.clear()
	k.startRound(k.query)
	if err == nil && len(k.terms.list) == 0 {
		return ErrEmpty // only quotes
	}
	return err
}

func (k *Ranking) startRound(query []byte) {
	k.terms.set(k.library, query)
	k.countAgain()
}

func (k *Ranking) countAgain() {
	k.round++
	k.counted, k.done, k.Rows = 0, false, k.Rows[:0]
	k.tally = Tally{Damage: k.tally.Damage[:0], parts: k.tally.parts[:0], counts: k.tally.counts[:0]}
}

// Progress returns how many parts Step has counted. It starts again when the query is revised.
func (k *Ranking) Progress() (done, all int) { return k.counted, len(k.library.parts) }

// Damage lists what could not be read, once for each part, in no set order.
func (k *Ranking) Damage() []Damage { return k.tally.Damage }

// Add takes in what one thread has counted.
func (k *Ranking) Add(t *Tally) {
	all := &k.tally
	for _, p := range t.parts {
		p.counts.Start += len(all.counts)
		p.counts.End += len(all.counts)
		all.parts = append(all.parts, p)
	}
	all.counts = append(all.counts, t.counts...)
	all.passedOver |= t.passedOver
	all.Damage = append(all.Damage, t.Damage...)
}

// Part returns the part that Describe reads for the nth best page of a row. It also reads the document's first part.
func (k *Ranking) Part(row, nth int) (part, first int) {
	i := k.tally.parts[k.Rows[row].best+nth].part
	return int(i), int(k.library.parts[i].lead)
}

// Mark reports the matches in plain text, in order, with those that touch or overlap joined. It is for highlighting.
// A term that the text has only at the end of longer words is marked there, since a search may have found it so.
func (k *Ranking) Mark(text []byte, found func(Range)) {
	m := new(matcher)
	var matched uint64
	m.each(&k.terms, text, false, func(hit match) { matched |= 1 << (hit.term % 64) })
	m.endAnyWord = m.passedOver &^ matched
	k.mark(m, text, found)
}

func (k *Ranking) mark(m *matcher, text []byte, found func(Range)) {
	var last Range
	m.each(&k.terms, text, false, func(next match) {
		if last.End > 0 && next.Start > last.End {
			found(last)
			last.End = 0
		}
		if last.End == 0 {
			last.Start = next.Start
		}
		last.End = max(last.End, next.End)
	})
	if last.End > 0 {
		found(last)
	}
}

func (k *Ranking) countParts() {
	k.partsWith = k.partsWith[:0]
	for range k.terms.list {
		k.partsWith = append(k.partsWith, [evidenceCount]int32{})
	}
	for i := range k.tally.counts {
		c := &k.tally.counts[i]
		for e := range evidenceCount {
			if c.has(e) {
				k.partsWith[c.term][e]++
			}
		}
	}
}

// listRows gives each document one row, which has the score of its best part.
func (k *Ranking) listRows(r *Ranker) {
	k.scoreParts(&r.matcher)
	found, parts := k.tally.parts, k.library.parts
	sortBy(len(found), func(i, j int) bool {
		a, b := &found[i], &found[j]
		if parts[a.part].document != parts[b.part].document {
			return parts[a.part].document < parts[b.part].document
		}
		return a.score > b.score || a.score == b.score && a.part < b.part
	}, func(i, j int) { found[i], found[j] = found[j], found[i] })

	rows := k.Rows[:0]
	for i := range found {
		p := &parts[found[i].part]
		if len(rows) == 0 || rows[len(rows)-1].Entry != int(p.document) {
			rows = append(rows, Row{Entry: int(p.document), Pages: 1, best: i, score: found[i].score})
		} else if k.library.page(p) > 0 {
			rows[len(rows)-1].Pages++
		}
		rows[len(rows)-1].Matches += int(found[i].matches)
	}
	sortBy(len(rows), func(i, j int) bool {
		a, b := &rows[i], &rows[j]
		return a.score > b.score || a.score == b.score && a.Entry < b.Entry
	}, func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	k.Rows = rows
	k.leadWithTypedWord()
}

// leadWithTypedWord gives the first row of a one-word query to the best document that has the word as it was typed.
// The others keep their order, since a page that is all about another form is a better answer than a passing mention.
func (k *Ranking) leadWithTypedWord() {
	for i := 0; i < len(k.Rows) && len(k.terms.list) == 1; i++ {
		row := k.Rows[i]
		best := &k.tally.parts[row.best]
		exact := k.tally.counts[best.counts.Start].counts[exactEvidence]
		if exact[inBody]|exact[inHeading]|exact[inTitle] != 0 && k.library.worth(&k.library.parts[best.part]) == one {
			copy(k.Rows[1:], k.Rows[:i])
			k.Rows[0] = row
			return
		}
	}
}

// sortBy is Shell's sort, which takes little code.
func sortBy(n int, before func(i, j int) bool, swap func(i, j int)) {
	gap := 1
	for gap < n/3 {
		gap = 3*gap + 1
	}
	for ; gap > 0; gap /= 3 {
		for i := gap; i < n; i++ {
			for j := i; j >= gap && before(j, j-gap); j -= gap {
				swap(j, j-gap)
			}
		}
	}
}
