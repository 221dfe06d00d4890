package phraseenc

import (
	"math"
	"slices"

	"github.com/sheaf/sheaf/internal/decode/phrase"
)

// recall repeats a run of the page's own symbols: its length<<16 | how far back it starts among the symbols of its
// class. Zero is no recall.
type recall uint32

const maxRecall = 1<<16 - 1

func newRecall(length int, back uint32) recall { return recall(uint32(length)<<16 | back) }

func (r recall) length() int  { return int(r >> 16) }
func (r recall) back() uint32 { return uint32(r & 0xffff) }

// step is a symbol that is named or a run that is recalled.
type step struct {
	at         int
	before, id uint32
	recall     recall
}

// steps yields the steps of a page.
func (p *page) steps(yield func(step) bool) {
	before, next := uint32(none), 0
	for at := 0; at < len(p.symbols); next++ {
		s := step{at: at, before: before, id: p.symbols[at]}
		if next < len(p.recalls) {
			s.recall = p.recalls[next]
		}
		if !yield(s) {
			return
		}
		at += max(s.recall.length(), 1)
		before = p.symbols[at-1]
	}
}

// recallCosts prices the values of the rows from phrase.RowRecall on, with the bits that follow a slot.
type recallCosts [phrase.RowWidth - phrase.RowRecall][32]int16

// priceRecalls learns the costs from a tally, and guesses where that has little to say.
func (e *encoder) priceRecalls(t tally) {
	for i := range e.recallCosts {
		row := phrase.RowRecall + i
		var weights [32]uint32
		for v := range weights {
			weights[v] = guessedWeight(row, v)
			if t[row] != nil {
				weights[v] += observedWeight * t[row][v]
			}
		}
		total := log2(sum(weights[:]))
		for v, weight := range weights {
			slot := v
			if row < phrase.RowLength {
				slot = max(v-1, 0)
			}
			_, bits := phrase.SlotRange(uint32(slot))
			e.recallCosts[i][v] = int16(total - log2(weight) + int32(bits)*bit)
		}
	}
}

// observedWeight is the weight of a value that has occurred once, on the scale of guessedWeight.
const observedWeight = 16

// guessedWeight expects that most steps name their symbol, and that most recalls are short.
func guessedWeight(row, value int) uint32 {
	switch {
	case row >= phrase.RowLength:
		return 64>>min(value, 6) + 1
	case value == 0:
		return 128
	}
	return 4
}

// findRecalls chooses for each page which symbols to name and which to recall.
func (e *encoder) findRecalls() {
	var totals [phrase.MaxClasses]int
	for id, s := range e.symbols {
		if !s.dropped {
			totals[e.nodes[id].class] += int(s.uses)
		}
	}
	naming := make([]int16, len(e.symbols))
	for id, s := range e.symbols {
		naming[id] = int16(log2(totals[e.nodes[id].class]+1) - log2(max(s.uses, 1)))
	}
	inParallel(len(e.pages), func() func(int) {
		r := &recaller{encoder: e, naming: naming, latest: make([]int32, len(e.symbols))}
		return func(p int) { r.choose(&e.pages[p]) }
	})
}

// recaller finds the cheapest steps through a page.
type recaller struct {
	*encoder
	naming []int16              // the cost of each symbol within its class
	latest []int32              // for each symbol, its last position plus one
	pairs  [1 << pairBits]int32 // for each hash of two symbols, their last position plus one
	places []place
	path   []recall
}

const pairBits = 14

func pairHash(first, second uint32) uint32 {
	return (first*golden32 + second) * 0x85ebca6b >> (32 - pairBits)
}

// place is a position in a page.
type place struct {
	ordinal  uint32 // among the symbols of its class
	samePair int32  // the last position with the same hash of two symbols, plus one
	// The cheapest way here.
	cost   int32
	recall recall
	recent uint32
}

