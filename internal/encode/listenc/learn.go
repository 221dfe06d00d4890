package listenc

import (
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/list"
	"github.com/sheaf/sheaf/internal/work"
)

// effort is how much text a level learns from, and how many times it goes over it.
type effort struct{ sample, rounds int }

var efforts = [...]effort{
	codec.Fast:    {sample: 512 << 10, rounds: 3},
	codec.Default: {sample: 3 << 20, rounds: 5},
	codec.Best:    {sample: 6 << 20, rounds: 12},
}

// learn fits a model to an even sample of the pages' blocks.
func learn(pages [][]byte, level codec.Level) *list.Model {
	effort := efforts[level]
	total := 0
	for _, page := range pages {
		total += len(page)
	}
	stride := total/effort.sample + 1
	var regressions [list.Questions]regression
	var letters [256]int
	blocks := 0
	for _, page := range pages {
		for _, block := range cutBlocks(page) {
			inSample := blocks%stride == 0
			blocks++
			if !inSample {
				continue
			}
			forEachQuestion(block, func(question int, clues *[list.Clues]uint32, answer byte) {
				regressions[question].record(clues, answer)
				if question == list.Letter {
					letters[answer]++
				}
			})
		}
	}
	m := new(list.Model)
	m.Chances.Fill()
	growTree(m, &letters)
	spelled := letterPaths(m)
	work.Do(work.AllCores, list.Questions, func(q int) { regressions[q].fit(pathsOf(q, spelled), effort.rounds, stride) })
	for q := range regressions {
		for clue, table := range regressions[q].tables {
			m.Tables[q][clue] = list.Table{Start: uint32(len(m.Weights)), Slots: uint32(len(table) - list.Margin)}
			m.Weights = append(m.Weights, table...)
		}
	}
	return m
}

// regression holds every time that one question was asked, and the weights that are being fitted to the answers.
// It is logistic regression by coordinate descent, a table at a time, in which a weight must save more bits
// than it takes to store. All in whole numbers, so that every machine learns the same model.
type regression struct {
	clues   [list.Clues][]uint32
	answers []byte
	tables  [list.Clues][]int8

	paths *paths
	odds  []int16 // for each turn of each answer, the sum of its weights
	curve curve
	sums  []sums
}

// sums describes the cost of the turns that use one slot, in units of 1/list.One nat.
type sums struct {
	slope, bend int64 // its first derivative, negated, and its second
	saving      int64 // what the present weight saves over none
}

func (l *regression) record(clues *[list.Clues]uint32, answer byte) {
	for i, clue := range clues {
		l.clues[i] = append(l.clues[i], clue)
	}
	l.answers = append(l.answers, answer)
}

const (
	// weightCost is about what a weight takes in the dictionary, in nats.
	weightCost = 7
	// sparseness is the slots of a table for each weight. With fewer, rare clues pick up the weights of others;
	// with more, a look-up has more memory to clear.
	sparseness = 12
	// turnsPerFirstSlot sizes a table for the first round, before the number of its weights is known.
	turnsPerFirstSlot = 8
	// weightsPerNat is the scale of a weight, which counts quarters of a natural logarithm.
	weightsPerNat = 4
	// maxStep keeps a step within the range in which the cost is close to a parabola.
	maxStep = 8
)

func (l *regression) fit(p *paths, rounds, stride int) {
	l.paths = p
	l.curve.fill()
	turns := 0
	for _, answer := range l.answers {
		turns += len(p[answer])
	}
	l.odds = make([]int16, turns)
	cost := weightCost * list.One / int64(min(stride, 2)) // a weight also pays in the text that the sample left out
	for round := range rounds {
		for clue := range l.tables {
			switch round {
			case 0:
				l.tables[clue] = make([]int8, min(turns/turnsPerFirstSlot, list.MaxSlots)+list.Margin)
			case 1:
				l.resize(clue)
			}
			l.improve(clue, cost, round == rounds-1)
		}
	}
}

func (l *regression) table(clue int) list.Table {
	return list.Table{Slots: uint32(len(l.tables[clue]) - list.Margin)}
}

