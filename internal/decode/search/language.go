package search

import "math/bits"

// language tells which words are forms of one another. Its rules come from the archive, which has only those that its
// documents need: see "Languages" in docs/format-search.md.
type language struct {
	paradigms []paradigm
	prefixes  pattern // what may be written before a word as part of it, or nil
	compounds bool    // it writes compounds as one word
	isEnglish bool
}

// englishRules has the suffixes that make one word of another. Inflections are left to stem, which is more exact.
const englishRules = "4 ,al,at,ation,ion,iz,ization,is,isation,er,or,ator,ment,ness,ful,iv,ativ,abl,ibl,abil,ibil,ic,ical,ant,ent,anc,enc,ous,ional," +
	"y,ication,ancy,ency ,e,s,es,ed,ing,ly,ely,ally,ity,ities"

// A paradigm makes forms of two words that have the same root, of at least minRoot letters, and each one of its endings.
type paradigm struct {
	minRoot int
	endings pattern
}

// A pattern is slots, each with its choices. It stands for every run of one choice from each slot in turn.
type pattern [][][]unit

// maxRules bounds the work that one language can make of a word. Longer rules are ignored.
const maxRules = 8 << 10

// The marks that start a line of rules, other than the digit of a paradigm.
const (
	prefixesMark  = '<'
	compoundsMark = '+'
)

func (l *language) parse(f *folding, rules []byte) {
	for len(rules) > 0 && len(rules) <= maxRules {
		var line []byte
		line, rules = cutLine(rules)
		switch {
		case len(line) == 0:
		case line[0] == compoundsMark:
			l.compounds = true
		case line[0] == prefixesMark:
			l.prefixes = parsePattern(f, line[1:])
		case line[0]-'1' < 9:
			l.paradigms = append(l.paradigms, paradigm{int(line[0] - '0'), parsePattern(f, line[1:])})
		}
	}
}

// parsePattern reads slots that each start with a space, and have commas between their choices.
func parsePattern(f *folding, text []byte) (p pattern) {
	c := cursor{folding: f, text: text}
	for u := c.next(); u != 0; u = c.next() {
		if u&classMask == space {
			p = append(p, make([][]unit, 1))
			continue
		}
		if len(p) == 0 {
			continue
		}
		slot := p[len(p)-1]
		if u == punctuation|',' {
			p[len(p)-1] = append(slot, nil)
		} else {
			slot[len(slot)-1] = append(slot[len(slot)-1], u)
		}
	}
	return p
}

// has reports whether the pattern stands for these letters, of which there are at most maxStemmed.
func (p pattern) has(letters []unit) bool {
	reached := uint64(1) // a bit for each count of letters that the slots so far can spell
	for _, slot := range p {
		var next uint64
		for ; reached != 0; reached &= reached - 1 {
			at := bits.TrailingZeros64(reached)
			for _, choice := range slot {
				if sharedUnits(choice, letters[at:]) == len(choice) {
					next |= 1 << (at + len(choice))
				}
			}
		}
		reached = next
	}
	return reached>>len(letters)&1 != 0
}

// sharedUnits returns for how long a and b start alike.
func sharedUnits(a, b []unit) (n int) {
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n
}

// prefixLength returns the length of the longest prefix that leaves enough of a word.
func (l *language) prefixLength(word []unit) int {
	const shortestWord = 3
	for n := len(word) - shortestWord; n > 0 && l.prefixes != nil; n-- {
		// A single letter is as likely to be the word's own, so more must be left.
		if l.prefixes.has(word[:n]) && (n > 1 || len(word) > shortestWord+1) {
			return n
		}
	}
	return 0
}
