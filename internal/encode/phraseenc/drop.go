package phraseenc

import (
	"slices"

	"github.com/sheaf/sheaf/internal/decode/phrase"
)

// count finds how each symbol is used by the pages and the phrases, and drops the phrases that are not.
func (e *encoder) count() {
	for id := range e.symbols {
		s := &e.symbols[id]
		s.uses, s.firsts, s.recalled = 0, 0, 0
	}
	for p := range e.pages {
		for step := range e.pages[p].steps {
			if s := &e.symbols[step.id]; step.recall == 0 {
				s.uses++
			} else {
				s.recalled++
			}
		}
	}
	for _, id := range slices.Backward(e.phrases) {
		s := &e.symbols[id]
		s.dropped = s.uses+s.firsts == 0
		if !s.dropped {
			e.symbols[s.parts[0]].firsts++
			for _, part := range s.parts[1:] {
				e.symbols[part].uses++
			}
		}
	}
	e.sortPhrases()
}

const (
	phraseCost   = 16 * bit // to state a phrase's first part and length, and for thinning the odds of every other symbol
	recallSaving = 2 * bit  // when a recall is of one phrase and not of its parts
)

// dropUnprofitable drops the phrases that cost more to define than they save. Their users must then be parsed again.
func (e *encoder) dropUnprofitable() {
	var totals [256]int
	total := 1
	for id, s := range e.symbols {
		if !s.dropped {
			totals[e.nodes[id].class] += int(s.uses)
			total += int(s.uses)
		}
	}
	// costs holds what it takes to name a symbol within its class, or its parts if it is dropped.
	costs := make([]int32, len(e.symbols))
	heads := make([]int32, len(e.symbols)) // the share of that which is free at the start of a phrase
	within := func(id uint32, extra int32) int32 {
		return log2(totals[e.nodes[id].class]+1) - log2(max(e.symbols[id].uses+extra, 1))
	}
	for id := range e.words {
		costs[id] = within(uint32(id), 0)
		heads[id] = costs[id]
	}
	for _, id := range e.phrases {
		s := &e.symbols[id]
		whole := 0 // the cost of naming all of its parts
		for i, part := range s.parts {
			whole += int(costs[part])
			if p := &e.symbols[part]; !p.dropped && s.uses > 1 {
				// Without the phrase its parts would be more common, and so cheaper.
				whole -= int(costs[part] - within(part, s.uses/2))
			}
			if i > 0 {
				whole += int(e.transitions[e.nodes[s.parts[i-1]].context][e.nodes[part].class])
			}
		}
		own := within(id, 0)
		tail := whole - int(heads[s.parts[0]]) // the cost of defining it
		saving := int(s.uses)*(whole-int(own)) + int(s.firsts-1)*tail + int(s.recalled)*recallSaving - phraseCost
		if first := s.parts[0]; e.nodes[first].class != e.nodes[id].class {
			saving += int(s.uses) * int(log2(totals[e.nodes[id].class]+1)-log2(totals[e.nodes[first].class]+1))
		}
		costs[id], heads[id] = own, own
		usedOnce := s.uses+s.firsts < 2 && s.recalled == 0
		if saving <= 0 || usedOnce {
			s.dropped = true
			costs[id] = int32(whole)
			heads[id] = heads[s.parts[0]]
		}
	}
	e.passUsesToParts()
	e.sortPhrases()
}

// passUsesToParts counts each use of a dropped phrase as a use of its parts.
func (e *encoder) passUsesToParts() {
	for _, id := range slices.Backward(e.phrases) {
		if s := &e.symbols[id]; s.dropped {
			first := &e.symbols[s.parts[0]]
			first.uses += s.uses
			first.firsts += s.firsts - 1
			first.recalled += s.recalled
			for _, part := range s.parts[1:] {
				e.symbols[part].uses += s.uses + s.firsts - 1
			}
		}
	}
}

// dropExcess drops phrases, the longest first, until the rest fit the decoder's limits, and reports whether it
// had to. If so the pages must be parsed again.
func (e *encoder) dropExcess() bool {
	parts := 0
	for i, id := range e.phrases {
		parts += len(e.symbols[id].parts)
		if parts > phrase.MaxParts || len(e.words)+i >= phrase.MaxSymbols {
			// Go a little further, since the next parse will differ.
			for _, id := range e.phrases[i-i/64:] {
				e.symbols[id].dropped = true
			}
			e.sortPhrases()
			return true
		}
	}
	return false
}

// flatten spells out the parts that would nest a phrase too deeply.
func (e *encoder) flatten() {
	depths := make([]uint8, len(e.symbols))
	for _, id := range e.phrases {
		s := &e.symbols[id]
		for i := 0; i < len(s.parts); {
			if part := s.parts[i]; depths[part] == phrase.MaxDepth {
				s.parts = slices.Replace(s.parts, i, i+1, e.symbols[part].parts...)
			} else {
				depths[id] = max(depths[id], depths[part]+1)
				i++
			}
		}
	}
}
