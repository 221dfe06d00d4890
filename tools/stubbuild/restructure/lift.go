package restructure

import (
	"slices"
)

// What Go's compiler keeps where. See cmd/internal/obj/wasm.
const (
	stackGlobal     = 0
	goroutineGlobal = 2
	resumeLocal     = 0 // the parameter, which now holds the stack pointer
	stackLocal      = 1 // a copy of stackGlobal
	returnSlot      = 8 // bytes of Go's stack that a call takes
)

// node is an instruction with those that compute its operands.
type node struct {
	instruction
	args []*node
}

func newNode(op byte, n int64, args ...*node) *node { return &node{instruction{op: op, n: n}, args} }

func stackPointer() *node { return newNode(opLocalGet, resumeLocal) }

// block is a run of statements. With no successor it returns, or traps; with two, the first is taken if condition holds.
type block struct {
	statements []*node
	condition  *node
	next       []*block
	traps      bool
}

func (b *block) isTrap() bool { return b.traps && len(b.statements) == 0 }

// lifter turns the instructions of one function into blocks.
type lifter struct {
	*module
	code  []instruction
	stack []*node
	// current is where statements go. After a jump it is a block that nothing leads to.
	current *block
	// segments are the stretches between the ends at the top level, and table finds them by the place to resume at.
	segments []*block
	table    []int64
	passed   int
	joins    []*block // what follows each open if
	hasStack bool
	bad      bool
}

// anyNumber stands for every number in a pattern.
const anyNumber = -1

// take consumes a run of instructions, given as pairs of opcode and number, if it comes next.
func (l *lifter) take(pattern ...int64) bool {
	count := len(pattern) / 2
	if len(l.code) < count {
		return false
	}
	for i, in := range l.code[:count] {
		if int64(in.op) != pattern[2*i] || pattern[2*i+1] != anyNumber && in.n != pattern[2*i+1] {
			return false
		}
	}
	l.code = l.code[count:]
	return true
}

func (l *lifter) takeReload() bool { return l.take(opGlobalGet, stackGlobal, opLocalSet, stackLocal) }

// lift returns the entry of a function's graph.
func (m *module) lift(code []instruction) (*block, error) {
	l := &lifter{module: m, code: code}
	l.hasStack = l.takeReload()
	for l.take(opBlock, 0) || l.take(opLoop, 0) {
	}
	if rest := l.code; l.take(opLocalGet, resumeLocal, opBrTable, 0, opEnd, 0) {
		l.table = rest[1].table
	}
	l.current = l.segment(0)
	entry := &block{next: []*block{l.current}}
	entry.statements = []*node{newNode(opLocalSet, resumeLocal, newNode(opI32Sub, 0, stackPointer(), newNode(opI32Const, returnSlot)))}
	// A function that calls ends by returning 1 to unwind, which is never reached.
	for len(l.code) > 0 && !l.bad && !l.take(opI32Const, 1, opEnd, 0) {
		if !l.idiom() {
			l.plain()
		}
	}
	if l.bad || len(l.code) > 0 {
		return nil, errUnexpected
	}
	return entry, nil
}

func (l *lifter) segment(i int) *block {
	for len(l.segments) <= i {
		l.segments = append(l.segments, new(block))
	}
	return l.segments[i]
}

func (l *lifter) pop(count int) []*node {
	l.bad = l.bad || count > len(l.stack)
	if l.bad {
		return make([]*node, count)
	}
	args := slices.Clone(l.stack[len(l.stack)-count:])
	l.stack = l.stack[:len(l.stack)-count]
	return args
}

// add puts a node on the stack if it gives a value, and else in the block.
func (l *lifter) add(n *node, gives int) {
	if gives > 0 {
		l.stack = append(l.stack, n)
		return
	}
	// A value that waits would be computed after this statement, and not before.
	l.bad = l.bad || len(l.stack) > 0
	l.current.statements = append(l.current.statements, n)
}

// leave ends the current block.
func (l *lifter) leave(then *block, next ...*block) {
	l.bad = l.bad || len(l.stack) > 0
	l.current.next, l.current = next, then
}

