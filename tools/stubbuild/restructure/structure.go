package restructure

import (
	"errors"
	"slices"
)

// writer turns a graph back into nested blocks and loops, by the method of Norman Ramsey's "Beyond Relooper".
type writer struct {
	rank    map[*block]int // in reverse postorder
	heads   map[*block]bool
	joins   map[*block]bool     // more than one block leads forward to it
	joinsOf map[*block][]*block // the joins that a block dominates immediately, the last first
	// labels has, for each open construct, the block that a branch to it leads to.
	labels []*block
	code   []instruction
}

func structure(entry *block) ([]instruction, error) {
	w := &writer{rank: map[*block]int{}, heads: map[*block]bool{}, joins: map[*block]bool{}, joinsOf: map[*block][]*block{}}
	order := reachable(entry)
	for i, b := range order {
		w.rank[b] = i
	}
	// Edges that lead back change no dominator, if every loop has one entrance.
	dominator := map[*block]*block{}
	for _, b := range order {
		for _, next := range b.next {
			switch other := dominator[next]; {
			case next.isBare():
			case w.rank[next] <= w.rank[b]:
				w.heads[next] = true
				if w.common(dominator, b, next) != next {
					return nil, errors.New("a goto leads into a loop")
				}
			case other == nil:
				dominator[next] = b
			default:
				dominator[next], w.joins[next] = w.common(dominator, b, other), true
			}
		}
	}
	for _, b := range slices.Backward(order) {
		if w.joins[b] {
			w.joinsOf[dominator[b]] = append(w.joinsOf[dominator[b]], b)
		}
	}
	w.tree(entry)
	w.dropLast(opReturn)
	return append(w.code, instruction{op: opEnd}), nil
}

// isBare reports whether a block only returns or traps, and so is written wherever it is wanted.
func (b *block) isBare() bool { return len(b.next) == 0 && len(b.statements) == 0 }

func (w *writer) common(dominator map[*block]*block, a, b *block) *block {
	for a != b {
		if w.rank[a] < w.rank[b] {
			a, b = b, a
		}
		a = dominator[a]
	}
	return a
}

func (w *writer) put(op byte, n int64) { w.code = append(w.code, instruction{op: op, n: n}) }

// dropLast drops the last instruction if it is op with the number 0.
func (w *writer) dropLast(op byte) {
	if last := len(w.code) - 1; w.code[last].op == op && w.code[last].n == 0 {
		w.code = w.code[:last]
	}
}

func (w *writer) nest(op byte, label *block, body func()) {
	w.put(op, 0)
	w.labels = append(w.labels, label)
	body()
	w.labels = w.labels[:len(w.labels)-1]
	if op == opBlock {
		w.dropLast(opBr)
	}
	w.put(opEnd, 0)
}

// tree writes a block and all that it dominates. The code never runs off its end.
func (w *writer) tree(b *block) {
	if w.heads[b] {
		w.nest(opLoop, b, func() { w.within(b, w.joinsOf[b]) })
	} else {
		w.within(b, w.joinsOf[b])
	}
}

func (w *writer) within(b *block, joins []*block) {
	if len(joins) > 0 {
		w.nest(opBlock, joins[0], func() { w.within(b, joins[1:]) })
		w.tree(joins[0])
		return
	}
	for _, s := range b.statements {
		w.expression(s)
	}
	switch {
	case b.traps:
		w.put(opUnreachable, 0)
	case len(b.next) == 0:
		w.put(opReturn, 0)
	case len(b.next) == 1:
		w.branch(b.next[0])
	default:
		w.choose(b.condition, b.next[0], b.next[1])
	}
}

func (w *writer) choose(condition *node, then, otherwise *block) {
	if w.urgency(otherwise) > w.urgency(then) {
		condition, then, otherwise = negated(condition), otherwise, then
	}
	for condition.op == opI32Eqz && condition.args[0].op == opI32Eqz {
		condition = condition.args[0].args[0]
	}
	w.expression(condition)
	if depth := w.depth(then); depth >= 0 {
		w.put(opBrIf, depth)
	} else {
		w.nest(opIf, nil, func() { w.branch(then) })
	}
	w.branch(otherwise)
}

// urgency says which way out of a choice to write first: the shorter, so that the longer need not be nested.
func (w *writer) urgency(b *block) int {
	switch {
	case b.isBare():
		return 3
	case w.depth(b) >= 0:
		return 2
	case len(b.next) == 0:
		return 1
	}
	return 0
}

// depth returns how far out the label of a block is, or -1.
func (w *writer) depth(b *block) int64 {
	if i := slices.Index(w.labels, b); i >= 0 {
		return int64(len(w.labels) - 1 - i)
	}
	return -1
}

func (w *writer) branch(to *block) {
	if depth := w.depth(to); depth >= 0 {
		w.put(opBr, depth)
	} else {
		w.tree(to)
	}
}

func (w *writer) expression(n *node) {
	for _, arg := range n.args {
		w.expression(arg)
	}
	if last := len(w.code) - 1; n.op == opLocalGet && last >= 0 && w.code[last].op == opLocalSet && w.code[last].n == n.n {
		w.code[last].op = opLocalTee
	} else {
		w.code = append(w.code, n.instruction)
	}
}
