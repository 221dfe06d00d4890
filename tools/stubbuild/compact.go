package main

import (
	"fmt"
	"slices"

	"golang.org/x/arch/x86/x86asm"
)

// Opcodes of jumps. The conditional ones add the condition.
const (
	opJumpShort, opJumpNear = 0xeb, 0xe9
	opIfShort, opIfNear     = 0x70, 0x80 // the second after opEscape
	opEscape                = 0x0f
)

// instruction is one of amd64.
type instruction struct {
	x86asm.Inst
	code           []byte
	address, moved int // as linked, and as compacted
	target         int // of its relative operand, if it has one
	dropped        bool
	reached        bool
	near           bool // a jump whose operand takes four bytes
}

// listing is all of a program's code.
type listing struct {
	all []*instruction
	at  map[int]int // indexes by address
}

// compact takes out of amd64 code what serves only Go's own runtime, which is a tenth of the packed stub:
// tests of the stack with the calls that grow it, a call for each bounds check, padding, and all that nothing reaches.
// The code then ends at the constants, which stay where they are.
func (im *image) compact() error {
	l, err := im.disassemble()
	if err != nil {
		return err
	}
	// Every failed bounds check jumps to the first byte, which lzhuff.Relocate makes cheap.
	const trap = 1
	l.at[trap] = len(l.all)
	l.all = append(l.all, &instruction{Inst: x86asm.Inst{Op: x86asm.JMP}, code: []byte{opJumpNear}, target: im.at("runtime.bug")})
	for _, in := range l.all {
		if i, ok := l.at[in.target]; ok && in.isJump() && l.skipDropped(i).target == im.at("runtime.panicBounds") {
			in.target, in.near = trap, true
		}
	}
	pointers := im.pointers(func(address int) bool { _, ok := l.at[address]; return ok && address != trap })
	l.reach(im.entry)
	l.reach(trap)
	for _, p := range pointers {
		l.reach(int(le.Uint64(p)))
	}
	last := len(l.all) - 1
	end := im.at("runtime.rodata")
	code, start := l.assemble(slices.Concat(l.all[last:], l.all[:last]), end)

	for _, p := range pointers {
		le.PutUint64(p, uint64(l.moved(int(le.Uint64(p)))))
	}
	codeEnd := im.at("runtime.etext")
	moved := func(address int) int {
		if address >= codeEnd {
			return start + len(code)
		}
		return l.moved(address)
	}
	for i := range im.symbols {
		if s := &im.symbols[i]; s.address >= im.address && s.address < end {
			s.address, s.size = moved(s.address), moved(s.address+s.size)-moved(s.address)
		}
	}
	im.entry = l.moved(im.entry)
	im.memory, im.address = slices.Concat(code, make([]byte, end-start-len(code)), im.memory[end-im.address:]), start
	return nil
}

func (im *image) disassemble() (*listing, error) {
	l := &listing{at: make(map[int]int)}
	for address, end := im.address, im.at("runtime.etext"); address < end; {
		decoded, err := x86asm.Decode(im.bytes(address, end), 64)
		if err != nil {
			return nil, fmt.Errorf("the instruction at %#x: %w", address, err)
		}
		in := &instruction{Inst: decoded, address: address, code: im.bytes(address, address+decoded.Len)}
		in.dropped = in.Op == x86asm.NOP
		address += in.Len
		if operand := in.code[in.PCRelOff:]; in.PCRel == 4 {
			in.target = address + int(int32(le.Uint32(operand)))
		} else if in.PCRel == 1 {
			in.target = address + int(int8(operand[0]))
		}
		l.at[in.address] = len(l.all)
		l.all = append(l.all, in)
	}
	// A test of the stack starts its function, and ends in a comparison with the guard and a jump.
	const longestTest = 6
	for _, s := range im.symbols {
		first, ok := l.at[s.address]
		for i := first; ok && s.size > 0 && i < min(first+longestTest, len(l.all)) && l.all[i].address < s.address+s.size; i++ {
			if guard, _ := l.all[i].Args[1].(x86asm.Mem); l.all[i].Op == x86asm.CMP && guard.Base == x86asm.R14 && guard.Disp == 16 {
				l.skipDropped(i + 1).dropped = true
				for _, in := range l.all[first : i+1] {
					in.dropped = true
				}
				break
			}
		}
	}
	return l, nil
}

func (in *instruction) isJump() bool {
	_, relative := in.Args[0].(x86asm.Rel)
	return relative && in.Op != x86asm.CALL || in.address == 0
}

func (l *listing) skipDropped(i int) *instruction {
	for l.all[i].dropped {
		i++
	}
	return l.all[i]
}

// reach marks all that can run from an address on. An address that is not of code is passed over.
func (l *listing) reach(address int) {
	for i, ok := l.at[address]; ok && i < len(l.all) && !l.all[i].reached; i++ {
		in := l.all[i]
		if in.reached = true; in.dropped {
			continue
		}
		l.reach(in.target)
		if in.Op == x86asm.JMP || in.Op == x86asm.RET || in.Op == x86asm.UD2 || in.Op == x86asm.INT {
			return
		}
	}
}

// moved returns where what was at an address is now.
func (l *listing) moved(address int) int {
	if i, ok := l.at[address]; ok {
		return l.all[i].moved
	}
	return address
}

// encode returns an instruction for its new place.
func (l *listing) encode(in *instruction) []byte {
	if in.dropped || !in.reached {
		return nil
	}
	distance := l.moved(in.target) - in.moved
	if !in.isJump() {
		code := slices.Clone(in.code)
		if in.PCRel == 4 {
			le.PutUint32(code[in.PCRelOff:], uint32(distance-len(code)))
		}
		return code
	}
	short, near := []byte{opJumpShort}, []byte{opJumpNear}
	if in.Op != x86asm.JMP {
		condition := in.code[in.PCRelOff-1] & 0x0f
		short, near = []byte{opIfShort | condition}, []byte{opEscape, opIfNear | condition}
	}
	if in.near {
		return le.AppendUint32(near, uint32(distance-len(near)-4))
	}
	return append(short, byte(distance-2))
}

// assemble lays instructions out from the start of a page, as close to end as they fit.
func (l *listing) assemble(order []*instruction, end int) (code []byte, start int) {
	const page = 4096
	for settled := false; !settled; {
		size := 0
		for _, in := range order {
			in.moved = size
			size += len(l.encode(in))
		}
		start, settled = (end-size)&^(page-1), true
		for _, in := range order {
			in.moved += start
		}
		for _, in := range order {
			if distance := l.moved(in.target) - in.moved - 2; in.isJump() && !in.near && int(int8(distance)) != distance {
				in.near, settled = true, false
			}
		}
	}
	for _, in := range order {
		code = append(code, l.encode(in)...)
	}
	return code, start
}
