// Package branch makes machine code easier to compress. Instructions name their targets by distance,
// so calls of one function all differ; a filter rewrites each distance as a place in its program.
package branch

import (
	"math/bits"

	"github.com/sheaf/sheaf/internal/decode/wire"
)

// Filter names an instruction set. Each is reversible on any bytes.
type Filter uint8

// The filters, as the format numbers them.
const (
	None Filter = iota
	X86
	ARM64
)

// markSize is how many bytes tell the start of a program.
const markSize = 5

// isMark reports whether the low markSize bytes of b start a 64-bit ELF, a PE or a Mach-O file.
func isMark(b uint64) bool {
	b <<= 64 - 8*markSize
	return b == 0x02_464C457F<<24 || b == 0x03_00905A4D<<24 || b == 0x07_FEEDFACF<<24 || b == 0x0C_FEEDFACF<<24
}

// IsProgram reports whether data starts with a program.
func IsProgram(data []byte) bool { return len(data) >= 8 && isMark(wire.Uint64(data)) }

// LastProgram returns where the last program in data starts, or 0 if none does.
func LastProgram(data []byte) int {
	for i := len(data) - markSize; i > 0; i-- {
		for i > lanes && mayBeMarks(wire.Uint64(data[i-lanes+1:]), wire.Uint64(data[i-lanes+markSize:])) == 0 {
			i -= lanes
		}
		if isMark(uint64(wire.Uint32(data[i:])) | uint64(data[i+4])<<32) {
			return i
		}
	}
	return 0
}

// Apply filters data in place. It works backward and Undo forward, so that at each step
// both see the original bytes before the operand, and agree on where its program starts.
func Apply(f Filter, data []byte) {
	start := len(data)
	for i := len(data) - 4; f != None && i >= markSize; i-- {
		for f == X86 && i >= markSize+lanes && i+lanes < len(data) {
			if places := candidatesX86((*[markSize + 2*lanes]byte)(data[i-lanes+1-markSize:])); places != 0 {
				i -= bits.LeadingZeros64(places) / 8
				break
			}
			i -= lanes
		}
		if start+markSize > i {
			start = LastProgram(data[:i])
		}
		if f == X86 && isDistance(wire.Uint64(data[i-4:])) {
			put(data[i:], swapLow(addX86(wire.Uint32(data[i:]), i-start)))
		} else if f == ARM64 && (i-start)%4 == 0 {
			put(data[i:], addARM64(wire.Uint32(data[i:]), (i-start)>>2, (i-start)>>12))
		}
	}
}

// Undo reverses Apply.
//
//go:noinline
func Undo(f Filter, data []byte) {
	start := 0
	for i := markSize; f != None && i <= len(data)-4; i++ {
		for f == X86 && i+2*lanes <= len(data) {
			if places := candidatesX86((*[markSize + 2*lanes]byte)(data[i-markSize:])); places != 0 {
				i += bits.TrailingZeros64(places) / 8
				break
			}
			i += lanes
		}
		around := wire.Uint64(data[i-4 : i+4])
		if isMark(around<<8 | uint64(data[i-markSize])) {
			start = i - markSize
		}
		if operand := uint32(around >> 32); f == X86 && isDistance(around) {
			put(data[i:], addX86(swapLow(operand), start-i))
		} else if f == ARM64 && (i-start)&3 == 0 {
			put(data[i:], addARM64(operand, -((i-start)>>2), -((i-start)>>12)))
		}
	}
}

// lanes is how many places candidatesX86 looks at together, one in each byte of a word.
const lanes = 8

// candidatesX86 sets the top bit of a byte for each place, from window[markSize] on, at which isDistance or isMark
// may hold. It may set more, but misses none. Most places are neither, and passing them by is most of Undo's speed.
func candidatesX86(window *[markSize + 2*lanes]byte) uint64 {
	first, last, high := wire.Uint64(window[:]), wire.Uint64(window[markSize-1:]), wire.Uint64(window[markSize+3:])
	afterOpcode := isZero(last^0xE8*each) | isZero(last&(0xC7*each)^0x05*each)
	isNear := isZero((high ^ high<<1) & (0xFE * each))
	return afterOpcode&isNear&(0x80*each) | mayBeMarks(first, last)
}

const each = 0x0101010101010101

// isZero sets the top bit of each byte that is zero, and perhaps of some after it.
func isZero(word uint64) uint64 { return (word - each) &^ word }

// mayBeMarks is given the first and the last bytes of eight places. A mark starts with one of three, and ends with one below 16.
func mayBeMarks(first, last uint64) uint64 {
	return (isZero(first^0x7F*each) | isZero(first^0x4D*each) | isZero(first^0xCF*each)) & isZero(last&(0xF0*each)) & (0x80 * each)
}

// isDistance reports whether the high four of eight bytes reach less than 16 MiB, and follow a call
// or an opcode and the ModRM byte for [rip+distance]. Rewriting them leaves that true.
func isDistance(around uint64) bool {
	before, last := byte(around>>16), byte(around>>24)
	return (last == 0xE8 || last&0xC7 == 0x05 && (before&0xF0 == 0x80 || before&0xFE == 0x10 || before == 0xFF)) &&
		byte(around>>56)+1 <= 1
}

// addX86 adds in 25 bits, and extends the sign.
func addX86(operand uint32, n int) uint32 { return uint32(int32(operand+uint32(n)) << 7 >> 7) }

// swapLow reverses the low three bytes, so that a place starts with the part that its neighbours share.
func swapLow(n uint32) uint32 { return n&0xFF000000 | bits.ReverseBytes32(n)>>8 }

// addARM64 adds to BL, which counts in instructions, or to ADRP, which counts in pages of 4 KiB.
func addARM64(op uint32, instructions, pages int) uint32 {
	switch {
	case op>>26 == 0x25:
		return op&0xFC000000 | (op+uint32(instructions))&0x03FFFFFF
	case op&0x9F000000 == 0x90000000:
		page := op>>3&0x1FFFFC | op>>29&3 + uint32(pages)
		return op&0x9F00001F | page&0x1FFFFC<<3 | page&3<<29
	}
	return op
}

func put(b []byte, n uint32) {
	_ = b[3]
	b[0], b[1], b[2], b[3] = byte(n), byte(n>>8), byte(n>>16), byte(n>>24)
}
