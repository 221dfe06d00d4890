package phraseenc

import "slices"

// adopt makes phrases of the merges that are used more than once, and adjusts the counts of all symbols.
func (e *encoder) adopt(l *learner, passages []passage) {
	old := int32(len(e.nodes))
	for _, p := range passages {
		for _, s := range p.symbols {
			e.symbols[s].uses--
		}
	}
	uses := l.counts
	for _, m := range l.merges {
		uses[m.left]++
		uses[m.right]++
	}
	for s := range old {
		e.symbols[s].uses = max(e.symbols[s].uses+uses[s], 0)
	}
	ids := make([]uint32, len(l.merges)) // zero for a merge that is spelled out in its one user
	var spell func(parts []uint32, s int32) []uint32
	spell = func(parts []uint32, s int32) []uint32 {
		if s < old {
			return append(parts, uint32(s))
		} else if id := ids[s-old]; id != 0 {
			return append(parts, id)
		}
		return spell(spell(parts, l.merges[s-old].left), l.merges[s-old].right)
	}
	count := 0
	for _, n := range uses[old:] {
		if n > 1 {
			count++
		}
	}
	added := make([]placed, 0, count)
	e.symbols = slices.Grow(e.symbols, count)
	e.nodes = slices.Grow(e.nodes, count)
	for i, m := range l.merges {
		if s := old + int32(i); uses[s] > 1 {
			ids[i] = e.addPhrase(spell(nil, s), uses[s])
			added = append(added, placed{m.position, ids[i]})
		}
	}
	e.setOrigins(added, passages)
	e.sortPhrases()
}

// placed is a new phrase, and one position that it had in the learner's text.
type placed struct {
	position int32
	id       uint32
}

// setOrigins turns the positions of new phrases into places in the pages.
func (e *encoder) setOrigins(added []placed, passages []passage) {
	slices.SortFunc(added, func(a, b placed) int { return int(a.position - b.position) })
	position := int32(0)
	for _, p := range passages {
		position++ // the separator
		at := p.origin
		for _, s := range p.symbols {
			for ; len(added) > 0 && added[0].position == position; added = added[1:] {
				e.symbols[added[0].id].origin = at
			}
			position++
			at.word += int32(e.nodes[s].length)
		}
	}
}