// idiom consumes one of the runs by which Go jumps, calls and returns.
func (l *lifter) idiom() bool {
	rest := l.code
	switch {
	case l.hasStack && l.takeReload():
	case l.take(opLocalGet, stackLocal, opI32Const, returnSlot, opI32Sub, 0, opLocalTee, stackLocal, opGlobalSet, stackGlobal,
		opLocalGet, stackLocal, opI64Const, anyNumber, opI64Store, 0, opI32Const, 0, opCall, anyNumber):
		l.call(newNode(opCall, rest[9].n, stackPointer()))
	case l.take(opLocalGet, stackLocal, opI32Const, returnSlot, opI32Sub, 0, opLocalTee, stackLocal, opGlobalSet, stackGlobal,
		opLocalGet, stackLocal, opI64Const, anyNumber, opI64Store, 0, opI64Const, 16, opI64ShrU, 0, opWrap, 0,
		opLocalSet, resumeLocal, opI32Const, 0, opLocalGet, resumeLocal, opCallIndirect, goType):
		index := newNode(opWrap, 0, newNode(opI64ShrU, 0, l.pop(1)[0], newNode(opI64Const, 16)))
		l.call(newNode(opCallIndirect, l.newType, stackPointer(), index))
	case rest[0].op == opI32Const && len(rest) > 1 && rest[1].op == opCall && l.isGo(rest[1].n):
		// A tail call, which hands on this function's own return slot.
		l.code = rest[2:]
		l.add(newNode(opCall, rest[1].n, newNode(opI32Add, 0, stackPointer(), newNode(opI32Const, returnSlot))), 0)
		l.takeReload()
		l.bad = l.bad || !l.take(opReturn, 0)
		l.leave(new(block))
	case l.take(opLocalTee, stackLocal, opGlobalSet, stackGlobal):
		l.add(newNode(opLocalSet, resumeLocal, l.pop(1)...), 0)
	case l.take(opI32Const, anyNumber, opLocalSet, resumeLocal, opBr, anyNumber):
		target := 0
		if l.table != nil {
			target = int(l.table[min(int(rest[0].n), len(l.table)-1)])
		}
		l.leave(new(block), l.segment(target))
	case l.take(opI32Const, 0, opReturn, 0):
		l.leave(new(block))
	default:
		return false
	}
	return true
}

// call adds a call, and consumes the test of whether to unwind.
func (l *lifter) call(n *node) {
	l.add(n, 0)
	l.takeReload()
	l.bad = l.bad || !l.take(opBrIf, anyNumber) && !l.take(opIf, 0, opUnreachable, 0, opEnd, 0)
}

func (l *lifter) plain() {
	in := l.code[0]
	l.code = l.code[1:]
	switch in.op {
	case opUnreachable:
		l.current.traps = true
		l.leave(new(block))
	case opIf:
		then, join := new(block), new(block)
		l.current.condition, l.joins = l.pop(1)[0], append(l.joins, join)
		l.leave(then, then, join)
	case opEnd:
		var next *block
		if last := len(l.joins) - 1; last >= 0 {
			next, l.joins = l.joins[last], l.joins[:last]
		} else {
			l.passed++
			next = l.segment(l.passed)
		}
		l.leave(next, next)
	case opCall:
		l.bad = l.bad || l.isGo(in.n)
		if !l.bad {
			callee := l.types[l.typeOf[in.n]]
			l.add(&node{in, l.pop(callee.params)}, callee.results)
		}
	default:
		takes, gives, ok := effect(in.op)
		isLocal, isGlobal := opLocalGet <= in.op && in.op <= opLocalTee, in.op == opGlobalGet || in.op == opGlobalSet
		l.bad = l.bad || !ok || isLocal && in.n == resumeLocal || isGlobal && in.n == stackGlobal
		if isLocal && l.hasStack && in.n == stackLocal {
			in.n = resumeLocal
		}
		l.add(&node{in, l.pop(takes)}, gives)
	}
}
