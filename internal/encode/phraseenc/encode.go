// Package phraseenc learns a dictionary of words and phrases from a run of pages, and codes the pages against it.
//
// The stages, by their files, are:
//
//   - unwrap joins hard-wrapped lines;
//   - words and vocabulary cut them into numbered words;
//   - learn merges pairs of neighbours, and adopt makes phrases of them;
//   - match and parse spell the text afresh, by shortest path;
//   - classes and kmeans cluster the symbols;
//   - recall finds repeats within a page;
//   - drop takes out the phrases that do not pay;
//   - pages and dictionary write the result, which package phrase decodes.
//
// docs/format-phrase.md specifies that result. A quoted title in a comment is a section of it.
package phraseenc

import (
	"cmp"
	"math"
	"slices"

	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/phrase"
)

// RunSize returns the bytes of text that one dictionary should serve.
// A longer run packs smaller, but takes more memory, and longer to open a page.
func RunSize(level codec.Level) int {
	if level == codec.Best {
		return 64 << 20
	}
	return 32 << 20
}

// Encode returns the records of a dictionary and a payload for each page. A page may hold any bytes, up to
// codec.MaxPage of them.
func Encode(pages [][]byte, level codec.Level) (dictionary [][]byte, payloads [][]byte) {
	return EncodeWatched(pages, level, func(int, int) {})
}

// EncodeWatched is Encode, and says how many of its steps it has taken. They are of about the same length.
func EncodeWatched(pages [][]byte, level codec.Level, watch func(taken, steps int)) (dictionary [][]byte, payloads [][]byte) {
	e := &encoder{plan: planFor(level)}
	const before, after = 4, 2 // the steps before and after the rounds
	steps := before + e.plan.rounds + after
	e.cutIntoWords(pages)
	e.addWords()
	watch(1, steps)
	e.learn(e.sample())
	watch(before-1, steps)
	e.dropUnprofitable()
	e.match()
	e.priceRecalls(make(tally, phrase.ModelRows))
	for round := range e.plan.rounds {
		watch(before+round, steps)
		e.refine()
		e.priceRecalls(e.tallyPages(func(*writer, uint32) {}))
		e.cluster(e.plan.laterMeans)
		if slices.Contains(e.plan.relearn, round) {
			e.learn(e.namedPassages())
			e.dropUnprofitable()
			e.match()
		} else {
			e.dropUnprofitable()
		}
	}
	watch(steps-after, steps)
	e.refine()
	for e.dropExcess() {
		e.refine()
	}
	watch(steps-1, steps)
	return e.write()
}

// plan is the work that a level does.
type plan struct {
	sampleWords            int   // about the most symbols to learn phrases from at one time
	clusterPages           int   // about the most pages to learn the classes from
	rounds                 int   // of refining and dropping phrases, before the last parse
	relearn                []int // the rounds after which to learn more phrases
	maxClasses             int
	stepsPerSlowTransition int // in the place of stepsPerTransition, past quickClasses
	firstMeans             int // rounds of k-means at first, and in each later refinement
	laterMeans             int
	recallTries            int
}

// These bound the symbols that phrases are learned from at one time. Learning keeps only one core busy,
// and takes about 20 bytes for each.
const defaultSample, maxSample = 6 << 20, 24 << 20

func planFor(level codec.Level) plan {
	switch level {
	case codec.Fast:
		return plan{sampleWords: 384 << 10, clusterPages: 256, maxClasses: 32, firstMeans: 1, recallTries: 3}
	case codec.Best:
		return plan{
			sampleWords: maxSample, clusterPages: math.MaxInt32, rounds: 11, relearn: []int{1, 4, 7},
			maxClasses: phrase.MaxContexts - 1, stepsPerSlowTransition: stepsPerTransition,
			firstMeans: 8, laterMeans: 2, recallTries: 64,
		}
	}
	return plan{
		sampleWords: defaultSample, clusterPages: math.MaxInt32, rounds: 4, relearn: []int{1},
		maxClasses: 200, stepsPerSlowTransition: 4 * stepsPerTransition,
		firstMeans: 8, laterMeans: 1, recallTries: 16,
	}
}

// none stands where there is no symbol.
const none = 1<<32 - 1

// encoder numbers the words first, in sorted order, and then the phrases as they are learned.
type encoder struct {
	plan    plan
	pages   []page
	words   []string
	symbols []symbol
	nodes   []node   // the parts of symbols that the inner loops read
	phrases []uint32 // those not dropped, shortest first, so that parts come before their users

	classes, contexts int
	transitions       transitions
	recallRates       [phrase.MaxClasses]uint8
	recallCosts       recallCosts
}