// resize moves a table's weights into one of the size that their number calls for.
func (l *regression) resize(clue int) {
	old, from, used := l.tables[clue], l.table(clue), 0
	for _, weight := range old {
		if weight != 0 {
			used++
		}
	}
	resized := make([]int8, min(used*sparseness, list.MaxSlots)+list.Margin)
	l.tables[clue] = resized
	to := l.table(clue)
	// A new slot takes the weight that most of its turns had, by a running vote.
	votes := make([]int32, len(resized))
	for i, answer := range l.answers {
		was, is := from.Slot(l.clues[clue][i]), to.Slot(l.clues[clue][i])
		for _, turn := range l.paths[answer] {
			switch slot, weight := is+turn.node(), old[was+turn.node()]; {
			case resized[slot] == weight:
				votes[slot]++
			case votes[slot] == 0:
				resized[slot] = weight
			default:
				votes[slot]--
			}
		}
	}
	l.shift(clue, from, old, -1)
	l.shift(clue, to, resized, 1)
}

// shift adds a table of weights to the odds, or takes it away.
func (l *regression) shift(clue int, t list.Table, weights []int8, sign int16) {
	odds, clues := l.odds, l.clues[clue]
	for i, answer := range l.answers {
		row, path := weights[t.Slot(clues[i]):], l.paths[answer]
		for j, turn := range path {
			odds[j] += sign * int16(row[turn.node()])
		}
		odds = odds[len(path):]
	}
}

// improve takes one Newton step on each weight of a table, and drops those that do not pay.
func (l *regression) improve(clue int, cost int64, last bool) {
	weights, t, odds, clues := l.tables[clue], l.table(clue), l.odds, l.clues[clue]
	l.sums = append(l.sums[:0], make([]sums, len(weights))...)
	for i, answer := range l.answers {
		slot, path := t.Slot(clues[i]), l.paths[answer]
		for j, turn := range path {
			sign := turn.sign()
			s, weight := &l.sums[slot+turn.node()], int(weights[slot+turn.node()])
			with := &l.curve[(sign*int(odds[j]))&curveMask]
			s.slope += int64(sign) * int64(with.miss)
			s.bend += int64(with.bend)
			s.saving += int64(l.curve[(sign*(int(odds[j])-weight))&curveMask].cost - with.cost)
		}
		odds = odds[len(path):]
	}
	steps := make([]int8, len(weights))
	for slot, s := range l.sums {
		steps[slot] = s.step(int64(weights[slot]), cost, last)
		weights[slot] += steps[slot]
	}
	l.shift(clue, t, steps, 1)
}

// step returns what to add to a slot's weight: Newton's step, or minus the weight if it would not save its cost.
func (s sums) step(weight, cost int64, lastRound bool) int8 {
	bend := s.bend + list.One/4                                          // a little more, which damps a slot that few turns use
	step := (2*weightsPerNat*max(s.slope, -s.slope) + bend) / (2 * bend) // slope over bend, rounded
	step = min(step, maxStep)
	if lastRound {
		step = min(step, maxStep/2)
	}
	if s.slope < 0 {
		step = -step
	}
	step = min(max(weight+step, -list.MaxOdds), list.MaxOdds) - weight
	if weight == 0 && !lastRound {
		cost = cost * 3 / 4 // a first step falls short of what the weight will come to save
	}
	gain := s.slope*step/weightsPerNat - s.bend*step*step/(2*weightsPerNat*weightsPerNat)
	if s.saving+gain < cost {
		return int8(-weight)
	}
	return int8(step)
}

// curve describes the cost of a turn, by the odds in its favour as a two's complement index.
type curve [curveMask + 1]struct{ miss, bend, cost int32 }

// curveMask leaves room for any sum of list.Clues weights of up to list.MaxOdds.
const curveMask = 1023

func (c *curve) fill() {
	var chances list.Chances
	chances.Fill()
	cost, above := int32(0), int32(0)
	for odds := curveMask / 2; odds >= -curveMask/2; odds-- {
		hit := int64(chances.Of(odds))
		at := &c[odds&curveMask]
		at.miss = int32(list.One - hit)
		at.bend = int32(hit * (list.One - hit) / list.One)
		cost += (at.miss + above) / (2 * weightsPerNat) // the cost is the integral of the chance of a miss
		at.cost = cost
		above = at.miss
	}
}
