package phraseenc

import "math/bits"

// maxStates bounds the automaton, and so the memory that it takes.
const maxStates = 8 << 20

// automaton finds the longest phrase that ends at each word, after Aho and Corasick's "Efficient String Matching".
// Its first states are the words.
type automaton struct {
	edges  []edge // a hash table
	states []state
}

type edge struct{ from, word, to uint32 }

type state struct {
	fallback uint32 // the state of the longest proper suffix
	longest  uint32 // the longest symbol that ends here
	filter   uint32 // a bit for each edge, by its word, which saves most lookups that would fail
}

func filterBit(word uint32) uint32 { return 1 << (word * golden32 >> 27) }

// find returns an edge, or the empty slot where it belongs.
func (a *automaton) find(from, word uint32) *edge {
	i, _ := bits.Mul64((uint64(from)<<32|uint64(word))*golden64, uint64(len(a.edges)))
	for {
		if e := &a.edges[i]; e.to == 0 || e.from == from && e.word == word {
			return e
		}
		i++
		if i == uint64(len(a.edges)) {
			i = 0
		}
	}
}

// step returns the state that a word leads to.
func (a *automaton) step(from, word uint32) uint32 {
	for mask := filterBit(word); from != none; from = a.states[from].fallback {
		if a.states[from].filter&mask != 0 {
			if to := a.find(from, word).to; to != 0 {
				return to
			}
		}
	}
	return word
}

// match finds at each word of each page the longest symbol that ends there, and links each phrase to the next
// shorter one. It drops a phrase that is spelled like another.
func (e *encoder) match() {
	lastWords := make([]uint32, len(e.symbols))
	for id := range lastWords {
		lastWords[id] = e.symbols[id].lastWord
	}
	a := e.newAutomaton(lastWords)
	forEach(len(e.pages), func(p int) {
		at := uint32(none)
		for i, s := range e.pages[p].matches {
			at = a.step(at, lastWords[s])
			e.pages[p].matches[i] = a.states[at].longest
		}
	})
	e.sortPhrases()
}

func (e *encoder) newAutomaton(lastWords []uint32) *automaton {
	type walker struct {
		id, state uint32
		rest      []uint32
	}
	walkers := make([]walker, 0, len(e.phrases))
	size := 0
	for _, id := range e.phrases {
		words := e.matchesOf(id)
		if size+len(words) > maxStates {
			e.symbols[id].dropped = true
			continue
		}
		size += len(words) - 1
		walkers = append(walkers, walker{id, lastWords[words[0]], words[1:]})
	}
	a := &automaton{make([]edge, size+size/4+1), make([]state, len(e.words), len(e.words)+size)}
	for word := range a.states {
		a.states[word] = state{fallback: none, longest: uint32(word)}
	}
	// All phrases advance by a word at a time, so that every fallback is complete before it is needed.
	for len(walkers) > 0 {
		going := walkers[:0]
		for _, w := range walkers {
			word := lastWords[w.rest[0]]
			next := a.find(w.state, word)
			if next.to == 0 {
				fallback := a.step(a.states[w.state].fallback, word)
				*next = edge{w.state, word, uint32(len(a.states))}
				a.states[w.state].filter |= filterBit(word)
				a.states = append(a.states, state{fallback: fallback, longest: a.states[fallback].longest})
			}
			if len(w.rest) > 1 {
				going = append(going, walker{w.id, next.to, w.rest[1:]})
				continue
			}
			end := &a.states[next.to]
			if isDuplicate := e.nodes[end.longest].length == e.nodes[w.id].length; isDuplicate {
				e.symbols[end.longest].uses += e.symbols[w.id].uses
				e.symbols[w.id].dropped = true
			} else {
				e.nodes[w.id].shorter = end.longest
				end.longest = w.id
			}
		}
		walkers = going
	}
	return a
}
