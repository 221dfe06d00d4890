package search

import "github.com/sheaf/sheaf/internal/decode/container"

// Ranker does the work of ranked searches in one Library. It belongs to one thread, and keeps its buffers.
type Ranker struct {
	library *Library
	reader  *container.Reader
	matcher matcher

	// sifter has marked the dictionary for this round of this ranking.
	sifter      Searcher
	siftedFor   *Ranking
	siftedRound int

	prose    prose  // of a part that is not kept
	source   []byte // of a part that is not HTML
	html     htmlReader
	lastHTML *part // what html has read last

	name     []byte       // of the document that is being counted
	named    []match      // in that name
	counts   []termCounts // of each term, in the part that is being counted
	passages passageFinder
}

// NewRanker returns a Ranker that reads with r, which nothing else may use.
func NewRanker(l *Library, r *container.Reader) *Ranker {
	k := &Ranker{library: l, reader: r}
	k.sifter.sieve.reader, k.html.names = r, l.entities
	k.sifter.sieve.markInside = k.markInside
	return k
}

// Step counts one more part, and reports whether the ranking is complete. It is the whole search for one thread.
// Several threads call Count, Ranking.Add and EndRound instead.
func (r *Ranker) Step(k *Ranking) (done bool) {
	if k.counted < len(r.library.parts) {
		r.Count(k, k.counted, &k.tally)
		k.counted++
		return false
	}
	return k.done || r.EndRound(k)
}

// EndRound follows the count of every part. It reports whether the ranking is complete. If it is not, the query
// has been revised because a word is nowhere in the archive, and every part must be counted again.
func (r *Ranker) EndRound(k *Ranking) (done bool) {
	k.countParts()
	if k.revise(r) {
		return false
	}
	k.listRows(r)
	k.done = true
	return true
}

// Expect announces that the parts from first up to end will be counted. A codec is quicker with several pages at a time.
func (r *Ranker) Expect(first, end int) {
	l := r.library
	if l.parts[first].kept != nil {
		return
	}
	r.turnTo(&l.pieces(&l.parts[first])[0])
	pieces := func(i int) []container.Piece { return l.pieces(&l.parts[i]) }
	r.reader.Expect(container.Tasks{Count: len(l.parts), Pieces: pieces}, first, end)
}

// Count adds a part's matches to a tally.
func (r *Ranker) Count(k *Ranking, index int, t *Tally) {
	p := &r.library.parts[index]
	r.matcher.language, r.matcher.passedOver = r.library.language(p), 0
	r.matchName(k, index)
	mustRead := len(r.named) > 0 || p.kept != nil || p.keep && r.library.ReadAll || len(k.terms.sifted.letters) == 0
	if !mustRead && !r.mayMatch(k, p) {
		return
	}
	text, err := r.read(index)
	if err != nil {
		t.Damage = append(t.Damage, Damage{int(p.document), err})
	}
	r.counts = r.counts[:0]
	for i := range k.terms.list {
		r.counts = append(r.counts, termCounts{term: int32(i)})
	}
	matches, zonesPassed := 0, 0
	r.matcher.each(&k.terms, text.text, text.html, func(m match) {
		z, zoneLength := text.zoneAt(m.Start, &zonesPassed)
		r.counts[m.term].add(m, z, zoneLength, text.opensBlock(m.Start), len(r.counts))
		matches++
	})
	// A name is as weak a sign as a link, but it finds a document whose text lacks the word.
	for _, m := range r.named {
		if c := &r.counts[m.term]; !c.has(compoundEvidence) {
			c.add(m, inLink, 0, false, len(r.counts))
			matches++
		}
	}
	t.passedOver |= r.matcher.passedOver
	if matches == 0 {
		return
	}
	found := partCounts{part: int32(index), length: int32(len(text.text)), foreign: text.foreign, matches: int32(matches)}
	found.counts.Start = len(t.counts)
	for i := range r.counts {
		if r.counts[i].has(compoundEvidence) {
			t.counts = append(t.counts, r.counts[i])
		}
	}
	found.counts.End = len(t.counts)
	t.parts = append(t.parts, found)
}

