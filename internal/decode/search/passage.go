package search

// passageFinder chooses the passage of a part that best fits a query. It keeps its buffer.
type passageFinder struct{ matches []placedMatch }

type placedMatch struct {
	Range
	term    int
	zone    zone
	section int // or -1 before the first
	worth   int64
}

const (
	// passageLength is how far from a passage's first match the others may start, in bytes.
	passageLength = 160
	// These bound the work on a part that is full of matches.
	maxPlacedMatches, maxPassageMatches = 1 << 15, 16
	// A term that a passage has already counts for so many times less.
	repeatDivisor = 8
)

// What a match is worth to a passage, in tenths. A result shows its title anyway.
var (
	zoneTenths = [zoneCount]int64{inBody: 10, inLink: 3, inHeading: 15, inTitle: 1}
	formTenths = [formCount]int64{exactForm: 10, stemmedForm: 8, distantForm: 6, prefixForm: 4, compoundForm: 3}
)

// best returns the first match of the best passage. A passage is worth its own matches and those in the heading of
// its section, so the text under a heading that fits comes before the same words elsewhere.
func (f *passageFinder) best(k *Ranking, m *matcher, p *prose) placedMatch {
	f.place(k, m, p)
	best, bestWorth := placedMatch{section: -1}, int64(-1)
	section, headingWorth := -1, int64(0)
	for i := range f.matches {
		first := &f.matches[i]
		worth := f.worthFrom(i)
		if first.section != section {
			section, headingWorth = first.section, 0
		}
		if first.zone == inHeading {
			headingWorth = max(headingWorth, worth)
		} else {
			worth += headingWorth
		}
		if worth > bestWorth {
			best, bestWorth = *first, worth
		}
	}
	return best
}

func (f *passageFinder) place(k *Ranking, m *matcher, p *prose) {
	f.matches = f.matches[:0]
	zonesPassed, section := 0, -1
	m.each(&k.terms, p.text, p.html, func(found match) {
		if len(f.matches) == maxPlacedMatches {
			return
		}
		for section+1 < len(p.sections) && p.sections[section+1].heading.Start <= found.Start {
			section++
		}
		z, zoneLength := p.zoneAt(found.Start, &zonesPassed)
		worth := k.rarity(found.term, stemmedEvidence) * zoneTenths[z] * formTenths[found.form] * int64(found.inARow)
		if z == inHeading { // up to twice as much, if the heading says nothing else
			worth += worth * int64(min(found.End-found.Start, zoneLength)) / int64(max(zoneLength, 1))
		}
		f.matches = append(f.matches, placedMatch{found.Range, found.term, z, section, worth})
	})
}

// worthFrom adds up the passage that starts with a match. It stays within one heading, or within the text under it.
func (f *passageFinder) worthFrom(i int) (worth int64) {
	first := &f.matches[i]
	var seen uint64
	for j := i; j < min(len(f.matches), i+maxPassageMatches); j++ {
		m := &f.matches[j]
		sameKind := m.zone == first.zone || max(m.zone, first.zone) <= inLink
		if m.Start-first.Start > passageLength || m.section != first.section || !sameKind {
			break
		}
		if term := uint64(1) << (m.term % 64); seen&term == 0 {
			seen |= term
			worth += m.worth
		} else {
			worth += m.worth / repeatDivisor
		}
	}
	return worth
}
