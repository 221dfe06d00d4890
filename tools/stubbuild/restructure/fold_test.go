package restructure

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

// Opcodes that only these tests name.
const opI64Load, opI64LtS, opI64GeS = 0x29, 0x53, 0x59

func i32(n int64) *node                  { return newNode(opI32Const, n) }
func i64(n int64) *node                  { return newNode(opI64Const, n) }
func apply(op byte, args ...*node) *node { return newNode(op, 0, args...) }

// Locals 2 and 3 have 64 bits, and local 4 has 32.
func wide() *node   { return newNode(opLocalGet, 2) }
func narrow() *node { return newNode(opLocalGet, 4) }

func (n *node) String() string { return fmt.Sprintf("(%#x %d %v)", n.op, n.n, n.args) }

func TestEachFold(t *testing.T) {
	and := func(x *node, mask int64) *node { return apply(opI64And, x, i64(mask)) }
	byteAt := func() *node { return apply(opI64Load8U, narrow()) }
	slot := func(offset int64) *node { return apply(opI32Add, stackPointer(), i32(offset)) }
	for name, c := range map[string]struct{ from, to *node }{ // with no "to", it stays
		"there and back":       {apply(opWrap, apply(opExtendU, narrow())), narrow()},
		"narrowed constant":    {apply(opWrap, i64(1<<32+1<<31)), i32(math.MinInt32)},
		"address with offset":  {apply(opWrap, apply(opI64Add, apply(opExtendU, narrow()), i64(-8))), apply(opI32Add, narrow(), i32(-8))},
		"needless mask":        {and(byteAt(), 0xfff), byteAt()},
		"needed mask":          {from: and(byteAt(), 0x7f)},
		"two masks":            {and(and(wide(), 0xff0), 0x0ff), and(wide(), 0x0f0)},
		"widened test":         {apply(opI64Eqz, apply(opExtendU, narrow())), apply(opI32Eqz, narrow())},
		"negated comparison":   {apply(opI32Eqz, apply(opI64LtS, wide(), i64(1))), apply(opI64GeS, wide(), i64(1))},
		"stack slot":           {newNode(opI64Load, 8, slot(16)), newNode(opI64Load, 24, stackPointer())},
		"below the stack":      {from: newNode(opI64Load, 8, slot(-16))},
		"sum that may wrap":    {from: apply(opI64Load, apply(opI32Add, narrow(), i32(16)))},
		"mask before a store":  {apply(opI64Store8, narrow(), and(wide(), 0xff)), apply(opI64Store8, narrow(), wide())},
		"narrower than stored": {from: apply(opI64Store16, narrow(), and(wide(), 0xff))},
	} {
		want := c.from.String()
		if c.to != nil {
			want = c.to.String()
		}
		if got := c.from.folded().String(); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

// machine evaluates expressions as the WebAssembly specification says. Its memory is a hash of the address.
type machine [5]uint64

func (m *machine) value(n *node) uint64 {
	var x [2]uint64
	for i, arg := range n.args {
		x[i] = m.value(arg)
	}
	a, b := x[0], x[1]
	cell := (a + uint64(n.n)) * 0x9e3779b97f4a7c15
	truth := map[bool]uint64{true: 1}
	sa, sb := int64(a), int64(b)
	if opI64Eq <= n.op && n.op <= opI64GeU {
		return truth[[]bool{a == b, a != b, sa < sb, a < b, sa > sb, a > b, sa <= sb, a <= b, sa >= sb, a >= b}[n.op-opI64Eq]]
	}
	return map[byte]uint64{
		opLocalGet: m[uint64(n.n)%5], opI32Const: uint64(uint32(n.n)), opI64Const: uint64(n.n),
		opWrap: uint64(uint32(a)), opExtendU: a, opI32Add: uint64(uint32(a + b)), opI64Add: a + b, opI64And: a & b,
		opI32Eqz: truth[a == 0], opI64Eqz: truth[a == 0],
		opI64Load: cell, opI64Load8U: uint64(uint8(cell)), opI64Load16U: uint64(uint16(cell)), opI64Load32U: uint64(uint32(cell)),
		// A store stands for where it writes, and what.
		opI64Store: cell ^ b, opI64Store8: cell ^ uint64(uint8(b)), opI64Store16: cell ^ uint64(uint16(b)), opI64Store32: cell ^ uint64(uint32(b)),
	}[n.op]
}

// generator makes well-typed expressions, rich in the shapes that are folded.
type generator struct{ *rand.Rand }

func pick[T any](g generator, from ...T) T { return from[g.IntN(len(from))] }

func (g generator) number() int64 {
	return pick(g, 0, 1, -1, 8, 0x7f, 0xff, 0x1ff, 0xffff, 1<<31, 1<<32-1, 1<<32, math.MinInt64, int64(g.Uint64()))
}

func (g generator) of64(depth int) *node {
	switch kind := g.IntN(5); {
	case depth <= 0:
		return pick(g, wide(), newNode(opLocalGet, 3), i64(g.number()))
	case kind == 0:
		return apply(opExtendU, g.of32(depth-1))
	case kind == 1:
		return newNode(pick[byte](g, opI64Load, opI64Load8U, opI64Load16U, opI64Load32U), g.Int64N(64), g.of32(depth-1))
	}
	return apply(pick[byte](g, opI64And, opI64And, opI64Add), g.of64(depth-1), pick(g, i64(g.number()), g.of64(depth-2)))
}

func (g generator) of32(depth int) *node {
	switch kind := g.IntN(5); {
	case depth <= 0:
		return pick(g, narrow(), apply(opI32Add, stackPointer(), i32(g.Int64N(128)-32)))
	case kind == 0:
		return apply(opI64Eq+byte(g.IntN(10)), g.of64(depth-2), g.of64(depth-2))
	case kind == 1:
		return apply(opI32Eqz, g.of32(depth-1))
	case kind == 2:
		return apply(opI64Eqz, g.of64(depth-1))
	}
	return apply(opWrap, g.of64(depth-1))
}

func TestFoldingKeepsEveryValue(t *testing.T) {
	g, changed := generator{rand.New(rand.NewPCG(1, 2))}, 0
	const trials = 3000
	for range trials {
		depth := 1 + g.IntN(4)
		store := apply(pick[byte](g, opI64Store, opI64Store8, opI64Store16, opI64Store32), g.of32(depth-1), g.of64(depth))
		n := pick(g, g.of32(depth), g.of64(depth), store)
		machines, want := make([]machine, 4), make([]uint64, 4)
		for i := range machines {
			machines[i] = machine{resumeLocal: 1 << 20, 2: uint64(g.number()), uint64(g.number()), uint64(uint32(g.number()))}
			want[i] = machines[i].value(n)
		}
		before := n.String()
		n = n.folded()
		for i, m := range machines {
			if got := m.value(n); got != want[i] {
				t.Fatalf("with %#x, %s gave %#x, and as %s gives %#x", m, before, want[i], n, got)
			}
		}
		if n.String() != before {
			changed++
		}
	}
	if changed < trials/10 {
		t.Errorf("only %d expressions were folded", changed)
	}
}