// matchName finds the terms in the name of a document, if the part is its first.
func (r *Ranker) matchName(k *Ranking, index int) {
	r.named = r.named[:0]
	if p := &r.library.parts[index]; int(p.lead) == index {
		r.name = append(r.name[:0], ownName(r.library.entries[p.document].Name)...)
		r.matcher.each(&k.terms, r.name, false, func(m match) { r.named = append(r.named, m) })
	}
}

// ownName returns what tells a file from its neighbours: its name without folders or extension, or the folder of an index.
func ownName(name string) string {
	start, end := len(name), len(name)
	for ; start > 0 && name[start-1] != '/'; start-- {
		if name[start-1] == '.' && end == len(name) {
			end = start - 1
		}
	}
	if name[start:end] != "index" || start == 0 {
		return name[start:end]
	}
	end = start - 1
	for start = end; start > 0 && name[start-1] != '/'; {
		start--
	}
	return name[start:end]
}

// markInside returns the marks of the terms that start within a run of letters.
func (r *Ranker) markInside(run []unit) (marks uint64) {
	for i := range r.siftedFor.terms.list {
		t := &r.siftedFor.terms.list[i]
		for at := 1; at < len(run) && t.inner; at++ {
			if run[at] == t.root.letters[0] {
				marks |= r.sifter.sieve.markStretch(0, run[at:], t.sifted)
			}
		}
	}
	return marks
}

func (r *Ranker) mayMatch(k *Ranking, p *part) bool {
	if r.siftedFor != k || r.siftedRound != k.round {
		r.siftedFor, r.siftedRound = k, k.round
		r.sifter.sieve.query = &k.terms.sifted
		r.sifter.Reset()
	}
	r.sifter.pages = r.library.pieces(p)
	return r.sifter.fileMayMatch()
}

// read returns a part's prose, which lasts until the next call. With an error, it lacks the damaged pages.
func (r *Ranker) read(index int) (text *prose, err error) {
	p := &r.library.parts[index]
	if p.kept != nil {
		return p.kept, nil
	}
	if p.syntax == htmlText {
		err = r.readHTML(index)
	} else {
		r.source = r.source[:0]
		err = r.eachPage(p, func(page []byte) { r.source = append(r.source, page...) })
		r.prose.clear(false)
		r.prose.readText(r.source, p.syntax, r.library.pieces(p)[0].Number == 1)
	}
	if p.keep && err == nil {
		p.kept = r.prose.clone()
	}
	return &r.prose, err
}

// readHTML first goes over the parts of the page before this one, unless it has just read them:
// only they can tell whether this one starts inside a tag or a script.
func (r *Ranker) readHTML(index int) (err error) {
	parts := r.library.parts
	from := index
	for from > int(parts[index].lead) && r.lastHTML != &parts[from-1] {
		from--
	}
	if from == int(parts[index].lead) {
		r.html.markup = markup{}
	}
	for i := from; i <= index; i++ {
		r.prose.clear(true)
		r.html.start(&r.prose)
		err = r.eachPage(&parts[i], r.html.add)
	}
	r.html.finish()
	r.lastHTML = &parts[index]
	return err
}

// turnTo comes before the reader is used without the sieve: with another dictionary, it loses the marks of the one before.
func (r *Ranker) turnTo(p *container.Piece) {
	if p.Dictionary != r.sifter.sieve.marked {
		r.sifter.Reset()
	}
}

// eachPage goes on after a damaged page, and returns the last error.
func (r *Ranker) eachPage(p *part, use func(text []byte)) (damage error) {
	pieces := r.library.pieces(p)
	for i := range pieces {
		r.turnTo(&pieces[i])
		if page, err := r.reader.Page(&pieces[i]); err != nil {
			damage = err
		} else {
			use(page.Text)
		}
	}
	return damage
}