type page struct {
	matches  []uint32 // for each word, the longest symbol that ends with it
	symbols  []uint32
	recalls  []recall // one for each step, or none before they are chosen
	wrapping wrapping
}

type symbol struct {
	parts    []uint32
	origin   origin // of one occurrence of a phrase
	lastWord uint32
	uses     int32 // times named, in pages and as a later part of a phrase
	firsts   int32 // times the first part of a phrase
	recalled int32 // times the start of a recall
	dropped  bool
}

// origin is a place in the text.
type origin struct{ page, word int32 }

type node struct {
	shorter        uint32 // the longest symbol that is a proper suffix
	cost           int32
	length         uint16 // in words
	class, context uint8
}

func (e *encoder) addWords() {
	e.symbols = make([]symbol, len(e.words))
	e.nodes = make([]node, len(e.words))
	for id := range e.words {
		e.symbols[id].lastWord = uint32(id)
		e.nodes[id] = node{shorter: none, length: 1}
	}
}

func (e *encoder) addPhrase(parts []uint32, uses int32) uint32 {
	id, last := uint32(len(e.symbols)), parts[len(parts)-1]
	n := node{shorter: none, class: e.nodes[parts[0]].class, context: e.nodes[last].context}
	for _, part := range parts {
		n.length += e.nodes[part].length
	}
	if first := &e.symbols[parts[0]]; first.uses > 0 {
		first.uses--
		first.firsts++
	}
	e.symbols = append(e.symbols, symbol{parts: parts, lastWord: e.symbols[last].lastWord, uses: uses})
	e.nodes = append(e.nodes, n)
	e.phrases = append(e.phrases, id)
	return id
}

// sortPhrases forgets the dropped phrases, and puts the rest in order of length.
func (e *encoder) sortPhrases() {
	e.phrases = slices.DeleteFunc(e.phrases, func(id uint32) bool { return e.symbols[id].dropped })
	slices.SortFunc(e.phrases, func(a, b uint32) int {
		return cmp.Compare(uint64(e.nodes[a].length)<<32|uint64(a), uint64(e.nodes[b].length)<<32|uint64(b))
	})
}

// matchesOf returns the matches at the words of one occurrence of a phrase.
func (e *encoder) matchesOf(id uint32) []uint32 {
	at := e.symbols[id].origin
	return e.pages[at.page].matches[at.word:][:e.nodes[id].length]
}

// sample returns pages spread evenly over the run, up to the plan's size, and counts their words.
func (e *encoder) sample() (passages []passage) {
	total := 0
	for _, p := range e.pages {
		total += len(p.matches)
	}
	passed, taken := int64(0), int64(0)
	for i, p := range e.pages {
		if behindItsShare := taken*int64(total) <= passed*int64(e.plan.sampleWords); behindItsShare {
			passages = append(passages, passage{origin{page: int32(i)}, p.matches})
			taken += int64(len(p.matches))
			for _, word := range p.matches {
				e.symbols[word].uses++
			}
		}
		passed += int64(len(p.matches))
	}
	return passages
}

// namedPassages returns the runs of symbols that are not recalled in bulk, and the parts of the phrases.
func (e *encoder) namedPassages() (passages []passage) {
	size := 0
	add := func(at origin, symbols []uint32) {
		size += len(symbols) + 1
		if len(symbols) > 0 && size <= e.plan.sampleWords {
			passages = append(passages, passage{at, symbols})
		}
	}
	for i := range e.pages {
		p := &e.pages[i]
		start, at := 0, origin{page: int32(i)}
		for s := range p.steps {
			if s.recall.length() >= 2 {
				add(at, p.symbols[start:s.at+1])
				for end := s.at + s.recall.length() - 1; start < end; start++ {
					at.word += int32(e.nodes[p.symbols[start]].length)
				}
			}
		}
		add(at, p.symbols[start:])
	}
	for _, id := range e.phrases {
		if s := &e.symbols[id]; len(s.parts) > 2 {
			add(s.origin, s.parts)
		}
	}
	return passages
}

// refine parses the text again, and fits the model to the result.
func (e *encoder) refine() {
	e.parse()
	e.flatten()
	if e.classes == 0 {
		e.count()
		e.cluster(e.plan.firstMeans)
	}
	e.findRecalls()
	e.count()
	e.chooseRecallRates()
}