// offer takes a step as the way to this place, if it is the cheapest so far.
func (p *place) offer(cost int32, step recall, recent uint32) {
	if cost < p.cost {
		p.cost = cost
		p.recall = step
		p.recent = recent
	}
}

// longRecall is a length that is taken at once, without weighing the steps within it.
const longRecall = 48

func (r *recaller) choose(p *page) {
	symbols := p.symbols
	r.places = slices.Grow(r.places[:0], len(symbols)+1)[:len(symbols)+1]
	places := r.places
	for i := range places {
		places[i].cost = math.MaxInt32
	}
	places[0] = place{}
	clear(r.pairs[:])
	var seen [phrase.MaxClasses]uint32
	context, resume := uint8(0), 0
	for i, id := range symbols {
		n, here := &r.nodes[id], &places[i]
		here.ordinal = seen[n.class]
		here.samePair = 0
		if i+1 < len(symbols) {
			head := &r.pairs[pairHash(id, symbols[i+1])]
			here.samePair = *head
			*head = int32(i + 1)
		}
		if i >= resume {
			if length := r.tryFrom(symbols, i, here.cost+int32(r.transitions[context][n.class])); length >= longRecall {
				resume = i + length
			}
		}
		seen[n.class]++
		r.latest[id] = int32(i + 1)
		context = n.context
	}
	for _, id := range symbols {
		r.latest[id] = 0
	}
	r.path = r.path[:0]
	for end := len(symbols); end > 0; end -= max(places[end].recall.length(), 1) {
		r.path = append(r.path, places[end].recall)
	}
	slices.Reverse(r.path)
	p.recalls = append(p.recalls[:0], r.path...)
}

// tryFrom tries each step from position i, whose class has been paid for in base, and returns the longest.
func (r *recaller) tryFrom(symbols []uint32, i int, base int32) int {
	id, places := symbols[i], r.places
	here := &places[i]
	rate := r.recallRates[r.nodes[id].class]
	slots := &r.recallCosts[phrase.RecallRow(rate, here.ordinal, here.recent)-phrase.RowRecall]
	lengths := &r.recallCosts[phrase.LengthRow(rate, here.recent)-phrase.RowRecall]
	places[i+1].offer(base+int32(slots[0])+int32(r.naming[id]), 0, here.recent<<1)
	longest := 0
	from, next := int(r.latest[id])-1, here.samePair
	for tries := r.plan.recallTries; from >= 0 && tries > 0; tries-- {
		if mayBeLonger := symbols[from] == id && symbols[from+longest] == symbols[i+longest]; mayBeLonger {
			back := here.ordinal - 1 - places[from].ordinal
			if back >= phrase.Window {
				break
			}
			length := 1
			for i+length < len(symbols) && length < maxRecall && symbols[from+length] == symbols[i+length] {
				length++
			}
			start := base + int32(slots[slotOf(back)+1])
			for ; longest < length; longest++ {
				cost := start + int32(lengths[slotOf(uint32(longest))])
				places[i+longest+1].offer(cost, newRecall(longest+1, back), here.recent<<1|1)
			}
			if i+longest == len(symbols) {
				break
			}
		}
		from = int(next) - 1
		if from >= 0 {
			next = places[from].samePair
		}
	}
	return longest
}

// rateSteps are the percentages of recalls past which a class has the next rate.
var rateSteps = [phrase.RecallRates - 1]int{12, 25, 45}

// chooseRecallRates sorts the classes by how often their symbols are recalled.
func (e *encoder) chooseRecallRates() {
	var named, recalled [phrase.MaxClasses]int
	for id, s := range e.symbols {
		if !s.dropped {
			named[e.nodes[id].class] += int(s.uses)
			recalled[e.nodes[id].class] += int(s.recalled)
		}
	}
	for class := range e.classes {
		e.recallRates[class] = 0
		for _, percent := range rateSteps {
			if 100*recalled[class] > percent*(named[class]+recalled[class]) {
				e.recallRates[class]++
			}
		}
	}
}
