package phraseenc

import (
	"slices"
	"unicode/utf8"

	"github.com/sheaf/sheaf/internal/decode/phrase"
)

// transitions holds the cost of each class in each context.
type transitions [phrase.MaxClasses][phrase.MaxClasses]int16

// side is one half of the clustering: symbols into classes by what comes before them, or into contexts by what
// comes after. A rare symbol has no say, and goes with its owner: the part at that end of it, or for a word the
// group of rare words that start alike.
type side struct {
	owners   []uint32 // for each symbol, an index into members
	members  []member
	partners []uint32 // for each member in turn, the other side's members that it stands beside
	clusters []uint8  // for each member
	count    int      // of clusters
}

type member struct {
	id         uint32 // none for a group of words
	start, end int32  // in partners
	usual      uint32 // the member whose cluster is the cheapest to state
}

const (
	// A rarer word or phrase is not a member.
	minWordUses, minUsesForClass = 6, 12
	// What it costs to give a member other than its usual cluster. A common phrase states its context anyway.
	wordPenalty, phraseClassPenalty = 8 * bit, 12 * bit
	// stepsPerTransition is the text that pays for one entry in the table of transitions.
	stepsPerTransition = 48
	// With more than quickClasses, reading that table is much of the time that one page takes to open, and it crowds
	// the processor's cache. So the plan may ask more text for each further entry.
	quickClasses = 48
)

// Rare words are grouped by their first byte, so that a group's words are together in the sorted list.
const (
	punctuation = iota
	numerals
	capitalized
	inSmallLetters
	otherAlphabets // Greek, Cyrillic, Arabic, accented Latin
	signsAndKana
	hanCharacters
	otherScripts
	wordGroups
)

func wordGroup(word string) uint32 {
	const firstHanLead, firstLeadAfterHan = 0xe4, 0xea // in UTF-8
	switch {
	case word == "" || !phrase.Spaced(word[0]) && word[0] < utf8.RuneSelf:
		return punctuation
	case isDigit(word[0]):
		return numerals
	case isCapital(word[0]):
		return capitalized
	case isSmall(word[0]):
		return inSmallLetters
	case phrase.Spaced(word[0]):
		return otherAlphabets
	case word[0] < firstHanLead:
		return signsAndKana
	case word[0] < firstLeadAfterHan:
		return hanCharacters
	}
	return otherScripts
}

// newSide chooses the members. end picks a phrase's first or last part.
func (e *encoder) newSide(count int, end func(parts []uint32) uint32, minPhraseUses int32, cluster func(node) uint8) *side {
	s := &side{owners: make([]uint32, len(e.symbols)), count: count}
	weights := make([]int32, len(e.symbols))
	for _, id := range slices.Backward(e.phrases) {
		if p := &e.symbols[id]; p.uses < minPhraseUses {
			weights[end(p.parts)] += weights[id] + p.uses + p.recalled
		}
	}
	add := func(id, usual uint32, cluster uint8) uint32 {
		s.members = append(s.members, member{id: id, usual: usual})
		s.clusters = append(s.clusters, cluster)
		return uint32(len(s.members) - 1)
	}
	for group := range uint32(wordGroups) {
		add(none, group, 0)
	}
	for id, word := range e.words {
		s.owners[id] = wordGroup(word)
		if w := &e.symbols[id]; weights[id]+w.uses+w.recalled >= minWordUses {
			s.owners[id] = add(uint32(id), s.owners[id], cluster(e.nodes[id]))
		} else {
			s.clusters[s.owners[id]] = cluster(e.nodes[id])
		}
	}
	for _, id := range e.phrases {
		p := &e.symbols[id]
		s.owners[id] = s.owners[end(p.parts)]
		if p.uses >= minPhraseUses {
			s.owners[id] = add(id, s.owners[id], cluster(e.nodes[id]))
		}
	}
	return s
}

// neighbours yields each symbol that is coded in the context of another, after that other.
func (e *encoder) neighbours(yield func(before, id uint32) bool) {
	for p := 0; p < len(e.pages); p += 1 + len(e.pages)/e.plan.clusterPages {
		for step := range e.pages[p].steps {
			if step.before != none && !yield(step.before, step.id) {
				return
			}
		}
	}
	for _, id := range e.phrases {
		parts := e.symbols[id].parts
		for i, part := range parts[1:] {
			if !yield(parts[i], part) {
				return
			}
		}
	}
}

// cluster improves the classes and contexts by so many rounds of k-means, and prices the transitions.
func (e *encoder) cluster(rounds int) {
	fresh := e.classes == 0
	if fresh {
		e.chooseClassCount()
	}
	classes := e.newSide(e.classes, func(p []uint32) uint32 { return p[0] }, minUsesForClass, func(n node) uint8 { return n.class })
	contexts := e.newSide(e.contexts, func(p []uint32) uint32 { return p[len(p)-1] }, minUsesForContext, func(n node) uint8 { return n.context })
	forEach(2, func(i int) {
		if i == 0 {
			e.link(contexts, classes, false)
		} else {
			e.link(classes, contexts, true)
		}
	})
	const firstClass, firstContext = 0, 1 // context 0 is kept for the start of a page
	if fresh {
		classes.seed(firstClass)
		contexts.seed(firstContext)
	}
	for range rounds {
		contexts.improve(classes, firstContext, 0)
		classes.improve(contexts, firstClass, phraseClassPenalty)
	}
	for id := range e.nodes {
		e.nodes[id].class = classes.clusters[classes.owners[id]]
		e.nodes[id].context = contexts.clusters[contexts.owners[id]]
	}
	costs := contexts.costs(classes)
	for context := range e.contexts {
		for class := range e.classes {
			e.transitions[context][class] = int16(costs[class*contexts.count+context])
		}
	}
}

// chooseClassCount sizes the model to the text, whose size must pay for the table of transitions.
func (e *encoder) chooseClassCount() {
	steps := 0
	for _, s := range e.symbols {
		steps += int(s.uses + s.recalled)
	}
	paysForMore := func() bool {
		price := stepsPerTransition
		if e.classes >= quickClasses {
			price = e.plan.stepsPerSlowTransition
		}
		return e.classes*e.classes*price < steps
	}
	e.classes = 2
	for e.classes < e.plan.maxClasses && paysForMore() {
		e.classes++
	}
	e.contexts = e.classes + 1 // the first is that of a page's start
}

// link lists the partners of each member of s, which come before it or else after it.
func (e *encoder) link(s, other *side, partnerFirst bool) {
	for own, partner := range e.neighbours {
		if partnerFirst {
			own = partner
		}
		s.members[s.owners[own]].end++
	}
	at := int32(0)
	for i := range s.members {
		m := &s.members[i]
		count := m.end
		m.start, m.end = at, at
		at += count
	}
	s.partners = make([]uint32, at)
	for own, partner := range e.neighbours {
		if partnerFirst {
			own, partner = partner, own
		}
		m := &s.members[s.owners[own]]
		s.partners[m.end] = other.owners[partner]
		m.end++
	}
}
