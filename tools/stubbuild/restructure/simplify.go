package restructure

import "slices"

// reachable returns the blocks that entry leads to, each before those that only it leads to (reverse postorder).
func reachable(entry *block) (order []*block) {
	seen := map[*block]bool{}
	var visit func(*block)
	visit = func(b *block) {
		if seen[b] {
			return
		}
		seen[b] = true
		for _, next := range b.next {
			visit(next)
		}
		order = append(order, b)
	}
	visit(entry)
	slices.Reverse(order)
	return order
}

func (m *module) simplify(entry *block) {
	for _, b := range reachable(entry) {
		if c := b.condition; c != nil && c.op == opI32LeU && c.args[0].isStack() && c.has(readsGoroutine) { // our stack never grows
			b.condition, b.next = nil, b.next[1:]
		}
		if i := slices.IndexFunc(b.statements, func(s *node) bool { return s.op == opCall && m.onlyTraps[s.n] }); i >= 0 {
			*b = block{statements: b.statements[:i], traps: true}
		}
	}
	joinRuns(entry)
	for _, b := range reachable(entry) {
		b.dropUnseen()
		for i, s := range b.statements {
			b.statements[i] = s.folded()
		}
		if b.condition != nil {
			b.condition = b.condition.folded()
		}
	}
	// The return slot and the frame are taken at once.
	if s := entry.statements; len(s) > 1 && s[0].stackTaken() != nil && s[1].stackTaken() != nil {
		s[1].stackTaken().n += s[0].stackTaken().n
		entry.statements = s[1:]
	}
}

// joinRuns passes over empty blocks, and merges each block into its only predecessor.
func joinRuns(entry *block) {
	for _, b := range reachable(entry) {
		for i := range b.next {
			for hops := 0; len(b.next[i].statements) == 0 && len(b.next[i].next) == 1 && hops < 100; hops++ { // it may be an empty loop
				b.next[i] = b.next[i].next[0]
			}
		}
	}
	blocks, arrivals := reachable(entry), map[*block]int{}
	for _, b := range blocks {
		for _, next := range b.next {
			arrivals[next]++
		}
	}
	for _, b := range blocks {
		for len(b.next) == 1 && (arrivals[b.next[0]] == 1 || b.next[0].isTrap()) {
			next, statements := b.next[0], b.statements
			*b = *next
			b.statements = slices.Concat(statements, next.statements)
			next.next = nil
		}
	}
}

// dropUnseen drops the last statements before a return or a trap, where nothing can see what they did.
func (b *block) dropUnseen() {
	for len(b.next) == 0 && len(b.statements) > 0 {
		last := b.statements[len(b.statements)-1]
		if last.has(calls) || !b.traps && (last.op != opLocalSet || last.n != resumeLocal) {
			return
		}
		b.statements = b.statements[:len(b.statements)-1]
	}
}

func (n *node) has(is func(*node) bool) bool {
	return is(n) || slices.ContainsFunc(n.args, func(arg *node) bool { return arg.has(is) })
}

func calls(n *node) bool          { return n.op == opCall || n.op == opCallIndirect }
func readsGoroutine(n *node) bool { return n.op == opGlobalGet && n.n == goroutineGlobal }
func (n *node) isStack() bool     { return n.op == opLocalGet && n.n == resumeLocal }

// stackTaken returns the constant of a statement that lowers the stack pointer, or nil.
func (n *node) stackTaken() *node {
	if n.op != opLocalSet || n.n != resumeLocal || n.args[0].op != opI32Sub {
		return nil
	}
	return n.args[0].args[1]
}
