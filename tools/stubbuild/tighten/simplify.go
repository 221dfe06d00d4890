package tighten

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

// widths gives the mask of the bits that a narrow load can set, or that a narrow store keeps.
var widths = map[byte]int64{
	opI64Load8U: 1<<8 - 1, opI64Load16U: 1<<16 - 1, opI64Load32U: 1<<32 - 1,
	opI64Store8: 1<<8 - 1, opI64Store16: 1<<16 - 1, opI64Store32: 1<<32 - 1,
}

// mask returns the bits that an expression of 64 can have set.
func (n *node) mask() int64 {
	switch {
	case n.op == opI64Const:
		return n.n
	case n.op == opI64And:
		return n.args[0].mask() & n.args[1].mask()
	case widths[n.op] != 0:
		return widths[n.op]
	}
	return -1
}

// withConstant reports whether n is an operation whose second operand is a constant.
func (n *node) withConstant(op byte) bool {
	return n.op == op && (n.args[1].op == opI64Const || n.args[1].op == opI32Const)
}

// folded undoes the detours through 64 bits that Go takes to every address and condition.
func (n *node) folded() *node {
	for i, arg := range n.args {
		n.args[i] = arg.folded()
	}
	if len(n.args) == 0 {
		return n
	}
	x := n.args[0]
	switch {
	case n.op == opWrap && x.op == opExtendU:
		return x.args[0]
	case n.op == opWrap && x.op == opI64Const:
		return newNode(opI32Const, int64(int32(x.n)))
	case n.op == opWrap && x.withConstant(opI64Add) && x.args[0].op == opExtendU:
		return newNode(opI32Add, 0, x.args[0].args[0], newNode(opI32Const, int64(int32(x.args[1].n))))
	case n.withConstant(opI64And) && x.mask()&^n.args[1].n == 0:
		return x
	case n.withConstant(opI64And) && x.withConstant(opI64And):
		return newNode(opI64And, 0, x.args[0], newNode(opI64Const, n.args[1].n&x.args[1].n))
	case n.op == opI64Eqz && x.op == opExtendU:
		return negated(x.args[0])
	case n.op == opI32Eqz && opI64Eq <= x.op && x.op <= opI64GeU:
		return negated(x)
	case isAccess(n.op) && x.withConstant(opI32Add) && x.args[0].isStack() && x.args[1].n >= 0:
		n.args[0], n.n = x.args[0], n.n+x.args[1].n
	}
	if n.op >= firstStore && widths[n.op] != 0 && n.args[1].withConstant(opI64And) && widths[n.op]&^n.args[1].args[1].n == 0 {
		n.args[1] = n.args[1].args[0]
	}
	return n
}

// opposites gives, for each comparison from opI64Eq on, the one that holds when it does not.
// Their order is eq, ne, lt, gt, le, ge, with each of the last four signed and then unsigned.
var opposites = [...]byte{1, 0, 8, 9, 6, 7, 4, 5, 2, 3}

// negated returns an expression that is 1 if n is 0, and else 0.
func negated(n *node) *node {
	if opI64Eq <= n.op && n.op <= opI64GeU {
		return newNode(opI64Eq+opposites[n.op-opI64Eq], 0, n.args...)
	}
	return newNode(opI32Eqz, 0, n)
}
