package restructure

import (
	"errors"
	"fmt"

	"github.com/sheaf/sheaf/internal/decode/wire"
)

// The opcodes that are named here, and the bounds of the runs of them that are alike.
const (
	opUnreachable  = 0x00
	opNop          = 0x01
	opBlock        = 0x02
	opLoop         = 0x03
	opIf           = 0x04
	opEnd          = 0x0b
	opBr           = 0x0c
	opBrIf         = 0x0d
	opBrTable      = 0x0e
	opReturn       = 0x0f
	opCall         = 0x10
	opCallIndirect = 0x11
	opDrop         = 0x1a
	opSelect       = 0x1b
	opLocalGet     = 0x20
	opLocalSet     = 0x21
	opLocalTee     = 0x22
	opGlobalGet    = 0x23
	opGlobalSet    = 0x24
	firstLoad      = 0x28
	opI64Load8U    = 0x31
	opI64Load16U   = 0x33
	opI64Load32U   = 0x35
	firstStore     = 0x36
	opI64Store     = 0x37
	opI64Store8    = 0x3c
	opI64Store16   = 0x3d
	opI64Store32   = 0x3e
	lastStore      = 0x3e
	opMemoryGrow   = 0x40
	opI32Const     = 0x41
	opI64Const     = 0x42
	opI32Eqz       = 0x45
	opI32LeU       = 0x4d
	opI64Eqz       = 0x50
	opI64Eq        = 0x51
	opI64GeU       = 0x5a
	opI32Clz       = 0x67
	opI32Add       = 0x6a
	opI32Sub       = 0x6b
	opI64Clz       = 0x79
	opI64Add       = 0x7c
	opI64And       = 0x83
	opI64ShrU      = 0x88
	opI64Rotr      = 0x8a
	opWrap         = 0xa7
	opExtendU      = 0xad
	firstExtend    = 0xc0
	lastExtend     = 0xc4
	opBulk         = 0xfc // with n: memory.copy or memory.fill

	bulkCopy, bulkFill = 10, 11
	voidBlock          = 0x40
)

var errUnexpected = errors.New("its code is not as Go's compiler is expected to write it")

// instruction is an opcode with its number: an index, a depth, a constant or an offset in memory.
type instruction struct {
	op    byte
	n     int64
	align int64
	table []int64 // of a br_table, with the default last
}

func isAccess(op byte) bool { return firstLoad <= op && op <= lastStore }

func hasIndex(op byte) bool {
	return op == opBr || op == opBrIf || op == opCall || op == opMemoryGrow || opLocalGet <= op && op <= opGlobalSet
}

// effect returns how many values an instruction that neither calls nor jumps takes and gives.
// It is not ok for what the stubs never use, such as floating point.
func effect(op byte) (takes, gives int, ok bool) {
	switch {
	case op == opLocalGet, op == opGlobalGet, op == opI32Const, op == opI64Const:
		return 0, 1, true
	case op == opLocalSet, op == opGlobalSet, op == opDrop:
		return 1, 0, true
	case firstStore <= op && op <= lastStore:
		return 2, 0, true
	case op == opBulk:
		return 3, 0, true
	case op == opSelect:
		return 3, 1, true
	case isAccess(op), op == opLocalTee, op == opMemoryGrow, op == opI32Eqz, op == opI64Eqz, op == opWrap, op == opExtendU,
		opI32Clz <= op && op < opI32Add, opI64Clz <= op && op < opI64Add, firstExtend <= op && op <= lastExtend:
		return 1, 1, true
	case opI32Eqz < op && op <= opI64GeU, opI32Add <= op && op <= opI64Rotr:
		return 2, 1, true
	}
	return 0, 0, false
}

// decodeBody splits a function into the bytes that declare its locals, and its instructions.
func decodeBody(body []byte) (locals []byte, code []instruction, err error) {
	c := wire.Cursor{Rest: body}
	for range c.Uint() {
		c.Uint()
		c.Byte()
	}
	locals = body[:len(body)-len(c.Rest)]
	for len(c.Rest) > 0 {
		in := instruction{op: c.Byte()}
		switch op := in.op; {
		case op == opBlock, op == opLoop, op == opIf:
			c.Bad = c.Bad || c.Byte() != voidBlock
		case op == opBrTable:
			for range c.Uint() + 1 {
				in.table = append(in.table, c.Uint())
			}
		case op == opCallIndirect:
			in.n, _ = c.Uint(), c.Byte()
		case op == opI32Const, op == opI64Const:
			in.n = signed(&c)
		case op == opBulk:
			in.n = c.Uint()
			c.Bad = c.Bad || in.n != bulkCopy && in.n != bulkFill
			c.Take(memories(in))
		case isAccess(op):
			in.align, in.n = c.Uint(), c.Uint()
		case hasIndex(op):
			in.n = c.Uint()
		case op == opNop:
			continue
		case op != opUnreachable && op != opEnd && op != opReturn:
			if _, _, ok := effect(op); !ok {
				return nil, nil, fmt.Errorf("opcode %#x is not supported", op)
			}
		}
		code = append(code, in)
	}
	if c.Bad {
		return nil, nil, errUnexpected
	}
	return locals, code, nil
}

// memories counts the indexes of memories that follow a bulk operation. They are all 0.
func memories(in instruction) int {
	if in.n == bulkCopy {
		return 2
	}
	return 1
}

func signed(c *wire.Cursor) (n int64) {
	for shift := 0; ; shift += 7 {
		b := c.Byte()
		if b < 0x80 {
			return n | int64(int8(b<<1)>>1)<<shift
		}
		n |= int64(b&0x7f) << shift
	}
}

func appendSigned(dst []byte, n int64) []byte {
	for ; n < -0x40 || n >= 0x40; n >>= 7 {
		dst = append(dst, byte(n)|0x80)
	}
	return append(dst, byte(n)&0x7f)
}

func appendCode(dst []byte, code []instruction) []byte {
	for _, in := range code {
		dst = append(dst, in.op)
		switch op := in.op; {
		case op == opBlock, op == opLoop, op == opIf:
			dst = append(dst, voidBlock)
		case op == opBrTable:
			dst = wire.AppendUint(dst, int64(len(in.table)-1))
			for _, depth := range in.table {
				dst = wire.AppendUint(dst, depth)
			}
		case op == opCallIndirect:
			dst = append(wire.AppendUint(dst, in.n), 0)
		case op == opI32Const, op == opI64Const:
			dst = appendSigned(dst, in.n)
		case op == opBulk:
			dst = append(wire.AppendUint(dst, in.n), make([]byte, memories(in))...)
		case isAccess(op):
			dst = wire.AppendUint(wire.AppendUint(dst, in.align), in.n)
		case hasIndex(op):
			dst = wire.AppendUint(dst, in.n)
		}
	}
	return dst
}
