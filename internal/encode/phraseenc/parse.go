package phraseenc

import (
	"math"
	"slices"
)

// parser finds the cheapest symbols that spell a run of words.
type parser struct {
	nodes       []node
	transitions *transitions
	best        []arrival
	path        []uint32
}

// arrival is the cheapest way found to the end of a word.
type arrival struct {
	cost    int32
	id      uint32
	context uint8
}

// unusable is the cost of a phrase that has been dropped.
const unusable = 1 << 29

// rarityPenalty is shared among the uses of a phrase, which steers the parse away from those that barely pay.
const rarityPenalty = 4 * bit

// parse spells every page and every phrase afresh, by the present costs.
func (e *encoder) parse() {
	e.setCosts()
	const phrasesPerJob = 256
	jobs := slices.Collect(slices.Chunk(e.phrases, phrasesPerJob))
	inParallel(len(e.pages)+len(jobs), func() func(int) {
		p := &parser{nodes: e.nodes, transitions: &e.transitions}
		return func(job int) {
			if job < len(e.pages) {
				page := &e.pages[job]
				page.symbols = append(page.symbols[:0], p.parse(page.matches, none)...)
				page.recalls = page.recalls[:0]
				return
			}
			for _, id := range jobs[job-len(e.pages)] {
				e.symbols[id].parts = append(e.symbols[id].parts[:0], p.parse(e.matchesOf(id), id)...)
			}
		}
	})
}

// parse returns the cheapest symbols for the words that have these matches. They spell a page, or else the phrase self.
func (p *parser) parse(matches []uint32, self uint32) []uint32 {
	p.best = slices.Grow(p.best[:0], len(matches)+1)[:len(matches)+1]
	best, nodes := p.best, p.nodes
	best[0] = arrival{}
	for i, id := range matches {
		end := i + 1
		found := arrival{cost: math.MaxInt32}
		for id != none {
			n := &nodes[id]
			if start := end - int(n.length); start >= 0 && id != self {
				from := &best[start]
				cost := from.cost + n.cost + int32(p.transitions[from.context][n.class])
				if isFirstPart := start == 0 && self != none; isFirstPart && n.cost < unusable {
					cost /= 2 // phrases are sorted by their first parts, which makes those cheap
				}
				if cost < found.cost {
					found = arrival{cost, id, n.context}
				}
			}
			id = n.shorter
		}
		best[end] = found
	}
	p.path = p.path[:0]
	for end := len(matches); end > 0; end -= int(nodes[best[end].id].length) {
		p.path = append(p.path, best[end].id)
	}
	slices.Reverse(p.path)
	return p.path
}

// setCosts prices each symbol within its class, and unlinks the dropped phrases from the chains of matches.
func (e *encoder) setCosts() {
	// An unused symbol keeps a little weight, so that the parse can come back to it.
	const perUse, perFirstPart, unused = 8, 2, 1
	weight := func(s *symbol) int { return perUse*int(s.uses+s.recalled) + perFirstPart*int(s.firsts) + unused }
	var totals [256]int
	for id := range e.symbols {
		if s := &e.symbols[id]; !s.dropped {
			totals[e.nodes[id].class] += weight(s)
		}
	}
	for id := range e.symbols {
		s, n := &e.symbols[id], &e.nodes[id]
		for n.shorter != none && e.symbols[n.shorter].dropped {
			n.shorter = e.nodes[n.shorter].shorter
		}
		if s.dropped {
			n.cost = unusable
			continue
		}
		n.cost = log2(totals[n.class]) - log2(weight(s))
		if n.length > 1 {
			n.cost += rarityPenalty / max(s.uses+s.firsts, 1)
		}
	}
}
