package restructure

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
