package phraseenc

import (
	"slices"

	"github.com/sheaf/sheaf/internal/decode/phrase"
)

// maxPhraseWords keeps a phrase within phrase.MaxPhrase bytes, whatever its words.
const maxPhraseWords = phrase.MaxPhrase / (phrase.MaxWord + 1)

// passage is a run of symbols to learn from, and the place where its words stand.
type passage struct {
	origin  origin
	symbols []uint32
}

// learner merges pairs of neighbours, the commonest first, after Larsson and Moffat's "Off-Line
// Dictionary-Based Compression".
//
// All occurrences of a pair arise at once, when the newer of its symbols is made, and later they can only vanish.
// So a pair keeps a plain list of positions, which is checked when its turn comes, and nothing is counted twice.
type learner struct {
	// text holds a symbol, a separator between passages, or minus the length of a hole at both ends of that hole.
	text    []int32
	pageAt  []int32  // for every pageGrain positions
	counts  []int32  // by symbol: its occurrences in text
	lengths []uint16 // by symbol: its words
	merges  []merge
	queue   [][]pair // by the logarithm of the weight
	top     int      // no pair waits higher in the queue

	// Scratch space of queuePairs.
	tallies  []int32 // by symbol
	touched  []int32 // the symbols whose tally is not zero
	nearby   []int32 // where each pair starts
	partners []int32 // and its other symbol
}

const (
	separator = 1<<31 - 1
	pageGrain = 32
)

type pair struct {
	left, right int32
	positions   []int32
}

type merge struct{ left, right, position int32 }

// learn adds the phrases that the passages repeat.
func (e *encoder) learn(passages []passage) {
	l := e.newLearner(passages)
	l.queueFirstPairs()
	l.mergeAll()
	e.adopt(l, passages)
}

func (e *encoder) newLearner(passages []passage) *learner {
	l := &learner{queue: make([][]pair, 64*queueSteps), counts: make([]int32, len(e.nodes)), tallies: make([]int32, len(e.nodes))}
	for _, n := range e.nodes {
		l.lengths = append(l.lengths, n.length)
	}
	size := 1
	for _, p := range passages {
		size += len(p.symbols) + 1
	}
	l.text = append(make([]int32, 0, size), separator)
	for _, p := range passages {
		for _, s := range p.symbols {
			l.text = append(l.text, int32(s))
			l.counts[s]++
		}
		l.text = append(l.text, separator)
		for len(l.pageAt)*pageGrain < len(l.text) {
			l.pageAt = append(l.pageAt, p.origin.page)
		}
	}
	return l
}

// mergeAll empties the queue from the top. A pair that has become rarer while it waited goes back in, lower down.
func (l *learner) mergeAll() {
	for l.top > 0 && len(l.merges) < maxMerges {
		waiting := l.queue[l.top]
		if len(waiting) == 0 {
			l.queue[l.top] = nil
			l.top--
			continue
		}
		p := waiting[len(waiting)-1]
		waiting[len(waiting)-1] = pair{}
		l.queue[l.top] = waiting[:len(waiting)-1]
		p.positions = l.stillThere(p)
		if rank := l.rank(p); rank >= l.top {
			l.merge(p)
		} else if rank > 0 {
			l.queue[rank] = append(l.queue[rank], p)
		}
	}
}

const (
	maxMerges  = 4 << 20
	queueSteps = 8 // to an octave
	// A repeat within a page is worth less than the first occurrence there, since the page can recall it.
	pageWeight, repeatWeight = 16, 6
)

// queueFirstPairs sorts the positions by their symbols, and queues the pairs that each symbol starts.
func (l *learner) queueFirstPairs() {
	ends := make([]int32, len(l.counts))
	sum := int32(0)
	for s, n := range l.counts {
		ends[s] = sum
		sum += n
	}
	positions := make([]int32, sum)
	for i, s := range l.text {
		if s != separator {
			positions[ends[s]] = int32(i)
			ends[s]++
		}
	}
	for s, n := range l.counts {
		own := positions[ends[s]-n : ends[s]]
		l.queuePairs(int32(s), own, true, own)
	}
}

// next returns the position of the symbol after the one at i, past any hole.
func (l *learner) next(i int32) int32 {
	if s := l.text[i+1]; s < 0 {
		return i + 1 - s
	}
	return i + 1
}

func (l *learner) previous(i int32) int32 {
	if s := l.text[i-1]; s < 0 {
		return i - 1 + s
	}
	return i - 1
}

