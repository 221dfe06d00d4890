package search

import (
	"math/bits"

	"github.com/sheaf/sheaf/internal/decode/container"
)

// The formula is BM25 with a field for each zone: see "The order" in docs/search.md. It is worked in whole numbers,
// as thousandths, so that every processor gives the same order.
const one = 1000

// evidence is a way in which a part can have a term. The first five are the forms of a match.
type evidence uint8

const (
	exactEvidence evidence = iota
	stemmedEvidence
	distantEvidence
	prefixedEvidence
	compoundEvidence
	pairEvidence   // it follows the query's term before it
	phraseEvidence // it ends the whole query, word for word
	evidenceCount
)

// What each kind of evidence is worth. An exact match is evidence of all forms, so it adds up to about one.
// English words have fewer forms than most, so the one that was typed says more.
// In a language whose rules the archive lacks, a word with an English ending is most likely another word.
var (
	englishWorth = [evidenceCount]int64{200, 400, 250, 150, 20, 200, 400}
	usualWorth   = [evidenceCount]int64{150, 300, 450, 100, 20, 200, 400}
	foreignWorth = [evidenceCount]int64{800, 70, 30, 100, 20, 200, 400}
)

const (
	// saturation is the count that earns half of what any count can.
	saturation = 1200
	// lengthShare is how much of a count is taken relative to the length of the part.
	lengthShare = 250
	// linkWorth is low so that tables of contents sink.
	linkWorth = 150
	// The most that a term earns in these places, beside one for the text.
	titleWorth   = 600
	headingWorth = 500
	nameWorth    = 200
	// A match in a title or a heading counts as this many, and as wholeHeading more if it is all that stands there.
	inAnyHeading = 1000
	wholeHeading = 4000
	// A match that opens a paragraph or a row of a table counts as this many: it is often what is defined there.
	openingMatch = 4000
	// assetWorth scales the score of a script or a style sheet, which is seldom what a person looks for.
	assetWorth = 300
	// generatedWorth scales that of a bundle, a search index or a page that repeats the others.
	generatedWorth = 1
	// quotedBonus is more than any score, and so puts the parts that have a phrase in quotes first.
	quotedBonus = 1 << 40
)

// termCounts is how often a part has a term.
type termCounts struct {
	term int32
	// counts is in sixteenths of a match, and stops at its greatest value.
	counts [evidenceCount][zoneCount]uint16
}

const countUnit = 16

func (c *termCounts) has(e evidence) bool { return c.counts[e] != [zoneCount]uint16{} }

// add counts a match of a query with so many terms.
func (c *termCounts) add(m match, z zone, zoneLength int, opensBlock bool, terms int) {
	amount := int64(one)
	if z >= inHeading {
		covered := min((m.End-m.Start)*m.inARow, zoneLength)
		amount = inAnyHeading + wholeHeading*int64(covered)/int64(max(zoneLength, 1))
	} else if z == inBody && opensBlock {
		amount = openingMatch
	}
	last := compoundEvidence
	if m.inARow > 1 {
		last = pairEvidence
		if m.inARow == terms {
			last = phraseEvidence
		}
	}
	for e := evidence(m.form); e <= last; e++ {
		c.counts[e][z] = uint16(min(int64(c.counts[e][z])+amount*countUnit/one, 1<<16-1))
	}
}

// strength returns how strongly a part is about a term, by one kind of evidence. Length is 1 for an average part.
func (c *termCounts) strength(e evidence, length int64) int64 {
	count := func(z zone) int64 { return int64(c.counts[e][z]) * one / countUnit }
	inText := count(inBody) + count(inLink)*linkWorth/one + min(count(inHeading), one) + min(count(inTitle), one)
	return saturate(inText*one/length) + (titleWorth*saturate(count(inTitle))+headingWorth*saturate(count(inHeading)))/one
}

// saturate makes each further match count for less.
func saturate(count int64) int64 { return one * count / (count + saturation) }

// rarity is the inverse document frequency of a kind of evidence: the fewer parts have it, the more it says.
func (k *Ranking) rarity(term int, e evidence) int64 {
	all, having := int64(len(k.library.parts)), int64(k.partsWith[term][e])
	const least = one / 20 // for what every part has
	return max(log2(2*all+2)-log2(2*having+1), least)
}

// log2 is exact at the powers of two, and a straight line between them.
func log2(n int64) int64 {
	whole := int64(bits.Len64(uint64(n)) - 1)
	return whole*one + (n-1<<whole)*one>>whole
}

func (k *Ranking) scoreParts(m *matcher) {
	l := k.library
	// Parts that were skipped have no known length. The mean supposes them as full of markup as those that match.
	var length, size int64
	for i := range k.tally.parts {
		length += int64(k.tally.parts[i].length)
		size += int64(l.parts[k.tally.parts[i].part].size)
	}
	meanLength := max(l.totalSize/int64(max(len(l.parts), 1))*length/max(size, 1), 1)
	var name []byte
	for i := range k.tally.parts {
		found := &k.tally.parts[i]
		p := &l.parts[found.part]
		name, m.language = append(name[:0], l.entries[p.document].Name...), l.language(p)
		found.score = k.scoreName(m, name) + k.scoreText(found, one-lengthShare+lengthShare*int64(found.length)/meanLength)
		found.score = found.score%quotedBonus*l.worth(p)/one + found.score/quotedBonus*quotedBonus
	}
}

func (k *Ranking) scoreText(found *partCounts, length int64) (score int64) {
	worth := &usualWorth
	if k.library.language(&k.library.parts[found.part]).isEnglish {
		worth = &englishWorth
		if found.foreign {
			worth = &foreignWorth
		}
	}
	for i := found.counts.Start; i < found.counts.End; i++ {
		c := &k.tally.counts[i]
		for e := range evidenceCount {
			score += worth[e] * k.rarity(int(c.term), e) * c.strength(e, length) / one
		}
		if k.terms.list[c.term].quoted {
			score += quotedBonus
		}
	}
	return score
}

// scoreName counts each term that the document's name has.
func (k *Ranking) scoreName(m *matcher, name []byte) (score int64) {
	m.each(&k.terms, name, false, func(match) {})
	for term, latest := range m.latest {
		if latest.End > 0 && latest.form <= stemmedForm {
			score += nameWorth * k.rarity(term, stemmedEvidence)
		}
	}
	return score
}

// worth scales the score of a part by the kind of file that it is in.
func (l *Library) worth(p *part) int64 {
	switch e := &l.entries[p.source]; {
	case e.Traits&container.Generated != 0:
		return generatedWorth
	case endsIn(e.Name, ".js"), endsIn(e.Name, ".css"), endsIn(e.Name, ".map"), endsIn(e.Name, ".svg"):
		return assetWorth
	}
	return one
}
