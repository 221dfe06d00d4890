package search

import "unicode/utf8"

// revision is how a query changes when one of its terms is nowhere in the archive. Each stage takes one round:
//
//  1. A term of several words is split into them, and one in a script without spaces into pairs of characters.
//  2. The dictionaries suggest words that are spelled nearly alike, and a trial round counts those if there is a choice.
//  3. Each misspelled word gives way to its most widespread suggestion.
//
// Before each, a term that is only at the end of longer words is taken for the end of a compound, in any language.
type revision struct {
	stage     stage
	corrected bool // the user should be told
	misspelt  []misspelling
	text      []byte // scratch space for the next query
}

type stage uint8

const (
	asTyped stage = iota
	split
	onTrial
	final
)

func (v *revision) clear() { v.stage, v.corrected, v.misspelt = asTyped, false, v.misspelt[:0] }

// Corrected returns the query that was searched for in place of the one given, or "" if that was good.
func (k *Ranking) Corrected() string {
	if !k.revision.corrected || len(k.Rows) == 0 {
		return ""
	}
	return string(k.query)
}

// revise reports whether it has started another round.
func (k *Ranking) revise(r *Ranker) bool {
	v := &k.revision
	if v.stage != onTrial && k.lookAtEnds() {
		return true
	}
	switch v.stage {
	case asTyped:
		v.stage = split
		if k.splitMissing() {
			return true
		}
		fallthrough
	case split:
		v.stage = onTrial
		return k.startTrial(r)
	case onTrial:
		k.takeSuggestions(true)
		return true
	}
	return false
}

func (k *Ranking) isMissing(term int) bool {
	return k.partsWith[term][compoundEvidence] == 0 && !k.terms.list[term].quoted
}

// lookAtEnds reports whether it has started a round in which more terms may end any word.
func (k *Ranking) lookAtEnds() (started bool) {
	for i := range k.terms.list {
		if t := &k.terms.list[i]; k.isMissing(i) && k.tally.passedOver>>(i%64)&1 != 0 && !t.endsAnyWord {
			t.endsAnyWord, started = true, true
		}
	}
	if started {
		k.countAgain()
	}
	return started
}

// replaceQuery starts a round with the revision's text, and the query from rest on.
func (k *Ranking) replaceQuery(rest int) {
	v := &k.revision
	k.query, v.text = append(v.text, k.query[rest:]...), k.query
	k.startRound(k.query)
}

func (k *Ranking) splitMissing() bool {
	v := &k.revision
	v.text = v.text[:0]
	copied := 0
	for i := range k.terms.list {
		source := k.terms.list[i].source
		if !k.isMissing(i) {
			continue
		}
		before := len(v.text)
		v.text = append(v.text, k.query[copied:source.Start]...)
		start := len(v.text)
		hasSolid := v.appendWords(k.library.folding, k.query[source.Start:source.End])
		if len(v.text) == start || string(v.text[start:]) == string(k.query[source.Start:source.End]) {
			v.text = v.text[:before]
			continue
		}
		// Pairs of characters are how such scripts are searched, and no correction.
		v.corrected = v.corrected || !hasSolid
		copied = source.End
	}
	if copied > 0 {
		k.replaceQuery(copied)
	}
	return copied > 0
}

// appendWords adds the words of a term, with spaces between. In a script without spaces, each pair of neighbouring
// characters is a word.
func (v *revision) appendWords(f *folding, term []byte) (hasSolid bool) {
	start := len(v.text)
	var before unit
	lastSolid, solids := 0, 0 // where the last solid character starts in the text, and how many its word has
	for len(term) > 0 {
		r, n := utf8.DecodeRune(term)
		u, _ := f.fold(r)
		class := u & classMask
		if class == ignored || class == tail {
			class = before
		} else if class >= letter && class != before {
			solids = 0
			if len(v.text) > start {
				v.text = append(v.text, ' ')
			}
		}
		if u&classMask == solid {
			if solids >= 2 {
				end := len(v.text)
				v.text = append(v.text, ' ')
				v.text = append(v.text, v.text[lastSolid:end]...)
			}
			hasSolid, lastSolid = true, len(v.text)
			solids++
		}
		if class >= letter {
			v.text = append(v.text, term[:n]...)
		}
		before, term = class, term[n:]
	}
	return hasSolid
}

func (k *Ranking) startTrial(r *Ranker) bool {
	v := &k.revision
	for i := range k.terms.list {
		if t := &k.terms.list[i]; k.isMissing(i) && len(v.misspelt) < maxMisspellings {
			var m misspelling
			if m.set(t) {
				v.misspelt = append(v.misspelt, m)
			}
		}
	}
	if len(v.misspelt) == 0 {
		return false
	}
	r.suggest(v.misspelt)
	v.text = v.text[:0]
	most := 0
	for i := range v.misspelt {
		most = max(most, len(v.misspelt[i].suggestions))
		for _, word := range v.misspelt[i].suggestions {
			v.text = append(append(v.text, word...), ' ')
		}
	}
	if most == 1 {
		k.takeSuggestions(false)
	} else if most > 1 {
		k.startRound(v.text)
	}
	return most > 0
}

// takeSuggestions starts the last round. The terms of a trial are all the suggestions in turn.
func (k *Ranking) takeSuggestions(afterTrial bool) {
	v := &k.revision
	v.stage, v.text = final, v.text[:0]
	copied, term := 0, 0
	for i := range v.misspelt {
		m := &v.misspelt[i]
		best, most := "", int32(0)
		for _, word := range m.suggestions {
			if !afterTrial {
				best = word
			} else if parts := k.partsWith[term][exactEvidence]; parts > most {
				best, most = word, parts
			}
			term++
		}
		if best != "" {
			v.text = append(append(v.text, k.query[copied:m.source.Start]...), best...)
			copied, v.corrected = m.source.End, true
		}
	}
	k.replaceQuery(copied)
}