// queuePairs queues the pairs that s, at these positions, makes with what comes after it or else before it.
// Their positions go into room, which may be positions itself, or nil for new memory.
func (l *learner) queuePairs(s int32, positions []int32, after bool, room []int32) {
	l.findPartners(s, positions, after)
	lists := l.groupByPartner(s, room)
	start := int32(0)
	for _, partner := range l.touched {
		end := l.tallies[partner]
		l.tallies[partner] = 0
		if end == noList {
			continue
		}
		p := pair{partner, s, lists[start:end]}
		if after {
			p.left, p.right = s, partner
		}
		start = end
		if rank := l.rank(p); rank > 0 {
			l.queue[rank] = append(l.queue[rank], p)
			l.top = max(l.top, rank)
		}
	}
}

// findPartners lists and counts the symbols that stand after s at these positions, or else before it.
func (l *learner) findPartners(s int32, positions []int32, after bool) {
	l.touched = l.touched[:0]
	l.nearby = slices.Grow(l.nearby[:0], len(positions))
	l.partners = slices.Grow(l.partners[:0], len(positions))
	for _, i := range positions {
		var partner int32
		if after {
			partner = l.text[l.next(i)]
		} else {
			i = l.previous(i)
			partner = l.text[i]
		}
		foundFromOtherSide := partner == s && !after
		if partner == separator || foundFromOtherSide {
			continue
		}
		if l.tallies[partner] == 0 {
			l.touched = append(l.touched, partner)
		}
		l.tallies[partner]++
		l.nearby = append(l.nearby, i)
		l.partners = append(l.partners, partner)
	}
}

// noList is the tally of a partner whose pair is too rare or too long to be merged.
const noList = -1

// groupByPartner sorts the positions of the pairs by their partners, into lists or else new memory.
// It leaves each partner's tally as where its positions end.
func (l *learner) groupByPartner(s int32, lists []int32) []int32 {
	size := int32(0)
	for _, partner := range l.touched {
		n := l.tallies[partner]
		l.tallies[partner] = noList
		if n > 1 && l.lengths[s]+l.lengths[partner] <= maxPhraseWords {
			l.tallies[partner] = size
			size += n
		}
	}
	if lists == nil {
		lists = make([]int32, size)
	}
	for j, partner := range l.partners {
		if at := l.tallies[partner]; at != noList {
			lists[at] = l.nearby[j]
			l.tallies[partner]++
		}
	}
	return lists
}

// stillThere filters a pair's positions down to those where it can be merged.
func (l *learner) stillThere(p pair) []int32 {
	kept, taken := p.positions[:0], int32(0)
	for _, i := range p.positions {
		if l.text[i] == p.left && i != taken {
			if j := l.next(i); l.text[j] == p.right {
				kept = append(kept, i)
				taken = j // in "aaa", the second a cannot also start a pair
			}
		}
	}
	return kept
}

// rank returns the place in the queue for a pair, or zero if it is not worth merging.
func (l *learner) rank(p pair) int {
	n := len(p.positions)
	if n < 2 {
		return 0
	}
	pages, last := 0, int32(-1)
	for _, i := range p.positions {
		if page := l.pageAt[i/pageGrain]; page != last {
			pages++
			last = page
		}
	}
	weight := pageWeight*pages + repeatWeight*(n-pages)
	if weight < 2*pageWeight {
		return 0
	}
	return int(log2(weight)) * queueSteps / bit
}

// merge makes a new symbol of a pair, wherever that stands.
func (l *learner) merge(p pair) {
	s, n := int32(len(l.counts)), int32(len(p.positions))
	l.merges = append(l.merges, merge{p.left, p.right, p.positions[0]})
	l.counts = append(l.counts, n)
	l.tallies = append(l.tallies, 0)
	l.lengths = append(l.lengths, l.lengths[p.left]+l.lengths[p.right])
	l.counts[p.left] -= n
	l.counts[p.right] -= n
	for _, i := range p.positions {
		j := l.next(i)
		end := l.next(j)
		hole := end - (i + 1)
		l.text[i] = s
		l.text[j] = -1 // no longer a symbol, for the lists that still have this position
		l.text[i+1], l.text[end-1] = -hole, -hole
	}
	l.queuePairs(s, p.positions, true, nil)
	l.queuePairs(s, p.positions, false, p.positions)
}
